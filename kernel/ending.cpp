#include "kernel/ending.hpp"

#include "kernel/execution.hpp"
#include "kernel/exits.hpp"
#include "kernel/history.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/post_mortem.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/track_hold.hpp"
#include "kernel/transient_area.hpp"

namespace deckhand::kernel {
namespace {

void set_terminating(Task& task, bool terminating) {
    task.winding_up = terminating;
    task.pib.assign_flags().turn(Pib::cancel_in_progress, terminating);
}

Routine<> outlast_subtasks(Task& task) {
    while (!task.system.subtasks_of(task.id).empty())
        co_await task.wait(Awaited::subtasks);
}

Routine<> end_subtasks(Task& task, Termination& ending) {
    if (!task.is_main())
        co_return;
    set_terminating(task, true);
    // Those that are ending already are left to it, unless we are canceled for waiting on them.
    for (bool again = false; !task.system.subtasks_of(task.id).empty(); again = true) {
        for (Task* subtask : task.system.subtasks_of(task.id))
            if (again || !subtask->terminating())
                subtask->post_cancel({CancelCode::main_task_ended, "its main task has ended"});
        const Termination later = co_await outcome_of(task, outlast_subtasks(task));
        if (is_failure(later.code) && !is_failure(ending.code))
            ending = later;
    }
    set_terminating(task, false);
}

/// A limit is the whole job's, whichever task has met it.
void tell_main_task(const Task& task, const Termination& ending) {
    if (task.is_subtask() && ending.code == CancelCode::operator_intervention)
        task.system.task(task.id).post_cancel(ending);
}

/// Unless the routine recovers by EXIT AB, the task ends as it was going to, however the routine does.
Routine<> run_abnormal_exits(Task& task, Termination& ending) {
    for (;;) {
        const auto failure = std::tuple(task.state, task.old_psw, task.culprit);
        if (!enter_abnormal_exit(task, ending))
            co_return;
        task.system.channels.purge(task);
        Termination later = co_await outcome_of(task, resume_guest(task));
        let_go(task, later);
        tell_main_task(task, later);
        co_await end_subtasks(task, later);
        if (task.pib.flags().test(Pib::in_abnormal_exit)) {
            if (later.code == CancelCode::operator_intervention)
                task.report({.severity = formats::Severity::note,
                             .message = "the AB routine was cut short: " + later.reason});
            std::tie(task.state, task.old_psw, task.culprit) = failure;
            co_return;
        }
        ending = std::move(later);
    }
}

/// A subtask's failure is for its main task to deal with, so the job goes on.
void report_failure(Task& task, const Termination& ending) {
    if (!task.jit().canceled)
        task.report(post_mortem(task, ending));
    if (!task.is_subtask()) {
        task.jit().canceled = true;
        record_cancellation(task.partition, ending);
    }
    task.system.channels.purge(task);
}

void post_termination(Task& task, Termination ending) {
    const bool failed = is_failure(ending.code);
    if (failed)
        report_failure(task, ending);
    task.pib.cancel_code().set(static_cast<Byte>(ending.code) |
                               (failed && ending.in_lta ? canceled_in_lta : Byte{0}));
    set_terminating(task, true);
    // The job may have linked a terminator or a job control of its own, which would carry on.
    if (task.job().cut_off || task.system.stopping())
        task.job().linked.clear();
    if (task.is_main())
        task.partition.in_step = false;
    task.termination = std::move(ending);
}

/// A printout that cannot be completed fails the step.
void close_host_files(Task& task, Termination& ending) try {
    task.error_exit.reset();
    task.awaits_return = false;
    if (task.is_main())
        iocs::end_open_files(task, is_failure(ending.code));
} catch (Termination& failure) {
    ending = std::move(failure);
}

Routine<> run_terminator(Task& task) {
    const bool has_lines = task.system.configuration.supervisor.teleprocessing;
    const std::string first = has_lines ? "$$BEOJ3" : "$$BEOJ4";
    co_await call_transient(task, first);
}

} // namespace

Routine<Termination> outcome_of(Task& task, Routine<> routine) {
    Termination outcome;
    try {
        co_await routine;
    } catch (Termination& thrown) {
        outcome = std::move(thrown);
    } catch (const cpu::AddressingError& error) {
        outcome.code = CancelCode::invalid_address;
        outcome.reason = fmt::format("the program gave the supervisor a bad address: {}", error.what());
    } catch (const DatabaseError& error) {
        if (!task.jit().canceled)
            task.report(error.diagnostic());
        outcome.code = CancelCode::io_error;
        outcome.reason = "the system directory has failed";
    }
    co_return outcome;
}

void let_go(Task& task, Termination& ending) {
    ending.in_guest_code = task.culprit.has_value();
    ending.in_lta = task.in_transient;
    if (task.system.seizer == &task)
        task.system.seizer = nullptr;
    if (task.in_transient)
        task.system.nucleus.audit();
    abandon_transient_area(task);
}

Routine<bool> see_through(Task& task, Routine<> program) {
    Termination ending = co_await outcome_of(task, std::move(program));
    let_go(task, ending);
    tell_main_task(task, ending);
    co_await end_subtasks(task, ending);
    co_await run_abnormal_exits(task, ending);
    close_host_files(task, ending);

    bool canceled = false;
    // If the terminator fails, it is run once more to say so, and then given up.
    for (int attempt = 0; attempt < 2; ++attempt) {
        canceled |= is_failure(ending.code);
        post_termination(task, std::move(ending));
        ending = co_await outcome_of(task, run_terminator(task));
        let_go(task, ending);
        if (ending.code == CancelCode::end_of_job)
            break;
    }

    // A catalogued terminator may have left any of this undone.
    task.system.channels.purge(task);
    free_tracks(task);
    clear_exits(task);
    task.pib.cancel_code().set(0);
    set_terminating(task, false);
    task.pib.assign_flags().turn_off(Pib::may_write_sysres);
    task.pib.flags().turn_off(Pib::in_abnormal_exit);
    task.termination = {};
    task.next_program.reset();
    if (task.is_main())
        close_step(task);
    co_return canceled;
}

} // namespace deckhand::kernel
