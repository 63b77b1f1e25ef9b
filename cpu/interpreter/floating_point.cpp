// The floating-point instructions: operand access for arithmetic/hex_float.hpp.
// The decoder has already checked the register numbers.
#include "cpu/arithmetic/hex_float.hpp"
#include "cpu/interpreter/step.hpp"

#include <array>
#include <type_traits>

namespace deckhand::cpu::interpreter {
namespace {

using hex_float::Extended;
using hex_float::Long;
using hex_float::Short;

std::uint64_t& fr(Step step, unsigned number) {
    return step.core().fr[number / 2];
}

/// A short result leaves the right half of its register alone.
template <class Float>
void put_bits(Step step, std::uint64_t bits) {
    constexpr std::uint64_t kept = std::is_same_v<Float, Short> ? 0xFFFF'FFFF : 0;
    std::uint64_t& target = fr(step, step->r1);
    target = (bits & ~kept) | (target & kept);
}

template <class Float>
Float get_float(Step step, unsigned number) {
    if constexpr (std::is_same_v<Float, Extended>)
        return hex_float::from_halves({fr(step, number), fr(step, number + 2)});
    else
        return hex_float::from_bits<Float>(fr(step, number));
}

/// The result is in place before any interruption.
template <class Float>
void put_result(Step step, Checked<Float> result) {
    if constexpr (std::is_same_v<Float, Extended>) {
        const auto [high, low] = hex_float::to_halves(result);
        fr(step, step->r1) = high;
        fr(step, step->r1 + 2) = low;
    } else {
        put_bits<Float>(step, hex_float::to_bits(result.value));
    }
    if (result.exception != ProgramException::none) [[unlikely]]
        step.interrupt(result.exception);
}

// Second operands

std::uint64_t register_bits(Step step) {
    return fr(step, step->r2);
}

template <class Float>
std::uint64_t storage_bits(Step step) {
    if constexpr (std::is_same_v<Float, Short>)
        return std::uint64_t{step.fetch<std::uint32_t>(step.indexed_address())} << 32;
    else
        return step.fetch<std::uint64_t>(step.indexed_address());
}

template <class Float>
Float in_register(Step step) {
    return get_float<Float>(step, step->r2);
}

template <class Float>
Float in_storage(Step step) {
    return hex_float::from_bits<Float>(storage_bits<Float>(step));
}

// Operations

template <class Part>
void store_left(Step step, std::span<Byte> target) {
    store_big(target.data(), static_cast<Part>(fr(step, step->r1) >> (64 - bits_in<Part>)));
}

enum class Sign { same, opposite, plus, minus };

/// The instructions whose operands are of one precision.
template <class Float>
struct On {
    static Float first(Step step) { return get_float<Float>(step, step->r1); }
    static std::uint8_t mask(Step step) { return step.core().mode.program_mask; }

    template <Sign Rule>
    static void load_signed(Step step, Float number) {
        number.negative =
            Rule == Sign::minus || (Rule != Sign::plus && number.negative != (Rule == Sign::opposite));
        put_bits<Float>(step, hex_float::to_bits(number));
        step.set_code(hex_float::condition_code(number));
    }

    static void put_sum(Step step, Checked<Float> sum) {
        step.set_code(hex_float::condition_code(sum.value));
        put_result(step, sum);
    }

    static void add(Step step, Float second) {
        put_sum(step, hex_float::add(first(step), second, mask(step)));
    }
    static void subtract(Step step, Float second) { add(step, hex_float::negate(second)); }

    static void add_unnormalized(Step step, Float second) {
        put_sum(step, hex_float::add_unnormalized(first(step), second, mask(step)));
    }

    static void subtract_unnormalized(Step step, Float second) {
        add_unnormalized(step, hex_float::negate(second));
    }

    static void compare(Step step, Float second) { step.set_code(hex_float::compare(first(step), second)); }

    template <class Product>
    static void multiply(Step step, Float second) {
        put_result(step, hex_float::multiply<Product>(first(step), second, mask(step)));
    }

    static void divide(Step step, Float second) {
        put_result(step, hex_float::divide(first(step), second, mask(step)));
    }
    static void halve(Step step, Float second) { put_result(step, hex_float::halve(second, mask(step))); }

