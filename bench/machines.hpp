// One workload on each of the two machines.
//
// A workload starts at X'6000', in problem state with key 1 and zeros in its registers, and ends with SVC 14.
#pragma once

#include "cpu/cpu.hpp"
#include "formats/bytes.hpp"

#include <chrono>
#include <filesystem>

namespace deckhand::bench {

using Seconds = std::chrono::duration<double>;

struct Answer {
    cpu::State state;
    Bytes storage; ///< All that the workload may change.

    bool operator==(const Answer&) const = default;
};

struct Run {
    Answer answer;
    Seconds time{};
    std::uint64_t instructions = 0; ///< Hercules does not count them.
};

/// All of storage, with the workload ready to start.
Bytes load_workload(const std::filesystem::path& source);

/// The time includes decoding and translation. Throws unless the workload ends as it should.
Run time_deckhand(ByteView image, cpu::Engine::Kind engine);

Run time_hercules(ByteView image);

/// Makes a processor and the default machine's storage, and runs one instruction.
void start_processor();

} // namespace deckhand::bench
