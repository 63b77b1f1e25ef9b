// What the handlers work on while a program runs.
#pragma once

#include "cpu/arithmetic/words.hpp"
#include "cpu/cpu.hpp"
#include "cpu/interpreter/block_cache.hpp"
#include "cpu/interpreter/decoder.hpp"
#include "cpu/storage.hpp"

#include <array>
#include <cstdint>

namespace deckhand::cpu::interpreter {

/// Unwinds from a handler to the run loop, once the interruption has been recorded in the `Core`.
struct ProgramCheck {};

struct Core {
    Core(Storage& main_storage, TodClock& tod_clock)
        : bytes(main_storage.base()), reach(main_storage.reach()), storage(main_storage), clock(tod_clock),
          blocks(main_storage) {}

    std::array<std::uint32_t, zero_register + 1> gr{};
    ConditionCode condition_code = 0;
    std::uint8_t program_mask = 0;
    Storage::KeySet key = 0;
    std::array<std::uint64_t, 4> fr{};

    /// Work that may be done before the handlers return. A block pays as control leaves it.
    std::int32_t fuel = 0;
    /// What long operands have cost, in instructions' worth.
    std::uint64_t extra_work = 0;

    // Why the handlers returned. The instruction address is not kept up while they run.
    Address resume_address;
    Stop::Reason reason = Stop::Reason::budget;
    std::uint16_t interruption_code = 0;
    std::uint8_t ilc = 0;

    Byte* const bytes;
    const std::uint32_t reach;
    Storage& storage;
    TodClock& clock;
    const Decoder& decoder = Decoder::instance();
    BlockCache blocks;
    std::array<Instruction, 3> lone_block{}; ///< See run_alone.
};

} // namespace deckhand::cpu::interpreter
