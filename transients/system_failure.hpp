// The last words of a system whose tables are wrecked. Nothing here depends on them.
#pragma once

#include "kernel/supervisor.hpp"

namespace deckhand::transients {

/// Types the numbered message, reports it, and dumps the supervisor's storage: on BG's standard printer if
/// that is ready, and else on the console.
void announce_failure(kernel::Supervisor& system, const kernel::SystemFailure& failure);

} // namespace deckhand::transients
