// A task's life: program after program, each ended by the terminator.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

/// What guest code does after an SVC.
enum class Flow {
    resume,
    fetch,            ///< It is left for Task::next_program.
    chain,            ///< SVC 2 in a transient: the one named by register 1 replaces it.
    leave_transient,  ///< SVC 11.
    back_to_transient ///< SVC 9.
};

/// Runs job control, and all that it starts. Ends only by throwing SystemFailure.
Routine<> run_partition(Task& task);

/// Runs guest code from the task's state, until an SVC takes control away from it.
Routine<Flow> run_guest(Task& task);

/// The PSW with which a program starts.
cpu::Psw program_psw(const Task& task, Address entry);

/// Takes from a PSW in guest storage only what a program may set for itself.
cpu::Psw restored_psw(const Task& task, std::uint64_t stored);

/// Ends the step, and makes job control the task's next program.
void return_to_job_control(Task& task);

} // namespace deckhand::kernel
