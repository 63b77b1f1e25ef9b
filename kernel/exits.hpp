// A program's own interruption routines: STXIT and EXIT.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

/// STXIT: register 0 is the routine, or zero for none, and register 1 its save area.
void set_exit(Task& task, ExitKind kind);

/// Enters the routine, unless there is none or it is running already.
bool enter_exit(Task& task, ExitKind kind);

/// EXIT: resumes from the save area, which the routine may have changed.
void leave_exit(Task& task, ExitKind kind);

void clear_exits(Task& task);

/// Enters the program check routine, or cancels the task.
void take_program_check(Task& task);

} // namespace deckhand::kernel
