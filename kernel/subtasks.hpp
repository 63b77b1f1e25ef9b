// ATTACH, DETACH and POST, and CANCEL, which they change.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

/// Register 0 is the subtask's save area. Register 1 points at its entry point, ECB and AB save area, and
/// comes back negative if no PIB is free.
void attach(Task& task);

/// A subtask ends itself. A main task ends the one whose save area is at register 1.
Routine<> detach(Task& task);

/// Register 1 is the ECB. If register 0 is a task's save area, only that task is woken.
void post(Task& task);

/// CANCEL, or CANCEL ALL if register 0 is not zero.
[[noreturn]] void cancel_by_request(Task& task);

} // namespace deckhand::kernel
