// Finds phases and puts them in storage.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

/// Looks among the job's newly linked phases, then in its private library, then in the system's, which has
/// the built-in phases under its own. For a name that starts with `$`, the private library comes last.
PhaseRef find_phase(Task& task, std::string_view name);

/// As find_phase(), but cancels the task if there is no such phase.
PhaseRef require_phase(Task& task, std::string_view name);

/// The phases that share this one's link, or else the first four characters of its name.
std::vector<PhaseRef> family_of(Task& task, const PhaseRef& phase);

/// If the name is a `$$B` phase's, and that many bytes would not fit the LTA, a sentence that says so.
std::optional<std::string> too_large_for_transient(std::string_view name, std::size_t bytes);
inline constexpr std::string_view large_transient_hint = "split it into phases that chain by SVC 2";

/// Where the phase goes unless the caller says otherwise. One that was linked for another partition moves
/// to the same place in this one, if it can.
Address load_point(const Task& task, const Phase& phase);

/// The phase's entry point when it is at `address`.
Address entry_point(const Phase& phase, Address address);

/// Copies the phase to `address`, and returns its entry point there. Cancels the task if it does not fit.
Address load(Task& task, const PhaseRef& phase, Address address);

/// The same with no check, and adding `displacement` to its address constants. Unless that is zero, the phase
/// must be relocatable.
Address copy_phase(Task& task, const PhaseRef& phase, Address address, std::uint32_t displacement);

/// An address in the terms of the listing, if it is in one of the step's phases: "location 000042 of
/// PAYROLL".
std::optional<std::string> describe_location(Task& task, Address address);

} // namespace deckhand::kernel
