// Running programs, native and guest.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

/// What guest code does after an SVC.
enum class Flow {
    resume,
    fetch,             ///< It is left for Task::next_program.
    chain,             ///< SVC 2 or 3 in a transient: the one named by register 1 replaces it.
    leave_transient,   ///< SVC 11.
    back_to_transient, ///< SVC 9.
    returned,          ///< To the built-in subroutine that called it.
};

/// Runs the program that is due, and those that it fetches, until one ends.
Routine<> run_programs(Task& task);

/// The same, starting with guest code from the task's state.
Routine<> resume_guest(Task& task);

/// Runs guest code from the task's state, until an SVC takes control away from it.
Routine<Flow> run_guest(Task& task);

/// The PSW with which a program starts.
cpu::Psw program_psw(const Task& task, Address entry);

/// Takes from a PSW in guest storage only what a program may set for itself.
cpu::Psw restored_psw(const Task& task, std::uint64_t stored);

} // namespace deckhand::kernel
