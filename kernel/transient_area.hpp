// The logical transient area: 1200 bytes that one task at a time may own, to run `$$B` phases with key 0.
//
// A task that is canceled in the LTA keeps it, and the terminator runs there next.
#pragma once

#include "kernel/execution.hpp"

namespace deckhand::kernel {

/// SVC 2: waits for the LTA, and runs the phase and those that it chains to, until one issues SVC 11.
Routine<Flow> call_transient(Task& task, std::string name);

/// SVC 8: runs the program from the address in the transient's register 14, until it issues SVC 9.
Routine<Flow> visit_program(Task& task);

bool owns_transient_area(const Task& task);

/// Frees the LTA, if the task has it.
void release_transient_area(Task& task);

/// The phase name that register 1 points at.
std::string phase_name_operand(const Task& task);

} // namespace deckhand::kernel
