// Tells the user why a job was canceled, and where its program was.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

formats::Diagnostic post_mortem(Task& task, const Termination& ending);

/// The cancellation for the program interruption that the PSW records.
Termination explain_program_check(const cpu::Psw& psw);

} // namespace deckhand::kernel
