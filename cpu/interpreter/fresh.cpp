#include "cpu/interpreter/fresh.hpp"

#include "cpu/interpreter/step.hpp"
#include "cpu/opcodes.hpp"

namespace deckhand::cpu::interpreter {
namespace {

inline const Byte* fetch_instruction(Step step, Address address) {
    if (!address.is_aligned(2)) [[unlikely]]
        step.interrupt(ProgramException::specification);
    if (!step.reaches(address, longest_instruction)) [[unlikely]]
        step.require(address, instruction_length(step.fetch<Byte>(address)));
    return step.host(address);
}

} // namespace

void run_fresh(Step step) {
    const Decoder& decoder = step.core().decoder;
    const Byte* const text = fetch_instruction(step, Address(step->address));
    if (instruction_length(*text) != step->length || decoder.needs_slot(*text)) [[unlikely]]
        return run_alone(step);
    decoder.decode(step.slot(), text);
    step.next();
}

void run_alone(Step step) {
    Core& core = step.core();
    const Address address(step->address);
    const Byte* const text = fetch_instruction(step, address);
    auto& [instruction, slot, exit] = core.lone_block;
    instruction = core.blocks.blank(address, instruction_length(*text), step->ordinal);
    core.decoder.decode(instruction, text);
    exit = core.blocks.exit_after(instruction);
    slot = core.decoder.needs_slot(*text) ? instruction : exit;
    Step(core, instruction).run();
}

void execute(Step step) {
    const Decoder& decoder = step.core().decoder;
    const Byte* const text = fetch_instruction(step, step.indexed_address());
    if (decoder.needs_slot(*text)) [[unlikely]]
        step.interrupt(ProgramException::execute);
    decoder.decode(step.slot(), text, step->r1 == 0 ? 0 : static_cast<Byte>(step.r1()));
    step.next();
}

} // namespace deckhand::cpu::interpreter
