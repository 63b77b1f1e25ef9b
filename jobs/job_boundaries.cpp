#include "jobs/job_boundaries.hpp"

#include "jobs/job_log.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/system_io.hpp"

namespace deckhand::jobs {
namespace {

using kernel::Comreg;
using kernel::Routine;
using kernel::Task;

constexpr std::size_t longest_job_name = 8;

std::string clock_text(kernel::Moment moment) {
    return kernel::format_time(kernel::time_of_day(moment));
}

void stamp_dates(const Task& task, kernel::Moment now) {
    std::string date = kernel::format_date(now, task.system.configuration.day_first);
    task.comreg.job_date().set(date);
    std::erase(date, '/');
    task.comreg.system_date().set(fmt::format("{}{:03}", date, kernel::day_of_year(now)));
}

Routine<> begin_job(Task& task, std::string_view name) {
    kernel::Supervisor& system = task.system;
    system.charge_time();
    kernel::Jit& jit = task.jit();
    jit = {.number = system.next_job_number(),
           .name = std::string(name),
           .started = system.clock.now(),
           .limits = system.configuration.limits,
           .statement = std::move(jit.statement)};

    const Comreg comreg = task.comreg;
    stamp_dates(task, jit.started);
    comreg.job_name().set(name);
    task.storage().fill(comreg.address() + Comreg::user_start, Comreg::user_end - Comreg::user_start, 0);
    comreg.options().set(comreg.standard_options().get());
    comreg.job_status().set(comreg.standard_job_status().get());
    if (kernel::is_usable(task, sysgen::syslst))
        co_await kernel::new_page(task);
}

} // namespace

Routine<> begin_named_job(Task& task, const Statement& statement) {
    co_await end_job(task);
    task.jit().statement = statement.card;
    const std::string_view name = statement.operand(0);
    co_await begin_job(task, name.empty() ? Comreg::no_name : name.substr(0, longest_job_name));
    if (name.empty() || name.size() > longest_job_name)
        task.report(
            {.severity = formats::Severity::warning,
             .message = "a job's name has one to eight characters; this one goes by " + task.jit().name});
    co_await log_boundary(task, statement.card.text(), clock_text(task.jit().started));
}

Routine<> begin_unnamed_job(Task& task) {
    if (!in_job(task))
        co_await begin_job(task, Comreg::no_name);
}

Routine<> end_job(Task& task) {
    kernel::Supervisor& system = task.system;
    for (const sysgen::LogicalUnit unit : system.nucleus.logical_units())
        task.assignments.reset(unit);
    if (in_job(task)) {
        const kernel::Moment now = system.clock.now();
        const std::string time =
            fmt::format("{},DURATION {}", clock_text(now), kernel::format_time(now - task.jit().started));
        co_await log_boundary(task, "EOJ " + task.jit().name, time);
        system.charge_time();
        system.host.job_ended(task.jit());
    }
    task.job() = {};
    task.comreg.job_name().set(Comreg::no_name);
    task.comreg.job_status().turn_off(Comreg::in_job);
    task.comreg.job_control().turn_off(Comreg::job_canceled);
    task.comreg.linkage().set(0);
}

} // namespace deckhand::jobs
