// The statements that job control gathers for the linkage editor.
#include "jobs/verbs.hpp"
#include "kernel/system_io.hpp"

#include <fmt/core.h>

namespace deckhand::jobs {
namespace {

void require_syslnk(const Task& task, const Statement& statement) {
    if (!task.comreg.linkage().test(kernel::Comreg::syslnk_open))
        statement.refuse_verb(message::out_of_sequence,
                              fmt::format("{} comes before SYSLNK is open", statement.verb),
                              "put // OPTION LINK or // OPTION CATAL ahead of it");
}

} // namespace

void pass_to_linkage_editor(Task& task, const Statement& statement) {
    require_syslnk(task, statement);
    task.job().syslnk.push_back(
        formats::Card::of_text(formats::to_upper(statement.card.text()), statement.card.origin));
}

/// With no operand, the modules follow on SYSIPT.
Routine<> include(Task& task, const Statement& statement) {
    if (!statement.operands.empty()) {
        pass_to_linkage_editor(task, statement);
        co_return;
    }
    require_syslnk(task, statement);
    for (;;) {
        kernel::CardInput input = co_await kernel::read_card(task, sysgen::sysipt);
        if (input.kind != kernel::CardInput::Kind::card)
            break;
        task.job().syslnk.push_back(std::move(input.card));
    }
}

} // namespace deckhand::jobs
