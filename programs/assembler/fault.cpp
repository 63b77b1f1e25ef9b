#include "programs/assembler/fault.hpp"

#include <algorithm>
#include <array>

namespace deckhand::assembler {
namespace {

constexpr int severe = 12;

struct MessageRow {
    Message message;
    int severity;
    std::string_view hint;
};

/// A message without a row is a plain error.
constexpr auto message_rows = std::to_array<MessageRow>({
    {Message::undeclared_variable, error_severity,
     "declare it first, with LCLA, LCLB, LCLC or their GBL forms; a plain ampersand is written &&"},
    {Message::out_of_sequence, warning_severity, {}},
    {Message::invalid_continuation, warning_severity,
     "a mark in column 72 continues a statement in column 16 of the next card"},
    {Message::missing_end, warning_severity, {}},
    {Message::missing_operation, error_severity, "a name starts in column 1, an operation after a blank"},
    {Message::too_many_continuations, warning_severity, {}},
    {Message::undefined_operation, error_severity,
     "it is not an instruction, nor a macro in the source or the library"},
    {Message::limit_exceeded, fatal_severity, {}},
    {Message::second_deck_name, warning_severity, {}},
    {Message::invalid_substring_length, warning_severity, {}},
    {Message::actr_exceeded, error_severity,
     "if the loop is meant to be this long, raise the count with ACTR"},
    {Message::no_length_attribute, warning_severity,
     "conditional assembly sees only the instructions and constants written in open code"},
    {Message::no_scale_attribute, warning_severity, {}},
    {Message::no_integer_attribute, warning_severity, {}},
    {Message::invalid_punch, warning_severity, {}},
    {Message::title_too_long, warning_severity, {}},
    {Message::unpaired_ampersand, error_severity, "a plain ampersand is written &&"},
    {Message::invalid_using, severe, {}},
    {Message::truncated, warning_severity, {}},
    {Message::relocatable_halfword, warning_severity, "such a program runs only in the first 32K of storage"},
    {Message::too_few_operands, severe, {}},
    {Message::too_many_operands, severe, {}},
    {Message::complex_relocation, severe, {}},
    {Message::operand_format, severe, {}},
    {Message::relocation, severe, {}},
    {Message::unsuitable_register, warning_severity, "the instruction will cause a specification exception"},
    {Message::alignment, warning_severity, {}},
    {Message::relocatable_displacement, error_severity,
     "leave out the base register, and let USING supply it"},
    {Message::not_yet_defined, error_severity,
     "a symbol in EQU, ORG, CNOP, a duplication factor or a modifier must be defined earlier"},
    {Message::invalid_space, warning_severity, {}},
    {Message::invalid_end, warning_severity, {}},
});

} // namespace

Fault make_fault(Message message, std::string text) {
    const auto* row = std::find_if(message_rows.begin(), message_rows.end(),
                                   [&](const MessageRow& each) { return each.message == message; });
    if (row == message_rows.end())
        return {message, error_severity, std::move(text)};
    return {message, row->severity, std::move(text), std::string(row->hint)};
}

} // namespace deckhand::assembler
