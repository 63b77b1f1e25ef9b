#include "jobs/job_log.hpp"

#include "jobs/job_boundaries.hpp"
#include "kernel/system_io.hpp"

#include <fmt/core.h>

namespace deckhand::jobs {
namespace {

using kernel::Comreg;
using kernel::Routine;
using kernel::Task;

bool is_listed(Task& task) {
    return task.partition.in_job() && task.comreg.job_status().test(Comreg::log_on_syslst);
}

bool is_typed(const Task& task, const Statement& statement) {
    return statement.form == Statement::Form::comment || statement.verb == "PAUSE" ||
           task.comreg.job_control().test(Comreg::log_on_syslog);
}

} // namespace

Routine<> list(Task& task, std::string line) {
    if (!kernel::is_usable(task, sysgen::syslst))
        co_return;
    if (std::exchange(task.job().printer_lent, false)) {
        co_await kernel::print(task, "");
        co_await kernel::new_page(task);
    }
    co_await kernel::print(task, line);
}

Routine<> echo(Task& task, const Statement& statement) {
    const std::string text = statement.card.text();
    if (is_listed(task))
        co_await list(task, text);
    if (is_typed(task, statement))
        co_await kernel::log(task, text);
}

Routine<std::optional<Refusal>> log_and_attempt(Task& task, const Statement& statement) {
    if (!statement.starts_job()) {
        if (statement.form == Statement::Form::statement || statement.verb == "EXEC")
            co_await begin_unnamed_job(task);
        co_await echo(task, statement);
    }
    co_return co_await statements::attempt(carry_out, task, statement);
}

Routine<> log_refusal(Task& task, const Statement& statement, std::string dos_message) {
    const std::string text = statement.card.text();
    if (!is_listed(task))
        co_await list(task, text);
    if (!is_typed(task, statement))
        co_await kernel::log(task, text);
    co_await list(task, dos_message);
    co_await kernel::log(task, dos_message);
}

void warn_of_unread_data(Task& task, const formats::Card& first) {
    task.report({formats::Severity::warning, first.origin,
                 "the program ended without reading its data from here on", first.text()});
}

Routine<> log_boundary(Task& task, std::string text, std::string time) {
    co_await list(task, fmt::format("{:72.72}{}", text, time));
    co_await kernel::log(task, text);
    co_await kernel::log_without_prefix(task, "   " + time);
}

} // namespace deckhand::jobs
