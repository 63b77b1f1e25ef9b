// The branching instructions. Each takes its target before it changes any register.
#include "cpu/arithmetic/binary.hpp"
#include "cpu/interpreter/step.hpp"

#include <array>
#include <utility>

namespace deckhand::cpu::interpreter {
namespace {

// Each decides whether to branch, doing whatever else its instruction does.

bool on_condition(Step step) {
    return (step->r1 << step.core().condition_code & 8) != 0;
}

template <unsigned Mask>
bool on_fixed_condition(Step step) {
    const ConditionCode code = step.core().condition_code;
    if constexpr (Mask == every_condition)
        return true;
    else if constexpr (std::has_single_bit(Mask))
        return code == 3 - std::countr_zero(Mask);
    else
        return code != 3 - std::countr_one(Mask);
}

bool on_count(Step step) {
    return --step.r1() != 0;
}

/// In BC mode the link is the right half of the PSW.
bool and_link(Step step) {
    const Core& core = step.core();
    const unsigned flags =
        step->length / 2U << 6 | unsigned{core.condition_code} << 4 | core.mode.program_mask;
    step.r1() = flags << 24 | step.next_address().value();
    return true;
}

bool and_save(Step step) {
    step.r1() = step.next_address().value();
    return true;
}

bool on_index_high(Step step) {
    const std::uint32_t limit = step.gr(step->r2 | 1);
    step.r1() += step.r3();
    return binary::as_signed(step.r1()) > binary::as_signed(limit);
}

bool on_index_low_or_equal(Step step) {
    return !on_index_high(step);
}

template <auto Decide, auto Target = &Step::indexed_address>
[[gnu::flatten]] void branch(Step step) {
    const Address target = (step.*Target)();
    return Decide(step) ? step.branch(target) : step.next();
}

/// With R2 zero the rest of the instruction happens, but not the branch.
template <auto Decide>
[[gnu::flatten]] void branch_to_register(Step step) {
    const Address target(step.r2());
    return Decide(step) && step->r2 != 0 ? step.branch(target) : step.next();
}

template <unsigned... Masks>
Handler branch_with_mask(const Instruction& instruction) {
    Handler handler = nullptr;
    ((handler = instruction.r1 == Masks ? branch<on_fixed_condition<Masks>> : handler), ...);
    return handler;
}

Handler return_branch(const Instruction& instruction) {
    return instruction.r1 == every_condition ? branch_to_register<on_fixed_condition<every_condition>>
                                             : nullptr;
}

bool always_branches(const Instruction&) {
    return true;
}

bool names_register(const Instruction& instruction) {
    return instruction.r2 != 0;
}

bool has_full_mask(const Instruction& instruction) {
    return instruction.r1 == every_condition;
}

} // namespace

std::span<const Binding> branch_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"BC", branch<on_condition>, branch_with_mask<1, 2, 4, 8, 7, 11, 13, 14, 15>, has_full_mask},
        {"BCR", branch_to_register<on_condition>, return_branch, has_full_mask},
        {"BAL", branch<and_link>, nullptr, always_branches},
        {"BALR", branch_to_register<and_link>, nullptr, names_register},
        {"BAS", branch<and_save>, nullptr, always_branches},
        {"BASR", branch_to_register<and_save>, nullptr, names_register},
        {"BCT", branch<on_count>},
        {"BCTR", branch_to_register<on_count>},
        {"BXH", branch<on_index_high, &Step::first_address>},
        {"BXLE", branch<on_index_low_or_equal, &Step::first_address>},
    });
    return bindings;
}

} // namespace deckhand::cpu::interpreter
