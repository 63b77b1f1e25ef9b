// Some of the workloads as they would be written for the host, to show how far translation is from the best.
#pragma once

#include "bench/machines.hpp"

#include <optional>
#include <string_view>

namespace deckhand::bench {

struct Baseline {
    std::uint32_t answer; ///< What the workload leaves in register 0.
    Seconds time;
};

/// Nothing if the workload has no counterpart.
std::optional<Baseline> time_baseline(std::string_view workload);

} // namespace deckhand::bench
