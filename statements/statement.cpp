#include "statements/statement.hpp"

#include "formats/fields.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::statements {
namespace {

Statement::Form form_of(std::string_view text) {
    using enum Statement::Form;
    const std::string_view first = text.substr(0, text.find(' '));
    if (text.empty())
        return blank;
    if (text.starts_with('*'))
        return comment;
    if (first == "/*")
        return end_of_file;
    if (first == "/&")
        return end_of_job;
    return first == "//" ? statement : command;
}

} // namespace

Statement::Statement(formats::Card source)
    : card(std::move(source)), continued_(formats::is_continued(card)) {
    const std::string columns = formats::statement_text(card);
    std::string_view text = columns;
    form = form_of(text);
    if (form == Form::statement)
        formats::take_word(text);
    else if (form != Form::command)
        return;
    verb = formats::to_upper(formats::take_word(text));
    operands = formats::split_operands(text);
    if (continued_)
        operand_text_ = std::string(text).append(formats::statement_columns - columns.size(), ' ');
}

void Statement::continue_with(const formats::Card& next) {
    constexpr std::size_t continue_column = 16;
    // After a comma the operands may stop short of column 71.
    if (const std::string_view given = formats::trim_right(operand_text_); given.ends_with(','))
        operand_text_.resize(given.size());
    operand_text_ += fmt::format("{:{}}", formats::statement_text(next), formats::statement_columns)
                         .substr(continue_column - 1);
    operands = formats::split_operands(operand_text_);
    continued_ = formats::is_continued(next);
}

std::string_view Statement::operand(std::size_t index) const {
    return index < operands.size() ? std::string_view(operands[index]) : std::string_view();
}

void Statement::refuse_field(std::size_t field, Message message, std::string reason, std::string hint) const {
    constexpr std::size_t largest_digit = 9;
    const std::size_t number = std::min(field + (form == Form::statement ? 1 : 0), largest_digit);
    const std::string id =
        message.id.size() == 3 ? fmt::format("{}{}D", message.id, number) : std::string(message.id);
    throw Refusal{fmt::format("{}  {}", id, message.text), std::move(reason), std::move(hint)};
}

void Statement::refuse_verb(Message message, std::string reason, std::string hint) const {
    refuse_field(1, message, std::move(reason), std::move(hint));
}

void Statement::refuse_operand(std::size_t index, Message message, std::string reason,
                               std::string hint) const {
    refuse_field(index + 2, message, std::move(reason), std::move(hint));
}

void Statement::refuse_syntax(std::size_t index, std::string_view expected, Message message) const {
    refuse_operand(index, message,
                   operand(index).empty()
                       ? fmt::format("{} lacks operand {}", verb, index + 1)
                       : fmt::format("{} cannot take the operand {}", verb, operand(index)),
                   fmt::format("write {}", expected));
}

void Statement::allow_operands(std::size_t most) const {
    if (operands.size() > most)
        refuse_operand(most, message::invalid_statement, fmt::format("{} has too many operands", verb));
}

} // namespace deckhand::statements
