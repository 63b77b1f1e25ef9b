// The supervisor's task, and the physical transient area: 552 bytes in which it runs `$$A` phases.
//
// A phase finds its error queue entry at register 0. It chains by SVC 3, and leaves by SVC 3 with register 1
// zero. None waits for the operator, so the area is soon free again.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

/// The task's life: it serves the error queue, and the operator when the LTA is not to be had.
Routine<> run_physical_transients(Task& task);

} // namespace deckhand::kernel
