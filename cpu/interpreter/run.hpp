// Starting the handlers, and keeping count of what they did.
#pragma once

#include "cpu/interpreter/core.hpp"

#include <algorithm>
#include <cstdint>

namespace deckhand::cpu::interpreter {

/// Calls `run` with what is left of the slice as fuel, up to `most`, and counts the instructions it paid for.
template <class Run>
void run_metered(Core& core, std::int32_t most, Run run) {
    const auto fuel = static_cast<std::int32_t>(std::clamp<std::int64_t>(core.work_left(), 0, most));
    const std::uint64_t earlier_work = core.extra_work;
    core.fuel = fuel;
    core.may_pause = false;
    run();
    core.instructions += static_cast<std::uint64_t>(fuel - core.fuel) - (core.extra_work - earlier_work);
}

/// Runs one instruction, using no decoded code. The core must have no fuel, and the caller keeps count.
void step_from_storage(Core& core, Address address);

/// The same at the resume address, counted.
void run_one_instruction(Core& core);

/// Runs decoded blocks from the resume address, for a while.
void run_blocks(Core& core);

} // namespace deckhand::cpu::interpreter
