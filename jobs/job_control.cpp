// $JOBCTLA is entered afresh after every step, so what it must remember is in the COMREG and the Job.
#include "jobs/job_control.hpp"

#include "devices/card_reader.hpp"
#include "jobs/conversation.hpp"
#include "jobs/job_boundaries.hpp"
#include "jobs/job_log.hpp"
#include "jobs/procedures.hpp"
#include "jobs/verbs.hpp"
#include "kernel/iocs/system_file.hpp"
#include "kernel/job_stream.hpp"
#include "kernel/limits.hpp"
#include "kernel/stand_ins.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/system_io.hpp"

namespace deckhand::jobs {
namespace {

using Form = Statement::Form;

bool can_read(const Task& task) {
    const kernel::Supervisor& system = task.system;
    const devices::Device* reader = kernel::device_of(task, sysgen::sysrdr);
    const bool closing = system.stopping() || (system.draining && !task.partition.in_job());
    return !closing && reader && (reader->ready() || kernel::iocs::is_on_volume(task, sysgen::sysrdr)) &&
           kernel::is_usable(task, sysgen::sysrdr);
}

/// Reads any procedure to its end, and then SYSRDR. Gives nothing at the end of a job.
Routine<std::optional<Statement>> next_statement(Task& task) {
    if (task.system.stopping())
        task.partition.procedures.clear();
    if (auto statement = co_await next_procedure_statement(task))
        co_return statement;
    while (!kernel::take_end_of_job(task)) {
        if (!can_read(task)) {
            if (task.partition.in_job() && task.system.stopping() && !task.jit().canceled)
                task.enforce_limits();
            break;
        }
        kernel::CardInput input = co_await kernel::read_card(task, sysgen::sysrdr);
        if (input.kind == kernel::CardInput::Kind::card || input.kind == kernel::CardInput::Kind::end_of_file)
            co_return Statement(std::move(input.card));
    }
    // The reader has the jobs that follow a file of them.
    if (const auto file = kernel::iocs::find_system_file(task, sysgen::sysrdr); file && file->ended())
        file->give_up(task);
    co_await end_job(task);
    co_return std::nullopt;
}

/// A program may stop before the end of its data, which is then no use to job control.
bool is_left_over_data(Task& task, const Statement& statement, bool& skipping) {
    const bool control_card = statement.card.text().starts_with("//") || statement.form == Form::end_of_file;
    if (control_card || !task.partition.in_job())
        skipping = false;
    if (statement.form == Form::blank)
        return true;
    if (std::exchange(task.job().data_unfinished, false) && !control_card &&
        statement.form != Form::comment && !find_verb(statement)) {
        skipping = true;
        warn_of_unread_data(task, statement.card);
    }
    return skipping;
}

/// A bare program's data does not pass through job control.
void check_deck_data(Task& task) {
    const auto* reader = kernel::device_of<devices::CardReader>(task, sysgen::sysrdr);
    if (reader && reader->unread_data() && !task.jit().canceled)
        warn_of_unread_data(task, *reader->unread_data());
}

/// Statements can loop too: by procedures, or by rewinding the tape that they are on.
Routine<> answer_to_limits(Task& task) {
    if (!task.partition.in_job()) {
        if (!kernel::passed_limit(task.jit()))
            co_return;
        // They become a job, to be canceled as one.
        if (const auto file = kernel::iocs::find_system_file(task, sysgen::sysrdr))
            file->give_up(task);
        const kernel::Meters used = task.jit().meters;
        co_await begin_unnamed_job(task);
        task.jit().meters = used;
    }
    task.enforce_limits();
}

/// Carries out the statement. If it is refused, the operator may give another, or IGNORE.
Routine<> obey(Task& task, Statement statement) {
    for (;;) {
        const std::optional<Refusal> refusal = co_await log_and_attempt(task, statement);
        if (!refusal)
            co_return;

        co_await begin_unnamed_job(task);
        co_await log_refusal(task, statement, refusal->dos_message);
        const std::optional<std::string> reply = co_await kernel::read_reply(task);
        if (!reply)
            kernel::cancel(kernel::CancelCode::operator_intervention, refusal->reason, refusal->hint);
        task.report({.severity = formats::Severity::warning,
                     .message = refusal->reason,
                     .note = "the operator answered: " + *reply});
        statement = Statement(formats::Card::of_text(*reply, statement.card.origin));
        task.jit().statement = statement.card;
        if (statement.verb == "IGNORE")
            co_return;
    }
}

/// A program that fetches job control has only ended. Anything else has no business here.
void check_caller(Task& task) {
    if (task.partition.in_step || !task.is_main())
        throw kernel::Termination();
}

Routine<kernel::NextPhase> run_job_control(Task& task) {
    check_caller(task);
    kernel::collect_syslnk(task);
    check_deck_data(task);
    if (task.jit().canceled)
        end_conversation(task);
    for (bool skipping_data = false; !task.next_program && !task.partition.leaving();) {
        if (operator_has_the_floor(task)) {
            co_await converse(task);
            continue;
        }
        std::optional<Statement> statement = co_await next_statement(task);
        if (!statement) {
            co_await await_work(task, can_read);
            continue;
        }
        const bool flushing = task.comreg.job_control().test(kernel::Comreg::job_canceled);
        if (flushing ? !statement->starts_job() : is_left_over_data(task, *statement, skipping_data))
            continue;
        task.jit().statement = statement->card;
        if (statement->form == Form::end_of_file)
            continue;
        if (!statement->starts_job())
            co_await answer_to_limits(task);
        co_await obey(task, std::move(*statement));
    }
    co_return std::nullopt;
}

} // namespace

void install(kernel::BuiltInPhases& built_in) {
    static constexpr auto phases =
        std::to_array<kernel::NativePhase>({{kernel::job_control_phase, run_job_control}});
    built_in.install(phases);
}

} // namespace deckhand::jobs
