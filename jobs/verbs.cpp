#include "jobs/verbs.hpp"

#include "jobs/conversation.hpp"
#include "jobs/job_boundaries.hpp"
#include "jobs/job_log.hpp"
#include "jobs/procedures.hpp"
#include "jobs/volume_statements.hpp"
#include "kernel/supervisor.hpp"
#include "programs/programs.hpp"

#include <algorithm>

namespace deckhand::jobs {
namespace {

using statements::at_once;

void go_on(Task& /*task*/, const Statement& /*statement*/) {}

void cancel_job(Task& /*task*/, const Statement& /*statement*/) {
    kernel::cancel(kernel::CancelCode::operator_intervention, "CANCEL was given");
}

void run_step(Task& task, const Statement& statement) {
    const kernel::Job& job = task.job();
    if (job.strict && job.error_reported)
        kernel::cancel(kernel::CancelCode::program_request, "an earlier step had errors");
    if (statements::phase_named(statement) == programs::linkage_editor_phase && job.syslnk.empty())
        statement.refuse_operand(
            0, message::out_of_sequence, "there is nothing to link",
            task.comreg.linkage().test(kernel::Comreg::syslnk_open)
                ? "assemble a program, or INCLUDE one, before LNKEDT"
                : "put // OPTION LINK ahead of the assembly, and see that no compiler has found errors");
    statements::start_step(task, statement);
}

Routine<> execute(Task& task, const Statement& statement) {
    return statement.operand(0).starts_with("PROC=") ? call_procedure(task, statement)
                                                     : at_once<run_step>(task, statement);
}

Routine<> print_assignments(Task& task, const Statement& statement) {
    const std::vector<std::string> lines = statements::assignment_lines(task, statement);
    for (const std::string& line : lines)
        co_await list(task, line);
}

Routine<> list_assignments(Task& task, const Statement& statement) {
    return statement.form == Statement::Form::statement ? print_assignments(task, statement)
                                                        : statements::type_assignments(task, statement);
}

Routine<> stop(Task& task, const Statement& /*statement*/) {
    end_conversation(task);
    task.partition.stopped = true;
    co_await task.yield();
}

void unbatch(Task& task, const Statement& statement) {
    if (task.id == sysgen::PartitionId::bg)
        statement.refuse_verb(message::invalid_statement, "BG always has job control");
    task.partition.unbatching = true;
}

void refuse_unsupported(Task& /*task*/, const Statement& statement) {
    statement.refuse_verb(message::invalid_statement,
                          fmt::format("this version of Deckhand cannot carry out {}", statement.verb));
}

using enum Verb::Forms;
using enum Verb::Giver;

constexpr auto verbs = std::to_array<Verb>({
    {"JOB", statement, begin_named_job},
    {"EXEC", either, execute},
    {"RSTRT", statement, restart},
    {"OPTION", statement, at_once<set_options>},
    {"UPSI", statement, at_once<set_switches>},
    {"DATE", statement, at_once<set_date>},
    {"ASSGN", either, assign_unit},
    {"RESET", either, at_once<statements::reset>},
    {"LISTIO", either, list_assignments},
    {"PAUSE", either, at_once<pause>},
    {"LOG", either, at_once<statements::set_logging>},
    {"NOLOG", either, at_once<statements::set_logging>},
    {"CANCEL", command, at_once<cancel_job>},

    {"MAP", command, statements::type_map},
    {"ALLOC", command, at_once<statements::allocate>, privileged},
    {"STOP", command, stop, privileged},
    {"UNBATCH", command, at_once<unbatch>, privileged},
    {"HOLD", command, at_once<statements::set_hold>, privileged},
    {"RELSE", command, at_once<statements::set_hold>, privileged},
    {"UNA", command, at_once<statements::unassign_partitions>, privileged},
    {"UCS", command, statements::load_train, privileged},
    {"DVCDN", command, at_once<statements::set_device_status>, privileged},
    {"DVCUP", command, at_once<statements::set_device_status>, privileged},

    {"LBLTYP", statement, at_once<statements::reserve_label_area>},
    {"ACTION", command, at_once<pass_to_linkage_editor>},
    {"PHASE", command, at_once<pass_to_linkage_editor>},
    {"ENTRY", command, at_once<pass_to_linkage_editor>},
    {"INCLUDE", command, include},

    {"DLBL", statement, take_label},
    {"EXTENT", statement, take_label},
    {"TLBL", statement, take_label},
    {"VOL", statement, take_label},
    {"DLAB", statement, take_label},
    {"XTENT", statement, take_label},
    {"TPLAB", statement, take_label},

    // VM's card reader takes these from the front of a deck.
    {"ID", command, at_once<go_on>},
    {"USERID", command, at_once<go_on>},

    {"CLOSE", either, close_unit},
    {"MTC", either, control_tape},
    {"SET", command, at_once<refuse_unsupported>},
});

const Verb* verb_named(std::string_view name) {
    const auto* const verb = std::ranges::find(verbs, name, &Verb::name);
    return verb == verbs.end() ? nullptr : verb;
}

[[noreturn]] void refuse_unknown(const Statement& statement) {
    constexpr char no_break_space = '\xA0';
    const bool has_slashes = statement.form == Statement::Form::statement;
    const auto refuse = [&](std::string reason, std::string hint = {}) {
        statement.refuse_verb(message::invalid_statement, std::move(reason), std::move(hint));
    };
    if (const std::size_t at = statement.card.text().find(no_break_space); at != std::string::npos)
        refuse(fmt::format("column {} holds a no-break space", at + 1), "retype it as a plain blank");
    if (verb_named(statement.verb))
        refuse(
            fmt::format("{} is written {} // before it", statement.verb, has_slashes ? "without" : "with"));
    if (has_slashes)
        refuse(statement.verb.empty() ? "there is no statement after the //"
                                      : fmt::format("{} is not a job control statement", statement.verb));
    if (statement.verb.starts_with('/'))
        refuse("this is not a DOS job control statement",
               "//, /* and /& start in column 1 and are followed by a blank; OS/360 JCL is another language");
    statement.refuse_verb(message::invalid_statement, "this card is not job control",
                          "if it is data or source, no program has read it: check the // EXEC before it");
}

} // namespace

const Verb* find_verb(const Statement& statement) {
    const Verb* verb = verb_named(statement.verb);
    const Verb::Forms form = statement.form == Statement::Form::statement ? Verb::Forms::statement : command;
    return verb && (verb->forms == either || verb->forms == form) ? verb : nullptr;
}

void require_privilege(Task& task, const Statement& statement, std::string_view what, std::string hint) {
    if (!task.jit().identity.privileged)
        statement.refuse_verb(message::needs_privilege, fmt::format("{} needs privilege", what),
                              std::move(hint));
}

Routine<> carry_out(Task& task, const Statement& statement) {
    if (const Verb* verb = find_verb(statement)) {
        if (verb->giver == privileged)
            require_privilege(task, statement, verb->name,
                              "it is the operator's command: take it out of the deck");
        co_await verb->action(task, statement);
    } else if (statement.form == Statement::Form::statement || statement.form == Statement::Form::command) {
        refuse_unknown(statement);
    }
}

} // namespace deckhand::jobs
