// The logical transient area: 1200 bytes that one task at a time may own, to run `$$B` phases with key 0.
#pragma once

#include "kernel/execution.hpp"

namespace deckhand::kernel {

/// Waits until the task owns the LTA.
Routine<> claim_transient_area(Task& task);

/// SVC 2: waits for the LTA, and runs the phase and those that it chains to, until one issues SVC 11.
Routine<Flow> call_transient(Task& task, std::string name);

/// For a root phase, which stays in the LTA: loads a phase after it, as by SVC 4, and runs it and those that
/// it chains to.
Routine<> call_subphase(Task& task, std::string name);

/// Runs a phase that is at `address`, with key 0.
Routine<NextPhase> enter_transient(Task& task, PhaseRef phase, Address address);

/// SVC 8: runs the program from the address in the transient's register 14, until it issues SVC 9.
Routine<Flow> visit_program(Task& task);

/// Null if it is free.
Task* transient_area_owner(const Supervisor& system);
bool owns_transient_area(const Task& task);

/// The name that the phase in the LTA starts with.
std::string transient_name(Supervisor& system);

/// Gives the program its state back, and frees the LTA, if the task has it.
void abandon_transient_area(Task& task);

/// The phase name that register 1 points at.
std::string phase_name_operand(const Task& task);

} // namespace deckhand::kernel
