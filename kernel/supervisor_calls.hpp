// The SVC table.
#pragma once

#include "kernel/execution.hpp"

namespace deckhand::kernel {

/// Serves the SVC that the task's PSW records.
Routine<Flow> call_supervisor(Task& task);

} // namespace deckhand::kernel
