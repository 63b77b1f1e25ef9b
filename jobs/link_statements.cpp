// The statements that job control gathers for the linkage editor.
#include "formats/number.hpp"
#include "jobs/operands.hpp"
#include "jobs/verbs.hpp"
#include "kernel/system_io.hpp"

#include <fmt/core.h>

namespace deckhand::jobs {
namespace {

/// The number in `(nn)`.
std::optional<std::uint32_t> count_in_parentheses(std::string_view text) {
    constexpr std::size_t longest = 4;
    if (!text.starts_with('(') || !text.ends_with(')') || text.size() > longest)
        return std::nullopt;
    return formats::parse_number(text.substr(1, text.size() - 2));
}

void require_syslnk(const Task& task, const Statement& statement) {
    if (!task.comreg.linkage().test(kernel::Comreg::syslnk_open))
        statement.refuse_verb(message::out_of_sequence,
                              fmt::format("{} comes before SYSLNK is open", statement.verb),
                              "put // OPTION LINK or // OPTION CATAL ahead of it");
}

} // namespace

void reserve_label_area(Task& task, const Statement& statement) {
    constexpr std::uint16_t tape_label = 80;
    constexpr std::uint32_t disk_label = 84;
    constexpr std::uint32_t per_extent = 20;
    statement.allow_operands(1);
    const auto tape = after("TAPE", statement.operand(0));
    if (tape && (tape->empty() || count_in_parentheses(*tape)))
        task.job().label_area = tape_label;
    else if (const auto extents = count_in_parentheses(after("NSD", statement.operand(0)).value_or("")))
        task.job().label_area = static_cast<std::uint16_t>(disk_label + per_extent * *extents);
    else
        statement.refuse_syntax(0, "TAPE or NSD(nn)");
}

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