    template <class Narrower>
    static void round(Step step, Float second) {
        put_result(step, hex_float::round<Narrower>(second));
    }
};

constexpr auto floating_point_table = std::to_array<Binding>({
    {"LER", perform<put_bits<Short>, register_bits>},
    {"LDR", perform<put_bits<Long>, register_bits>},
    {"LE", perform<put_bits<Short>, storage_bits<Short>>},
    {"LD", perform<put_bits<Long>, storage_bits<Long>>},
    {"STE", perform_store<store_left<std::uint32_t>, indexed_field<std::uint32_t>>},
    {"STD", perform_store<store_left<std::uint64_t>, indexed_field<std::uint64_t>>},
    {"LTER", perform<On<Short>::load_signed<Sign::same>, in_register<Short>>},
    {"LTDR", perform<On<Long>::load_signed<Sign::same>, in_register<Long>>},
    {"LCER", perform<On<Short>::load_signed<Sign::opposite>, in_register<Short>>},
    {"LCDR", perform<On<Long>::load_signed<Sign::opposite>, in_register<Long>>},
    {"LPER", perform<On<Short>::load_signed<Sign::plus>, in_register<Short>>},
    {"LPDR", perform<On<Long>::load_signed<Sign::plus>, in_register<Long>>},
    {"LNER", perform<On<Short>::load_signed<Sign::minus>, in_register<Short>>},
    {"LNDR", perform<On<Long>::load_signed<Sign::minus>, in_register<Long>>},
    {"LRER", perform<On<Long>::round<Short>, in_register<Long>>},
    {"LRDR", perform<On<Extended>::round<Long>, in_register<Extended>>},

    {"AER", perform<On<Short>::add, in_register<Short>>},
    {"AE", perform<On<Short>::add, in_storage<Short>>},
    {"ADR", perform<On<Long>::add, in_register<Long>>},
    {"AD", perform<On<Long>::add, in_storage<Long>>},
    {"AXR", perform<On<Extended>::add, in_register<Extended>>},
    {"AUR", perform<On<Short>::add_unnormalized, in_register<Short>>},
    {"AU", perform<On<Short>::add_unnormalized, in_storage<Short>>},
    {"AWR", perform<On<Long>::add_unnormalized, in_register<Long>>},
    {"AW", perform<On<Long>::add_unnormalized, in_storage<Long>>},
    {"SER", perform<On<Short>::subtract, in_register<Short>>},
    {"SE", perform<On<Short>::subtract, in_storage<Short>>},
    {"SDR", perform<On<Long>::subtract, in_register<Long>>},
    {"SD", perform<On<Long>::subtract, in_storage<Long>>},
    {"SXR", perform<On<Extended>::subtract, in_register<Extended>>},
    {"SUR", perform<On<Short>::subtract_unnormalized, in_register<Short>>},
    {"SU", perform<On<Short>::subtract_unnormalized, in_storage<Short>>},
    {"SWR", perform<On<Long>::subtract_unnormalized, in_register<Long>>},
    {"SW", perform<On<Long>::subtract_unnormalized, in_storage<Long>>},
    {"CER", perform<On<Short>::compare, in_register<Short>>},
    {"CE", perform<On<Short>::compare, in_storage<Short>>},
    {"CDR", perform<On<Long>::compare, in_register<Long>>},
    {"CD", perform<On<Long>::compare, in_storage<Long>>},

    {"MER", perform<On<Short>::multiply<Long>, in_register<Short>>},
    {"ME", perform<On<Short>::multiply<Long>, in_storage<Short>>},
    {"MDR", perform<On<Long>::multiply<Long>, in_register<Long>>},
    {"MD", perform<On<Long>::multiply<Long>, in_storage<Long>>},
    {"MXDR", perform<On<Long>::multiply<Extended>, in_register<Long>>},
    {"MXD", perform<On<Long>::multiply<Extended>, in_storage<Long>>},
    {"MXR", perform<On<Extended>::multiply<Extended>, in_register<Extended>>},
    {"DER", perform<On<Short>::divide, in_register<Short>>},
    {"DE", perform<On<Short>::divide, in_storage<Short>>},
    {"DDR", perform<On<Long>::divide, in_register<Long>>},
    {"DD", perform<On<Long>::divide, in_storage<Long>>},
    {"HER", perform<On<Short>::halve, in_register<Short>>},
    {"HDR", perform<On<Long>::halve, in_register<Long>>},
});

} // namespace

std::span<const Binding> floating_point_bindings() {
    return floating_point_table;
}

} // namespace deckhand::cpu::interpreter
