// The instructions that work on general registers: loads, stores, arithmetic, logic and shifts.
#include "cpu/arithmetic/binary.hpp"
#include "cpu/interpreter/step.hpp"

#include <array>
#include <bit>
#include <functional>

namespace deckhand::cpu::interpreter {
namespace {

using binary::Pair;
using binary::Word;

// Second operands

Word from_register(Step step) {
    return step.r2();
}

Word from_word(Step step) {
    return step.fetch<Word>(step.indexed_address());
}

Word from_halfword(Step step) {
    return static_cast<Word>(step.fetch<std::int16_t>(step.indexed_address()));
}

Word from_address(Step step) {
    return step.indexed_address().value();
}

unsigned shift_amount(Step step) {
    return step.first_address().value() % 64;
}

// Results

void deliver(Step step, Word value) {
    step.r1() = value;
}

void deliver(Step step, Pair value) {
    step.set_pair(step->r1, value);
}

template <class Bits>
void deliver(Step step, Coded<Bits> result) {
    deliver(step, result.value);
    step.set_code(result.code, program_mask::fixed_point_overflow, ProgramException::fixed_point_overflow);
}

// Operations

void load(Step step, Word operand) {
    step.r1() = operand;
}

template <auto Function>
void load_as(Step step, Word operand) {
    deliver(step, Function(operand));
}

template <auto Function>
void on_register(Step step, Word operand) {
    deliver(step, Function(step.r1(), operand));
}

template <auto Function>
void on_pair(Step step, Word operand) {
    deliver(step, Function(step.pair(step->r1), operand));
}

/// Here code 3 is no overflow.
template <auto Function>
void logical(Step step, Word operand) {
    const auto [value, code] = Function(step.r1(), operand);
    step.r1() = value;
    step.set_code(code);
}

template <class Connective>
Coded<Word> bitwise(Word first, Word second) {
    return binary::logical_result(Connective{}(first, second));
}

template <class Number>
void compare_as(Step step, Word operand) {
    step.set_code(comparison_code(static_cast<Number>(step.r1()), static_cast<Number>(operand)));
}

void multiply_pair(Step step, Word operand) {
    deliver(step, binary::multiply(step.gr(step->r1 + 1), operand));
}

void multiply_halfword(Step step, Word operand) {
    step.r1() *= operand;
}

void divide_pair(Step step, Word operand) {
    const auto result = binary::divide(step.pair(step->r1), operand);
    if (!result)
        step.interrupt(ProgramException::fixed_point_divide);
    deliver(step, *result);
}

template <class Part>
void store_register(Step step, std::span<Byte> target) {
    store_big(target.data(), static_cast<Part>(step.r1()));
}

void insert_character(Step step) {
    step.r1() = (step.r1() & ~0xFFU) | step.fetch<Byte>(step.indexed_address());
}

// LM and STM

struct RegisterRange {
    unsigned first;
    unsigned count;
};

RegisterRange named_registers(Step step) {
    return {step->r1, (step->r2 - step->r1) % 16U + 1};
}

/// 14 to 12, as the standard linkage saves and restores them.
RegisterRange linkage_registers(Step) {
    return {14, 15};
}

template <auto Registers>
struct Multiple {
    static Field words(Step step) { return {step.first_address(), 4 * Registers(step).count}; }

    static void load(Step step, Field field, RegisterRange range) {
        const Byte* const source = step.readable(field.address, field.length).data();
#pragma GCC unroll 16
        for (unsigned at = 0; at < range.count; ++at)
            step.gr((range.first + at) % 16) = load_big<Word>(source + 4 * at);
    }

    static void store(Step step, std::span<Byte> target, RegisterRange range) {
#pragma GCC unroll 16
        for (unsigned at = 0; at < range.count; ++at)
            store_big(&target[4 * at], step.gr((range.first + at) % 16));
    }

