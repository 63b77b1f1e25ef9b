#include "cpu/interpreter/run.hpp"

#include "cpu/interpreter/fresh.hpp"
#include "cpu/interpreter/step.hpp"

namespace deckhand::cpu::interpreter {
namespace {

/// Handlers return to the run loop this often, which bounds the stack when their calls are not made jumps.
constexpr std::int32_t most_fuel = 1024;

void run_handlers(Core& core, Instruction& first, std::int32_t fuel) {
    run_metered(core, fuel, [&] { Step(core, first).run_to_the_end(); });
}

} // namespace

void run_one_instruction(Core& core) {
    Instruction start{.handler = run_alone};
    core.blocks.place(start, core.resume_address, 0, 1);
    run_handlers(core, start, 0);
}

void run_blocks(Core& core) {
    const Address address = core.resume_address;
    if (Instruction& block = core.blocks.find(address); block.address == address.value())
        run_handlers(core, block, most_fuel);
    else if (address.is_aligned(2) && core.storage.contains(address, 2))
        run_handlers(core, core.blocks.build(address), most_fuel);
    else
        run_one_instruction(core);
}

} // namespace deckhand::cpu::interpreter
