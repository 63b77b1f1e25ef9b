// Recovery management: how the errors that the processor puts right by itself are recorded.
#pragma once

#include "kernel/clock.hpp"

#include <array>

namespace deckhand::kernel {

/// Instruction retry, and error correction in main and in control storage.
enum class Correction { retry, main_storage, control_storage };

struct Recording {
    enum class Mode { recording, quiet, threshold };
    /// The default thresholds, and the least.
    static constexpr std::uint32_t least = 8;

    Mode mode = Mode::recording;
    /// This many errors within this many hours turn it quiet.
    std::uint32_t most_errors = least;
    std::uint32_t hours = least;

    std::uint32_t errors = 0;
    Moment first_error;

    /// Counts an error, and says whether it is to be recorded.
    bool count(Moment now) {
        if (mode == Mode::quiet)
            return false;
        if (errors == 0 || now - first_error >= std::chrono::hours(hours)) {
            errors = 0;
            first_error = now;
        }
        const bool recorded = mode == Mode::recording;
        if (++errors >= most_errors)
            mode = Mode::quiet;
        return recorded;
    }
};

struct MachineChecks {
    std::array<Recording, 3> recordings;

    Recording& operator[](Correction kind) { return recordings[static_cast<std::size_t>(kind)]; }
};

} // namespace deckhand::kernel
