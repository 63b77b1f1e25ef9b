// A partition's thread of control: a PIB, a processor state, and a coroutine for its whole life.
#pragma once

#include "formats/diagnostic.hpp"
#include "kernel/assignments.hpp"
#include "kernel/partition.hpp"
#include "kernel/termination.hpp"

namespace deckhand::kernel {

class Supervisor;

/// A FETCH that is under way.
struct Fetch {
    std::string phase;
    /// Zero for the phase's own.
    Address entry;
};

class Task {
public:
    /// Suspends the task. When it is next selected, this throws any Termination that is due.
    struct [[nodiscard]] Suspension : std::suspend_always {
        Task& task;

        void await_suspend(std::coroutine_handle<> routine) const { task.resume_at_ = routine; }
        void await_resume() const { task.take_interruptions(); }
    };

    Task(Supervisor& supervisor, PartitionId partition);

    Supervisor& system;
    const PartitionId id;
    const Comreg comreg;
    const Pib pib;
    const SaveArea save_area;
    const Region region;
    const Assignments assignments;

    Partition partition;
    cpu::State state;
    /// `state` is a transient's, and the program's is in the save area.
    bool in_transient = false;
    /// The program to run when the present one is left.
    std::optional<Fetch> next_program;
    /// As guest code last left it. A native transient does not change it.
    cpu::Psw old_psw;
    /// The guest instruction to blame if the step fails now.
    std::optional<Address> culprit;
    /// The operator has asked for the OC exit, and it has not been taken yet.
    bool operator_calling = false;
    /// Why the terminator is running.
    Termination termination;

    Job& job() { return partition.job; }
    Jit& jit() { return partition.job.jit; }
    cpu::Storage& storage() const { return pib.storage(); }

    /// Waits until wake(). That may come early, so callers test their condition again.
    Suspension wait(PibStatus status);
    /// Lets the devices and the other tasks run.
    Suspension yield() { return wait(PibStatus::ready); }
    void wake(PibStatus waiting) const;

    /// Cancels the task from outside, when it is next selected.
    void post_cancel(Termination cause);

    /// Cancels the step if the job is over a limit, or the system is stopping.
    void enforce_limits();

    /// Cancels the step unless the running code's key lets it change these bytes, which are its `what`.
    void require_writable(Address address, std::uint32_t length, std::string_view what) const;

    /// Tells the user. The default origin is the statement in hand.
    void report(formats::Diagnostic diagnostic);

    // For the dispatcher.
    void start(Routine<> life);
    bool started() const { return life_.has_value(); }
    void resume();

private:
    void take_interruptions();

    std::optional<Routine<>> life_;
    std::coroutine_handle<> resume_at_;
    std::optional<Termination> posted_;
};

} // namespace deckhand::kernel
