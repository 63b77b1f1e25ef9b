// MVCL and CLCL. They work a protection block at a time and keep their registers up to date, so that after
// an access exception the registers say how far they got.
#include "cpu/interpreter/step.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace deckhand::cpu::interpreter {
namespace {

/// An address and a length in an even-odd pair of registers.
class LongOperand {
public:
    LongOperand(Step step, unsigned even)
        : registers_(&step.gr(even)), address_(registers_[0]), length_(registers_[1] & Address::mask) {}

    Address address() const { return address_; }
    std::uint32_t length() const { return length_; }
    Byte padding() const { return static_cast<Byte>(registers_[1] >> 24); }

    /// What may be taken in one go: up to the end of the block, or any amount once only padding is left.
    std::uint32_t stride() const {
        const std::uint32_t in_block = Storage::block_size - address_.value() % Storage::block_size;
        return length_ == 0 ? Storage::block_size : std::min(length_, in_block);
    }

    /// Even by nothing, this clears the top byte of the address register.
    void advance(std::uint32_t count) {
        count = std::min(count, length_);
        address_ += count;
        length_ -= count;
        registers_[0] = address_.value();
        registers_[1] = (registers_[1] & ~Address::mask) | length_;
    }

private:
    std::uint32_t* registers_;
    Address address_;
    std::uint32_t length_;
};

void move_long(Step step) {
    LongOperand to(step, step->r1);
    LongOperand from(step, step->r2);
    to.advance(0);
    from.advance(0);
    const std::uint32_t distance = to.address() - from.address();
    if (distance != 0 && distance < std::min(to.length(), from.length()))
        return step.set_code(3); // A byte would be moved after it had been overwritten.

    step.set_code(comparison_code(to.length(), from.length()));
    while (to.length() != 0) {
        const std::uint32_t count = std::min(to.stride(), from.stride());
        if (from.length() == 0) {
            std::memset(step.writable(to.address(), count).data(), from.padding(), count);
        } else {
            const ByteView source = step.readable(from.address(), count);
            std::memmove(step.writable(to.address(), count).data(), source.data(), count);
        }
        to.advance(count);
        from.advance(count);
        step.add_work(count / Step::bytes_per_work);
    }
}

std::uint32_t equal_prefix(const Byte* first, const Byte* second, std::uint32_t length) {
    constexpr std::uint32_t word = sizeof(std::uint64_t);
    if (std::memcmp(first, second, length) == 0)
        return length;
    std::uint32_t at = 0;
    while (at + word <= length && std::memcmp(first + at, second + at, word) == 0)
        at += word;
    while (first[at] == second[at])
        ++at;
    return at;
}

void compare_long(Step step) {
    LongOperand first(step, step->r1);
    LongOperand second(step, step->r2);
    first.advance(0);
    second.advance(0);
    std::array<Byte, Storage::block_size> padding;
    const auto next_bytes = [&](const LongOperand& operand, std::uint32_t count) -> const Byte* {
        if (operand.length() != 0)
            return step.readable(operand.address(), count).data();
        std::memset(padding.data(), second.padding(), count);
        return padding.data();
    };

    while (first.length() != 0 || second.length() != 0) {
        const std::uint32_t count = std::min(first.stride(), second.stride());
        const Byte* const left = next_bytes(first, count);
        const Byte* const right = next_bytes(second, count);
        const std::uint32_t equal = equal_prefix(left, right, count);
        first.advance(equal);
        second.advance(equal);
        step.add_work(equal / Step::bytes_per_work);
        if (equal != count)
            return step.set_code(comparison_code(left[equal], right[equal]));
    }
    step.set_code(0);
}

/// A block of these could run for a long time, so each looks at the fuel.
template <auto Operation>
[[gnu::flatten]] void perform_at_length(Step step) {
    Operation(step);
    return step.is_exhausted() ? step.pause() : step.next();
}

} // namespace

std::span<const Binding> long_operand_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"MVCL", perform_at_length<move_long>},
        {"CLCL", perform_at_length<compare_long>},
    });
    return bindings;
}

} // namespace deckhand::cpu::interpreter
