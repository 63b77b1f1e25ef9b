#include "statements/actions.hpp"

#include "kernel/supervisor.hpp"
#include "kernel/system_io.hpp"
#include "statements/operands.hpp"

namespace deckhand::statements {

Routine<std::optional<Refusal>> attempt(Action action, Task& task, const Statement& statement) {
    std::optional<Refusal> refusal;
    try {
        co_await action(task, statement);
    } catch (Refusal& thrown) {
        refusal = std::move(thrown);
    }
    co_return refusal;
}

Routine<> tell_refusal(Task& task, const Statement& statement, Refusal refusal) {
    co_await kernel::log(task, refusal.dos_message);
    task.report({formats::Severity::warning, statement.card.origin, refusal.reason, statement.card.text(),
                 refusal.hint});
}

void set_logging(Task& task, const Statement& statement) {
    // On a card, what follows the verb is a comment.
    const bool named = !task.is_main() && !statement.operands.empty();
    const Task& subject = named ? partition_operand(task, statement) : task;
    subject.comreg.job_control().turn(kernel::Comreg::log_on_syslog, statement.verb == "LOG");
}

} // namespace deckhand::statements
