// $$ANERRZ, Y and 0: what the operator can still learn and do while a program keeps the LTA.
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"
#include "transients/attention/processors.hpp"
#include "transients/phases.hpp"

#include <algorithm>

namespace deckhand::transients {
namespace {

bool is_cancel(const kernel::Request& request) {
    return Statement(request.command).verb == "CANCEL";
}

} // namespace

Routine<NextPhase> report_busy_lta(Task& task) {
    const Task* owner = kernel::transient_area_owner(task.system);
    if (!owner || task.system.desk.requests.empty())
        co_return std::nullopt;
    task.system.desk.type(task.name(), fmt::format("1I40I  ATTENTION MUST WAIT: {} HAS THE LTA FOR {}",
                                                   owner->name(), kernel::transient_name(task.system)));
    co_return "$$ANERRY";
}

Routine<NextPhase> cancel_in_emergency(Task& task) {
    kernel::OperatorDesk& desk = task.system.desk;
    const auto request = std::ranges::find_if(desk.requests, is_cancel);
    if (request == desk.requests.end())
        co_return "$$ANERR0";
    const Statement statement(request->command);
    desk.requests.erase(request);
    desk.echo(task.name(), statement.card.text());
    if (const auto refusal =
            co_await statements::attempt(statements::at_once<cancel_program>, task, statement))
        co_await statements::tell_refusal(task, statement, *refusal);
    co_return std::nullopt;
}

Routine<NextPhase> report_lta_owner(Task& task) {
    if (const Task* owner = kernel::transient_area_owner(task.system))
        task.system.desk.type(task.name(), formats::to_upper(fmt::format(
                                               "1I41I  {} {}; CANCEL {} WILL FREE IT", owner->name(),
                                               kernel::describe_wait(*owner), sysgen::name_of(owner->id))));
    co_return std::nullopt;
}

} // namespace deckhand::transients
