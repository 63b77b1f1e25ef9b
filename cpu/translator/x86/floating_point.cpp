// Short and long floating point. The registers stay in the core. Extended precision is interpreted.
#include "cpu/arithmetic/hex_float.hpp"
#include "cpu/translator/x86/bindings.hpp"
#include "cpu/translator/x86/routines.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

using hex_float::Long;
using hex_float::Short;
using Bits = std::uint64_t;

template <class Float>
constexpr std::uint32_t size_of = std::is_same_v<Float, Short> ? 4 : 8;

Mem float_register(const Emitter& e, unsigned number) {
    return e.in_core(e.core().fr[number / 2]);
}

// Second operands, into RSI. A short one is the left half.

void from_float_register(Emitter& e) {
    e.mov(rsi, float_register(e, e->r2));
}

template <class Float>
void from_storage(Emitter& e) {
    e.load_big(rsi, e.readable(e.indexed_address(), size_of<Float>).at(0, size_of<Float>));
    if (size_of<Float> == 4)
        e.shl(rsi, 32);
}

template <class Float, auto Operand>
void load_float(Emitter& e) {
    Operand(e);
    if (size_of<Float> == 4) {
        e.mov(rax, float_register(e, e->r1));
        e.xor_(eax, esi);
        e.xor_(rsi, rax);
    }
    e.mov(float_register(e, e->r1), rsi);
}

template <class Float>
void store_float(Emitter& e) {
    const Place target = e.writable(e.indexed_address(), size_of<Float>);
    e.mov(rax, float_register(e, e->r1));
    if (size_of<Float> == 4)
        e.shr(rax, 32);
    e.store_big(target.at(0, size_of<Float>), rax);
}

// The routines, on the registers' contents.

template <class Float>
Witness witness_of(Float number) {
    const auto magnitude = static_cast<Witness>(number.fraction);
    return number.negative ? -magnitude : magnitude;
}

/// A short result leaves the right half of its register alone.
template <class Float>
Outcome outcome_of(Checked<Float> result, Bits before) {
    if (result.exception != ProgramException::none) [[unlikely]]
        return {0, Outcome::unusual};
    const Bits kept = size_of<Float> == 4 ? before & 0xFFFF'FFFF : 0;
    return {hex_float::to_bits(result.value) | kept, witness_of(result.value)};
}

template <class Float, auto Function, Bits Negation = 0>
Outcome of_two(Bits first, Bits second, std::uint8_t mask) {
    return outcome_of(
        Function(hex_float::from_bits<Float>(first), hex_float::from_bits<Float>(second ^ Negation), mask),
        first);
}

template <class Float>
Outcome half_of(Bits first, Bits second, std::uint8_t mask) {
    return outcome_of(hex_float::halve(hex_float::from_bits<Float>(second), mask), first);
}

/// The sign is ANDed with one bit and then exclusive-ORed with another.
template <class Float, bool Keep, bool Flip>
Outcome with_sign(Bits first, Bits second, std::uint8_t) {
    auto number = hex_float::from_bits<Float>(second);
    number.negative = (number.negative && Keep) != Flip;
    return outcome_of(Checked<Float>{number}, first);
}

template <class Float>
Witness order_of(Bits first, Bits second) {
    return witness_of(hex_float::intermediate_sum(hex_float::from_bits<Float>(first),
                                                  hex_float::from_bits<Float>(second ^ hex_float::sign_bit)));
}

template <auto Routine, auto Operand>
void compute(Emitter& e) {
    Operand(e);
    e.mov(rax, float_register(e, e->r1));
    e.mov(edx, e.plan.mode.program_mask);
    call_for_outcome<Routine>(e);
    e.mov(float_register(e, e->r1), rax);
}

template <auto Routine, auto Operand>
void compute_and_test(Emitter& e) {
    compute<Routine, Operand>(e);
    e.mov(witness, rdx);
}

template <class Float, auto Operand>
void compare_floats(Emitter& e) {
    Operand(e);
    e.mov(rax, float_register(e, e->r1));
    call_best<order_of<Float>>(e);
    e.mov(witness, rax);
}

/// The instructions whose operands are of one precision, and whose second is found by `Operand`.
template <class Float, auto Operand>
struct Family {
    static constexpr Bits minus = hex_float::sign_bit;

    static constexpr auto load = load_float<Float, Operand>;
    static constexpr auto test = compute_and_test<with_sign<Float, true, false>, Operand>;
    static constexpr auto complement = compute_and_test<with_sign<Float, true, true>, Operand>;
    static constexpr auto positive = compute_and_test<with_sign<Float, false, false>, Operand>;
    static constexpr auto negative = compute_and_test<with_sign<Float, false, true>, Operand>;
    static constexpr auto add = compute_and_test<of_two<Float, hex_float::add<Float>>, Operand>;
    static constexpr auto subtract = compute_and_test<of_two<Float, hex_float::add<Float>, minus>, Operand>;
    static constexpr auto add_raw =
        compute_and_test<of_two<Float, hex_float::add_unnormalized<Float>>, Operand>;
    static constexpr auto subtract_raw =
        compute_and_test<of_two<Float, hex_float::add_unnormalized<Float>, minus>, Operand>;
    static constexpr auto compare = compare_floats<Float, Operand>;
    static constexpr auto multiply = compute<of_two<Float, hex_float::multiply<Long, Float>>, Operand>;
    static constexpr auto divide = compute<of_two<Float, hex_float::divide<Float>>, Operand>;
    static constexpr auto halve = compute<half_of<Float>, Operand>;
};

using Er = Family<Short, from_float_register>;
using Dr = Family<Long, from_float_register>;
using E = Family<Short, from_storage<Short>>;
using D = Family<Long, from_storage<Long>>;

// clang-format off
constexpr auto floating_point_table = std::to_array<Binding>({
    {"LER", Er::load},         {"LDR", Dr::load},         {"LE", E::load},         {"LD", D::load},
    {"AER", Er::add},          {"ADR", Dr::add},          {"AE", E::add},          {"AD", D::add},
    {"SER", Er::subtract},     {"SDR", Dr::subtract},     {"SE", E::subtract},     {"SD", D::subtract},
    {"AUR", Er::add_raw},      {"AWR", Dr::add_raw},      {"AU", E::add_raw},      {"AW", D::add_raw},
    {"SUR", Er::subtract_raw}, {"SWR", Dr::subtract_raw}, {"SU", E::subtract_raw}, {"SW", D::subtract_raw},
    {"CER", Er::compare},      {"CDR", Dr::compare},      {"CE", E::compare},      {"CD", D::compare},
    {"MER", Er::multiply},     {"MDR", Dr::multiply},     {"ME", E::multiply},     {"MD", D::multiply},
    {"DER", Er::divide},       {"DDR", Dr::divide},       {"DE", E::divide},       {"DD", D::divide},
    {"HER", Er::halve},        {"HDR", Dr::halve},
    {"LTER", Er::test},        {"LTDR", Dr::test},
    {"LCER", Er::complement},  {"LCDR", Dr::complement},
    {"LPER", Er::positive},    {"LPDR", Dr::positive},
    {"LNER", Er::negative},    {"LNDR", Dr::negative},
    {"STE", store_float<Short>}, {"STD", store_float<Long>},
});
// clang-format on

} // namespace

std::span<const Binding> floating_point_bindings() {
    return floating_point_table;
}

} // namespace deckhand::cpu::translator::x86
