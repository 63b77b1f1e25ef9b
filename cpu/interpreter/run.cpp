#include "cpu/interpreter/run.hpp"

#include "cpu/interpreter/fresh.hpp"
#include "cpu/interpreter/step.hpp"

namespace deckhand::cpu::interpreter {
namespace {

/// Handlers return to the run loop this often, which bounds the stack when their calls are not made jumps.
constexpr std::int32_t most_fuel = 1024;

void run_handlers(Core& core, Instruction& first) {
    run_metered(core, most_fuel, [&] { Step(core, first).run_to_the_end(); });
}

} // namespace

void step_from_storage(Core& core, Address address) {
    Instruction start{.handler = run_alone};
    core.blocks.place(start, address, 0, 1);
    Step(core, start).run_to_the_end();
}

void run_one_instruction(Core& core) {
    run_metered(core, 0, [&] { step_from_storage(core, core.resume_address); });
}

void run_blocks(Core& core) {
    const Address address = core.resume_address;
    if (Instruction& block = core.blocks.find(address); block.address == address.value())
        run_handlers(core, block);
    else if (address.is_aligned(2) && core.storage.contains(address, 2))
        run_handlers(core, core.blocks.build(address));
    else
        run_one_instruction(core);
}

} // namespace deckhand::cpu::interpreter
