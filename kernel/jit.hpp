// The job information table: who a job is, what it may use, what it has used and how it has fared.
#pragma once

#include "formats/card.hpp"
#include "kernel/clock.hpp"
#include "sysgen/configuration.hpp"

namespace deckhand::kernel {

struct Meters {
    std::chrono::nanoseconds cpu{};
    std::uint64_t instructions = 0;
    std::uint64_t supervisor_calls = 0;
    std::uint64_t channel_programs = 0;
    std::uint64_t cards_read = 0;
    std::uint64_t cards_punched = 0;
    std::uint64_t lines = 0;
};

struct Jit {
    /// From 1, in the order started; 0 between jobs.
    std::uint32_t number = 0;
    std::string name;
    Moment started;
    sysgen::Limits limits;
    Meters meters;
    /// The job control statement in hand: during a step, its EXEC.
    formats::Card statement;
    bool canceled = false;
};

} // namespace deckhand::kernel
