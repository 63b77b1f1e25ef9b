#include "cpu/cpu.hpp"

#include "cpu/interpreter/core.hpp"
#include "cpu/interpreter/fresh.hpp"
#include "cpu/interpreter/step.hpp"

#include <algorithm>

namespace deckhand::cpu {
namespace {

using interpreter::Core;
using interpreter::Instruction;
using interpreter::Step;

/// Handlers return to the run loop this often, which bounds the stack when their calls are not made jumps.
constexpr std::uint64_t most_fuel = 1024;

void load_state(Core& core, const State& state) {
    std::ranges::copy(state.gr, core.gr.begin());
    core.fr = state.fr;
    core.condition_code = state.psw.condition_code & 0x3;
    core.program_mask = state.psw.program_mask & 0xF;
    core.key = Storage::only(state.psw.key);
    core.resume_address = state.psw.address;
    core.reason = Stop::Reason::budget;
    core.extra_work = 0;
}

Stop save_state(const Core& core, State& state, std::uint64_t instructions) {
    std::copy_n(core.gr.begin(), state.gr.size(), state.gr.begin());
    state.fr = core.fr;
    state.psw.condition_code = core.condition_code;
    state.psw.program_mask = core.program_mask;
    state.psw.address = core.resume_address;
    if (core.reason != Stop::Reason::budget) {
        state.psw.interruption_code = core.interruption_code;
        state.psw.ilc = core.ilc;
    }
    return {core.reason, instructions, instructions + core.extra_work};
}

/// Returns the number of instructions executed.
std::uint64_t run_handlers(Core& core, Instruction& first, std::uint64_t fuel) {
    const std::uint64_t earlier_work = core.extra_work;
    core.fuel = static_cast<std::int32_t>(fuel);
    try {
        Step(core, first).run();
    } catch (const interpreter::ProgramCheck&) {
        // The core says what happened.
    }
    return static_cast<std::uint64_t>(static_cast<std::int32_t>(fuel) - core.fuel) -
           (core.extra_work - earlier_work);
}

std::uint64_t run_one_instruction(Core& core) {
    Instruction start{.handler = interpreter::run_alone};
    core.blocks.place(start, core.resume_address, 0, 1);
    return run_handlers(core, start, 1);
}

std::uint64_t run_blocks(Core& core, std::uint64_t fuel) {
    const Address address = core.resume_address;
    if (Instruction& block = core.blocks.find(address); block.address == address.value())
        return run_handlers(core, block, fuel);
    if (address.is_aligned(2) && core.storage.contains(address, 2))
        return run_handlers(core, core.blocks.build(address), fuel);
    return run_one_instruction(core);
}

} // namespace

Cpu::Cpu(Storage& storage, TodClock& clock) : core_(std::make_unique<Core>(storage, clock)) {}

Cpu::~Cpu() = default;

Stop Cpu::run(State& state, std::uint64_t budget) {
    Core& core = *core_;
    load_state(core, state);
    std::uint64_t instructions = 0;
    while (core.reason == Stop::Reason::budget && instructions + core.extra_work < budget)
        instructions += run_blocks(core, std::min(budget - instructions - core.extra_work, most_fuel));
    return save_state(core, state, instructions);
}

Stop Cpu::step(State& state) {
    load_state(*core_, state);
    return save_state(*core_, state, run_one_instruction(*core_));
}

} // namespace deckhand::cpu
