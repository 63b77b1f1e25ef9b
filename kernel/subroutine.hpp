// A built-in program that a guest program LOADs and calls, and that calls the guest's routines in turn.
//
// What is loaded is two gates and a work area. A gate is SVC 50, the gate's number and the phase's name, so
// it works wherever it lies, and after a restart from a checkpoint.
#pragma once

#include "kernel/execution.hpp"

namespace deckhand::kernel {

/// The phase's entry point, and where the program's routines return.
enum class Gate : std::uint16_t { call, back };

/// The phase as it lies in storage.
struct LoadedSubroutine {
    /// After the gates: room for a save area, and whatever else it must show the program or keep for a
    /// restart.
    static constexpr std::uint32_t work_size = 512;

    Address origin;
    /// By which it has been entered. `back` is from a routine that has been restarted.
    Gate gate = Gate::call;

    Address address_of(Gate wanted) const;
    Address work_area() const;

    /// Runs a routine of the program's, with the task's registers, until it returns by register 14.
    Routine<> call(Task& task, Address routine) const;
};

Bytes subroutine_image(std::string_view name);

/// For an SVC 50 that is not a logic module's. Cancels the task unless it is a gate's.
Routine<Flow> pass_gate(Task& task);

} // namespace deckhand::kernel
