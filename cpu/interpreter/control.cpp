// The instructions that deal with the PSW, the supervisor, the clock and other processors.
#include "cpu/interpreter/fresh.hpp"
#include "cpu/interpreter/step.hpp"
#include "cpu/opcodes.hpp"

#include <array>

namespace deckhand::cpu::interpreter {
namespace {

void supervisor_call(Step step) {
    step.stop(Stop::Reason::supervisor_call, step->immediate);
}

void set_program_mask(Step step) {
    step.set_code(step.r1() >> 28 & 0x3);
    step.core().mode.program_mask = step.r1() >> 24 & 0xF;
}

/// No monitor class is ever enabled, so all that is left is to check the class number.
void monitor_call(Step step) {
    if (step->immediate > 0xF)
        step.interrupt(ProgramException::specification);
}

/// STCK shares its first byte with a family of privileged instructions.
void store_clock(Step step) {
    constexpr Byte family = 0xB2;
    const Opcode* const opcode = find_opcode(family, step->immediate);
    if (opcode == nullptr)
        step.interrupt(ProgramException::operation);
    if (opcode->privileged)
        step.interrupt(ProgramException::privileged_operation);
    Byte* const operand = step.writable(step.first_address(), sizeof(std::uint64_t)).data();
    store_big(operand, step.core().clock.read());
    step.set_code(0);
}

void test_and_set(Step step) {
    Byte& lock = step.writable(step.first_address(), 1).front();
    step.set_code(lock >> 7);
    lock = 0xFF;
}

/// Returns what was in storage. The operand must be writable even when it is not replaced.
template <class Value>
Value swap_if_equal(Step step, Value expected, Value replacement) {
    const Address address = step.first_address();
    if (!address.is_aligned(sizeof(Value)))
        step.interrupt(ProgramException::specification);
    Byte* const operand = step.writable(address, sizeof(Value)).data();
    const auto found = load_big<Value>(operand);
    if (found == expected)
        store_big(operand, replacement);
    step.set_code(found != expected);
    return found;
}

void compare_and_swap(Step step) {
    step.r1() = swap_if_equal(step, step.r1(), step.r3());
}

void compare_double_and_swap(Step step) {
    step.set_pair(step->r1, swap_if_equal(step, step.pair(step->r1), step.pair(step->r2)));
}

} // namespace

std::span<const Binding> control_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"SVC", supervisor_call, nullptr, [](const Instruction&) { return true; }},
        {"EX", execute},
        {"SPM", perform<set_program_mask>},
        {"MC", perform<monitor_call>},
        {"STCK", perform<store_clock>},
        {"TS", perform<test_and_set>},
        {"CS", perform<compare_and_swap>},
        {"CDS", perform<compare_double_and_swap>},
    });
    return bindings;
}

} // namespace deckhand::cpu::interpreter
