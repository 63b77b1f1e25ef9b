// MVC, MVN, MVZ, NC, OC and XC: each replaces one field by a function of it and another of the same length.
//
// The architecture defines these a byte at a time, from the left, and programs rely on it: MVC onto the next
// byte fills a field. Handlers take larger steps only where no program could tell.
#include "cpu/interpreter/step.hpp"

#include <array>
#include <bit>
#include <cstring>
#include <functional>
#include <type_traits>

namespace deckhand::cpu::interpreter {
namespace {

/// Takes the bits of `Mask` from each byte of the second operand and the rest from the first.
template <Byte Mask>
struct Select {
    template <class Piece>
    auto operator()(Piece first, Piece second) const {
        constexpr std::uint64_t bits = ~std::uint64_t{0} / 0xFF * Mask;
        return (first & ~bits) | (second & bits);
    }
};

using Move = Select<0xFF>;

template <class Function>
constexpr bool sets_code = true;
template <Byte Mask>
constexpr bool sets_code<Select<Mask>> = false;

template <class Function, class Piece>
Piece combined(const Byte* to, const Byte* from) {
    return static_cast<Piece>(Function{}(load_raw<Piece>(to), load_raw<Piece>(from)));
}

/// Right in every case, and the only way for fields that wrap or hold code.
template <class Function>
[[gnu::noinline]] void combine_bytes(Step step) {
    const std::uint32_t length = step.field_length();
    const Address to = step.first_address();
    const Address from = step.second_address();
    step.writable(to, length);
    step.require(from, length);
    // Stepping by `Address` keeps the compiler from reordering what may overlap through the wrap.
    Byte* const bytes = step.host(Address());
    Byte any = 0;
    for (std::uint32_t at = 0; at < length; ++at) {
        Byte* const result = bytes + (to + at).value();
        any |= * result = combined<Function, Byte>(result, bytes + (from + at).value());
    }
    if constexpr (sets_code<Function>)
        step.set_code(any != 0);
    step.add_work(Step::work_of_field(length));
    step.next();
}

/// MVC onto its own source, whose first bytes are repeated through the field.
[[gnu::noinline]] void propagate(Step step) {
    const std::uint32_t length = step.field_length();
    const Address from = step.second_address();
    const std::uint32_t period = step.first_address() - from;
    const Byte* const pattern = step.host(from);
    Byte* const field = step.host(step.first_address());
    if (period == 1)
        std::memset(field, *pattern, length);
    else
        for (std::uint32_t done = 0; done < length; done += done + period)
            std::memcpy(field + done, pattern, std::min(done + period, length - done));
    step.add_work(Step::work_of_field(length));
    step.next();
}

/// For one piece to `Longest` bytes. The last piece ends with the field and may overlap the one
/// before, so it is worked out before anything is stored.
template <class Function, class Piece, std::uint32_t Longest>
[[gnu::flatten]] void combine_pieces(Step step) {
    const std::uint32_t length = step.field_length();
    if (length < sizeof(Piece) || length > Longest)
        __builtin_unreachable();
    const Address first = step.first_address();
    const Address second = step.second_address();
    if (!step.core().storage.contains(second, length) || !step.core().is_plain_data(first, length))
        [[unlikely]]
        return combine_bytes<Function>(step);
    if (first != second && first - second < length) [[unlikely]]
        return std::is_same_v<Function, Move> ? propagate(step) : combine_bytes<Function>(step);

    Byte* const to = step.host(first);
    const Byte* const from = step.host(second);
    const std::size_t last = length - sizeof(Piece);
    const Piece tail = combined<Function, Piece>(to + last, from + last);
    Piece any = tail;
    for (std::size_t at = 0; at < last && at < Longest - sizeof(Piece); at += sizeof(Piece)) {
        const Piece result = combined<Function, Piece>(to + at, from + at);
        store_raw(to + at, result);
        any |= result;
    }
    store_raw(to + last, tail);

    if constexpr (sets_code<Function>)
        step.set_code(any_bits(any) != 0);
    if constexpr (Step::work_of_field(Longest) != 0)
        step.add_work(Step::work_of_field(length));
    step.next();
}

template <class Function>
Handler combine_for_length(const Instruction& instruction) {
    constexpr Handler any_longer = combine_pieces<Function, Lanes, 256>;
    // By the number of bits in the length code.
    static constexpr std::array<Handler, 9> handlers = {combine_pieces<Function, Byte, 1>,
                                                        combine_pieces<Function, std::uint16_t, 2>,
                                                        combine_pieces<Function, std::uint16_t, 4>,
                                                        combine_pieces<Function, std::uint32_t, 8>,
                                                        combine_pieces<Function, std::uint64_t, 16>,
                                                        combine_pieces<Function, Lanes, 32>,
                                                        any_longer,
                                                        any_longer,
                                                        any_longer};
    return handlers[std::bit_width(unsigned{instruction.immediate})];
}

template <class Function>
constexpr Binding combining(std::string_view mnemonic) {
    return {mnemonic, [](Step step) { combine_for_length<Function> (*step)(step); },
            combine_for_length<Function>};
}

} // namespace

std::span<const Binding> field_move_bindings() {
    static constexpr std::array bindings = {
        combining<Move>("MVC"),          combining<Select<0x0F>>("MVN"), combining<Select<0xF0>>("MVZ"),
        combining<std::bit_and<>>("NC"), combining<std::bit_or<>>("OC"), combining<std::bit_xor<>>("XC"),
    };
    return bindings;
}

} // namespace deckhand::cpu::interpreter
