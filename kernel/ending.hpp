// How a program ends: its subtasks first, then its AB exit, then the terminator.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

/// Runs the program and all that follows it. Says whether it was canceled.
Routine<bool> see_through(Task& task, Routine<> program);

/// How the routine ended.
Routine<Termination> outcome_of(Task& task, Routine<> routine);

/// Notes where the task was when it ended, and takes from it the LTA and any seizure of the system.
void let_go(Task& task, Termination& ending);

} // namespace deckhand::kernel
