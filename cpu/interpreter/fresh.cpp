#include "cpu/interpreter/fresh.hpp"

#include "cpu/interpreter/step.hpp"
#include "cpu/opcodes.hpp"

namespace deckhand::cpu::interpreter {
namespace {

/// Enough runs to repay decoding a few blocks again, should the program patch the instruction after all.
constexpr unsigned repeats_to_settle = 1024;

inline const Byte* fetch_instruction(Step step, Address address) {
    if (!address.is_aligned(2)) [[unlikely]]
        step.interrupt(ProgramException::specification);
    if (!step.reaches(address, longest_instruction)) [[unlikely]]
        step.require(address, instruction_length(step.fetch<Byte>(address)));
    return step.host(address);
}

/// The blocks that hold the instruction are dropped, to be decoded again with its neighbours.
[[gnu::noinline]] void settle(Step step) {
    Storage& storage = step.core().storage;
    const Address address(step->address);
    storage.code().settle(address, std::min(BlockCache::most_block_bytes, storage.size() - address.value()));
    step.run();
}

[[gnu::flatten]] void run_fresh(Step step) {
    const Address address(step->address);
    if (!step.reaches(address, longest_instruction)) [[unlikely]]
        return run_alone(step);
    const Byte* const text = step.host(address);
    const std::uint32_t length = instruction_length(*text);
    const std::uint64_t bits = load_big<std::uint64_t>(text) >> (64 - 8 * length);
    Sighting& sighting = step.sighting();
    const bool changed = bits != sighting.text;
    if (changed)
        sighting = {bits & Sighting::any_text, 0};
    else if (++sighting.repeats == repeats_to_settle) [[unlikely]]
        return settle(step);

    const Decoder& decoder = step.core().decoder;
    if (length != step->length || decoder.needs_slot(*text)) [[unlikely]]
        return run_alone(step);
    if (changed)
        decoder.decode(step.slot(), text);
    step.next();
}

} // namespace

void make_fresh(Instruction& instruction) {
    instruction.handler = run_fresh;
    instruction.sighting = {Sighting::no_text, 0};
}

void run_alone(Step step) {
    // When an instruction cannot be fetched, the architecture lets the old PSW step by any length that
    // its ILC owns up to.
    constexpr std::uint32_t unknown_length = 4;
    Core& core = step.core();
    const Address address(step->address);
    auto& [instruction, slot, exit] = core.lone_block;
    core.blocks.place(instruction, address, unknown_length, step->ordinal);
    const Byte* const text = fetch_instruction(Step(core, instruction), address);
    const std::uint32_t length = instruction_length(*text);
    instruction.length = static_cast<Byte>(length);
    core.decoder.decode(instruction, text);
    const bool has_slot = core.decoder.needs_slot(*text);
    if (has_slot)
        core.blocks.place(slot, address, length, step->ordinal);
    core.blocks.place_exit(has_slot ? exit : slot, instruction);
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
