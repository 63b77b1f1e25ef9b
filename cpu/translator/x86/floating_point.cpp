// Short and long floating point. The registers stay in the core. Extended precision is interpreted.
#include "cpu/arithmetic/hex_float.hpp"
#include "cpu/translator/x86/bindings.hpp"
#include "cpu/translator/x86/float_sequences.hpp"
#include "cpu/translator/x86/routines.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

using hex_float::Long;
using hex_float::Short;
using Bits = std::uint64_t;

template <class Float>
constexpr std::uint32_t size_of = 1 + Float::width / 8;

// Second operands, into as much of RSI as they need.

template <class Float>
void from_float_register(Emitter& e) {
    e.mov(sized(rsi, size_of<Float>), float_register(e, e->r2, size_of<Float>));
}

template <class Float>
void from_storage(Emitter& e) {
    e.load_big(rsi, e.readable(e.indexed_address(), size_of<Float>).at(0, size_of<Float>));
}

template <class Float, auto Operand>
void load_float(Emitter& e) {
    Operand(e);
    e.mov(float_register(e, e->r1, size_of<Float>), sized(rsi, size_of<Float>));
}

template <class Float>
void store_float(Emitter& e) {
    const Place target = e.writable(e.indexed_address(), size_of<Float>);
    e.mov(sized(rax, size_of<Float>), float_register(e, e->r1, size_of<Float>));
    e.store_big(target.at(0, size_of<Float>), rax);
}

/// `Change` is done to the sign bit.
template <class Float, Inst::Id Change>
void load_with_sign_bit(Emitter& e) {
    constexpr std::uint32_t size = size_of<Float>;
    const Gp number = sized(rsi, size);
    from_float_register<Float>(e);
    if (Change != Inst::kIdNone)
        e.emit(Change, number, 8 * size - 1);
    e.mov(float_register(e, e->r1, size), number);
    e.mov(sized(witness, size), number);
    e.shl(sized(witness, size), 8);
    e.shr(witness, 8);
    give_sign(e, number);
}

// The routines, on numbers as they are in the host's registers.

template <class Float>
Float number_in(Bits bits) {
    return hex_float::from_bits<Float>(bits << (Long::width - Float::width));
}

template <class Float>
Witness witness_of(Float number) {
    const auto magnitude = static_cast<Witness>(number.fraction);
    return number.negative ? -magnitude : magnitude;
}

template <class Float>
Outcome outcome_of(Checked<Float> result) {
    if (result.exception != ProgramException::none) [[unlikely]]
        return {0, Outcome::unusual};
    return {hex_float::to_bits(result.value) >> (Long::width - Float::width), witness_of(result.value)};
}

template <class Float, auto Function>
Outcome of_two(Bits first, Bits second, std::uint8_t mask) {
    return outcome_of(Function(number_in<Float>(first), number_in<Float>(second), mask));
}

template <class Float>
Outcome half_of(Bits, Bits second, std::uint8_t mask) {
    return outcome_of(hex_float::halve(number_in<Float>(second), mask));
}

template <class Float>
Outcome intermediate_of(Bits first, Bits second, std::uint8_t) {
    return {0, witness_of(hex_float::intermediate_sum(number_in<Float>(first), number_in<Float>(second)))};
}

enum Effect : unsigned { negates = 1, keeps_result = 2, keeps_witness = 4, widens = 8 };

/// The sequence does what is usual, if the host has the instructions for it, and the routine the rest.
template <class Float, auto Operand, FloatSequence Sequence, auto Routine, unsigned Effects>
void compute(Emitter& e) {
    constexpr std::uint32_t size = size_of<Float>;
    Operand(e);
    if ((Effects & negates) != 0)
        e.btc(sized(rsi, size), 8 * size - 1);
    e.mov(sized(rax, size), float_register(e, e->r1, size));
    const auto general = [&e, refused = e.detour()] {
        e.mov(edx, e.plan.mode.program_mask);
        call_for_outcome<Routine>(e, refused);
        if ((Effects & keeps_witness) != 0)
            e.mov(witness, rdx);
    };
    with_shortcut(e, Sequence != nullptr && e.extensions().bit_manipulation, general,
                  [&e](const Label& otherwise) { Sequence(e, size, otherwise); });
    constexpr std::uint32_t result_size = (Effects & widens) != 0 ? size_of<Long> : size;
    if ((Effects & keeps_result) != 0)
        e.mov(float_register(e, e->r1, result_size), sized(rax, result_size));
}

/// The instructions whose operands are of one precision, and whose second is found by `Operand`.
template <class Float, auto Operand>
struct Family {
    template <FloatSequence Sequence, auto Function, unsigned Effects>
    static constexpr auto with =
        compute<Float, Operand, Sequence, of_two<Float, Function>, keeps_result | Effects>;

    static constexpr auto load = load_float<Float, Operand>;
    static constexpr auto test = load_with_sign_bit<Float, Inst::kIdNone>;
    static constexpr auto complement = load_with_sign_bit<Float, Inst::kIdBtc>;
    static constexpr auto positive = load_with_sign_bit<Float, Inst::kIdBtr>;
    static constexpr auto negative = load_with_sign_bit<Float, Inst::kIdBts>;
    static constexpr auto add = with<add_floats, hex_float::add<Float>, keeps_witness>;
    static constexpr auto subtract = with<add_floats, hex_float::add<Float>, keeps_witness | negates>;
    static constexpr auto add_raw = with<nullptr, hex_float::add_unnormalized<Float>, keeps_witness>;
    static constexpr auto subtract_raw =
        with<nullptr, hex_float::add_unnormalized<Float>, keeps_witness | negates>;
    static constexpr auto multiply = with<multiply_floats, hex_float::multiply<Long, Float>, widens>;
    static constexpr auto divide = with<divide_floats, hex_float::divide<Float>, 0>;
    static constexpr auto halve = compute<Float, Operand, halve_float, half_of<Float>, keeps_result>;
    static constexpr auto compare =
        compute<Float, Operand, test_sum_of_floats, intermediate_of<Float>, keeps_witness | negates>;
};

using Er = Family<Short, from_float_register<Short>>;
using Dr = Family<Long, from_float_register<Long>>;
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
