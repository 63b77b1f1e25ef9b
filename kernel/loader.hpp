// Finds phases and puts them in storage.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

/// Looks among the job's newly linked phases, then in the library. Null if it is in neither.
PhaseRef find_phase(Task& task, std::string_view name);

/// As find_phase(), but cancels the task if there is no such phase.
PhaseRef require_phase(Task& task, std::string_view name);

/// Where the phase goes unless the caller says otherwise.
Address load_point(const Task& task, const Phase& phase);

/// The phase's entry point when it is at `address`.
Address entry_point(const Phase& phase, Address address);

/// Copies the phase to `address`, and returns its entry point there. Cancels the task if it does not fit.
Address load(Task& task, const PhaseRef& phase, Address address);

/// An address in the terms of the listing, if it is in one of the step's phases: "location 000042 of
/// PAYROLL".
std::optional<std::string> describe_location(Task& task, Address address);

} // namespace deckhand::kernel
