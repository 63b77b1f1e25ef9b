// A program's own interruption routines: STXIT and EXIT.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

/// STXIT: register 0 is the routine, or zero for none, and register 1 its save area.
void set_exit(Task& task, ExitKind kind);

/// EXIT: resumes from the save area, which the routine may have changed. EXIT AB goes straight on instead,
/// with the failure forgotten.
void leave_exit(Task& task, ExitKind kind);

void clear_exits(Task& task);

enum class ExitState { absent, ready, running };

ExitState exit_state(const Task& task, ExitKind kind);

/// Has the routine, if there is one, entered as soon as the task can be interrupted.
void call_exit(Task& task, ExitKind kind);

/// Whether take_due_exit() would enter one. A WAIT gives way to it, and is issued again afterwards.
bool exit_is_due(const Task& task);
void take_due_exit(Task& task);

/// Enters the program check routine, or cancels the task.
void take_program_check(Task& task);

/// Enters the AB routine, if the task has one and this is an ending for it.
bool enter_abnormal_exit(Task& task, const Termination& ending);

} // namespace deckhand::kernel
