// A thread of control: a PIB, a processor state, and a coroutine for its whole life.
#pragma once

#include "formats/diagnostic.hpp"
#include "kernel/assignments.hpp"
#include "kernel/partition.hpp"
#include "kernel/termination.hpp"
#include "kernel/wait.hpp"

namespace deckhand::kernel {

class Supervisor;

/// A FETCH that is under way.
struct Fetch {
    std::string phase;
    /// Zero for the phase's own.
    Address entry;
};

/// A file's error routine that is running, and the macro that it is to go back to.
struct ErrorExit {
    Address return_point;
    /// Registers 14 to 1.
    std::array<std::uint32_t, 4> registers{};
};

/// A partition's main task, a subtask, or one of the system's own two. Those use BG's tables, as under DOS,
/// but each has a Partition to itself.
class Task {
public:
    /// Suspends the task. When it is next selected, this throws any Termination that is due.
    struct [[nodiscard]] Suspension : std::suspend_always {
        Task& task;

        void await_suspend(std::coroutine_handle<> routine) const { task.resume_at_ = routine; }
        void await_resume() const { task.take_interruptions(); }
    };

    Task(Supervisor& supervisor, Pik key, Partition& home);

    Supervisor& system;
    const Pik pik;
    Partition& partition;
    const PartitionId id;
    const Comreg comreg;
    const Pib pib;
    const Region& region;
    const Assignments assignments;

    cpu::State state;
    /// `state` is a transient's, and the program's is in the save area.
    bool in_transient = false;
    /// The program to run when the present one is left.
    std::optional<Fetch> next_program;
    /// As guest code last left it. A native transient does not change it.
    cpu::Psw old_psw;
    /// The guest instruction to blame if the step fails now.
    std::optional<Address> culprit;
    /// The exits that have been called for, and not yet entered.
    std::vector<ExitKind> exits_due;
    std::optional<ErrorExit> error_exit;
    /// A built-in subroutine has called a routine of the program's.
    bool awaits_return = false;
    /// Why the AB exit or the terminator is running.
    Termination termination;
    /// As terminating(), but beyond the reach of key 0.
    bool winding_up = false;

    bool is_main() const { return pik == pik_of(id); }
    bool is_subtask() const { return pik >= Pik::first_subtask && !is_main(); }
    bool is_system() const { return !is_main() && !is_subtask(); }
    /// One of the system's, or an initiator.
    bool serves_operator() const { return is_system() || partition.mode == Partition::Mode::initiating; }
    bool terminating() const { return pib.assign_flags().test(Pib::cancel_in_progress); }

    /// BG, or BG/READER for a subtask.
    std::string name() const;

    Job& job() { return partition.job; }
    Jit& jit() { return partition.job.jit; }
    cpu::Storage& storage() const { return pib.storage(); }
    PibExtension pib_extension() const;
    SaveArea save_area() const { return {storage(), pib.save_area().get()}; }

    /// Waits until wake(). That may come early, so callers test their condition again.
    Suspension wait(Awaited what, Address block = {});
    /// Lets the devices and the other tasks run.
    Suspension yield() { return wait(Awaited::turn); }
    Wait waiting() const { return waiting_; }
    void wake();
    /// Wakes it if that is what it waits for.
    void wake(Awaited what);

    /// Cancels the task from outside, when it is next selected.
    void post_cancel(Termination cause);
    bool cancel_is_posted() const { return posted_.has_value(); }

    /// Cancels the step if the job is over a limit, or the system is stopping.
    void enforce_limits();

    /// Cancels the step unless the running code's key lets it change these bytes, which are its `what`.
    void require_writable(Address address, std::uint32_t length, std::string_view what) const;

    /// Tells the user. The default origin is the statement in hand.
    void report(formats::Diagnostic diagnostic);

    // For the dispatcher.
    /// What it has cost so far, in instructions.
    std::uint64_t work = 0;
    void start(Routine<> life);
    bool started() const { return life_.has_value(); }
    /// Its code is on the host's stack.
    bool running() const { return started() && !resume_at_; }
    void resume();
    /// Throws any Termination that is due.
    void take_interruptions();

private:
    Wait waiting_;
    std::optional<Termination> posted_;
    std::optional<Routine<>> life_;
    std::coroutine_handle<> resume_at_;
};

} // namespace deckhand::kernel