    static constexpr Handler loader = perform<load, words, Registers>;
    static constexpr Handler storer = perform_store<store, words, Registers>;
};

template <Handler Faster>
Handler for_linkage(const Instruction& instruction) {
    return instruction.r1 == 14 && instruction.r2 == 12 ? Faster : nullptr;
}

// ICM, STCM and CLM

/// Calls `visit(shift)` for each byte of a register that the mask selects, from the left.
template <class Visit>
void for_selected_bytes(unsigned mask, Visit visit) {
#pragma GCC unroll 4
    for (int byte = 3; byte >= 0; --byte)
        if ((mask >> byte & 1) != 0)
            visit(8 * static_cast<unsigned>(byte));
}

constexpr unsigned selected_count(unsigned mask) {
    return (mask & 1) + (mask >> 1 & 1) + (mask >> 2 & 1) + (mask >> 3);
}

/// The storage operand, spread out to the selected bytes. With no byte selected, one must still exist.
Word fetch_under_mask(Step step, unsigned mask) {
    const Byte* next = step.readable(step.first_address(), std::max(selected_count(mask), 1U)).data();
    Word spread = 0;
    for_selected_bytes(mask, [&](unsigned shift) { spread |= Word{*next++} << shift; });
    return spread;
}

Word selected_bits(unsigned mask) {
    Word bits = 0;
    for_selected_bytes(mask, [&](unsigned shift) { bits |= 0xFFU << shift; });
    return bits;
}

void insert_under_mask(Step step, unsigned mask) {
    const Word inserted = fetch_under_mask(step, mask);
    const Word bits = selected_bits(mask);
    step.r1() = (step.r1() & ~bits) | inserted;
    step.set_code(sign_code(inserted == 0, (inserted & std::bit_floor(bits)) != 0));
}

void compare_under_mask(Step step, unsigned mask) {
    step.set_code(comparison_code(step.r1() & selected_bits(mask), fetch_under_mask(step, mask)));
}

void store_under_mask(Step step, unsigned mask) {
    if (mask == 0)
        return;
    Byte* next = step.writable(step.first_address(), selected_count(mask)).data();
    const Word value = step.r1();
    for_selected_bytes(mask, [&](unsigned shift) { *next++ = static_cast<Byte>(value >> shift); });
}

unsigned named_mask(Step step) {
    return step->r2;
}

template <unsigned Mask>
unsigned fixed_mask(Step) {
    return Mask;
}

/// Most masks select the right end of the register.
template <auto Operation>
Handler for_usual_masks(const Instruction& instruction) {
    switch (instruction.r2) {
    case 0b0001: return perform<Operation, fixed_mask<0b0001>>;
    case 0b0011: return perform<Operation, fixed_mask<0b0011>>;
    case 0b0111: return perform<Operation, fixed_mask<0b0111>>;
    case 0b1111: return perform<Operation, fixed_mask<0b1111>>;
    default: return nullptr;
    }
}

constexpr auto fixed_point_table = std::to_array<Binding>({
    {"LR", perform<load, from_register>},
    {"L", perform<load, from_word>},
    {"LH", perform<load, from_halfword>},
    {"LA", perform<load, from_address>},
    {"LTR", perform<load_as<binary::tested<Word>>, from_register>},
    {"LCR", perform<load_as<binary::complement>, from_register>},
    {"LPR", perform<load_as<binary::positive>, from_register>},
    {"LNR", perform<load_as<binary::negative>, from_register>},
    {"IC", perform<insert_character>},
    {"ST", perform_store<store_register<Word>, indexed_field<Word>>},
    {"STH", perform_store<store_register<std::uint16_t>, indexed_field<std::uint16_t>>},
    {"STC", perform_store<store_register<Byte>, indexed_field<Byte>>},
    {"LM", Multiple<named_registers>::loader, for_linkage<Multiple<linkage_registers>::loader>},
    {"STM", Multiple<named_registers>::storer, for_linkage<Multiple<linkage_registers>::storer>},
    {"ICM", perform<insert_under_mask, named_mask>, for_usual_masks<insert_under_mask>},
    {"STCM", perform<store_under_mask, named_mask>, for_usual_masks<store_under_mask>},
    {"CLM", perform<compare_under_mask, named_mask>, for_usual_masks<compare_under_mask>},

    {"AR", perform<on_register<binary::add>, from_register>},
    {"A", perform<on_register<binary::add>, from_word>},
    {"AH", perform<on_register<binary::add>, from_halfword>},
    {"SR", perform<on_register<binary::subtract>, from_register>},
    {"S", perform<on_register<binary::subtract>, from_word>},
    {"SH", perform<on_register<binary::subtract>, from_halfword>},
    {"MR", perform<multiply_pair, from_register>},
    {"M", perform<multiply_pair, from_word>},
    {"MH", perform<multiply_halfword, from_halfword>},
    {"DR", perform<divide_pair, from_register>},
    {"D", perform<divide_pair, from_word>},
    {"CR", perform<compare_as<std::int32_t>, from_register>},
    {"C", perform<compare_as<std::int32_t>, from_word>},
    {"CH", perform<compare_as<std::int32_t>, from_halfword>},

    {"ALR", perform<logical<binary::add_logical>, from_register>},
    {"AL", perform<logical<binary::add_logical>, from_word>},
    {"SLR", perform<logical<binary::subtract_logical>, from_register>},
    {"SL", perform<logical<binary::subtract_logical>, from_word>},
    {"CLR", perform<compare_as<Word>, from_register>},
    {"CL", perform<compare_as<Word>, from_word>},
    {"NR", perform<logical<bitwise<std::bit_and<>>>, from_register>},
    {"N", perform<logical<bitwise<std::bit_and<>>>, from_word>},
    {"OR", perform<logical<bitwise<std::bit_or<>>>, from_register>},
    {"O", perform<logical<bitwise<std::bit_or<>>>, from_word>},
    {"XR", perform<logical<bitwise<std::bit_xor<>>>, from_register>},
    {"X", perform<logical<bitwise<std::bit_xor<>>>, from_word>},

    {"SLL", perform<on_register<binary::shift_left_logical<Word>>, shift_amount>},
    {"SRL", perform<on_register<binary::shift_right_logical<Word>>, shift_amount>},
    {"SLA", perform<on_register<binary::shift_left<Word>>, shift_amount>},
    {"SRA", perform<on_register<binary::shift_right<Word>>, shift_amount>},
    {"SLDL", perform<on_pair<binary::shift_left_logical<Pair>>, shift_amount>},
    {"SRDL", perform<on_pair<binary::shift_right_logical<Pair>>, shift_amount>},
    {"SLDA", perform<on_pair<binary::shift_left<Pair>>, shift_amount>},
    {"SRDA", perform<on_pair<binary::shift_right<Pair>>, shift_amount>},
});

} // namespace

std::span<const Binding> fixed_point_bindings() {
    return fixed_point_table;
}

} // namespace deckhand::cpu::interpreter
