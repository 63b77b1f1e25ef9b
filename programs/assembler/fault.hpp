// What can be wrong with a statement.
//
// A fault that spoils a statement is thrown; the pass that is running catches it, flags the statement and
// goes on with the next. A lesser one is flagged where it is found.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>

namespace deckhand::assembler {

/// Each value is the number of Assembler XF's nearest message: 188 is IFO188.
enum class Message : std::uint16_t {
    // Editing
    duplicate_parameter = 2,
    duplicate_variable = 5,
    undeclared_variable = 6,
    variable_misused = 7,
    too_late = 12,
    invalid_opsyn = 14,
    invalid_name = 16,
    invalid_columns = 19,
    invalid_term = 21,
    outside_macro = 23,
    unpaired_parenthesis = 24,
    out_of_sequence = 25,
    invalid_continuation = 26,
    inside_macro = 27,
    invalid_dimension = 30,
    invalid_set_target = 31,
    unpaired_quote = 35,
    invalid_variable = 39,
    invalid_prototype_operation = 43,
    too_complex = 46,
    missing_end = 47,
    missing_operation = 53,
    missing_mend = 55,
    copy_nesting = 61,
    book_not_found = 68,
    too_many_continuations = 69,
    invalid_branch = 73,
    undefined_sequence_symbol = 74,
    duplicate_sequence_symbol = 76,
    inconsistent_global = 81,

    // Generation
    undefined_operation = 78,
    missing_macro_header = 85,
    invalid_prototype = 87,
    wrong_macro_name = 88,
    limit_exceeded = 89,
    duplicate_keyword = 91,
    undefined_keyword = 92,
    invalid_generated_operation = 101,
    not_arithmetic = 102,
    second_deck_name = 104,
    text_too_long = 105,
    set_overflow = 110,
    subscript_too_low = 111,
    subscript_too_high = 112,
    negative_repetition = 114,
    invalid_substring_start = 115,
    invalid_substring_length = 116,
    actr_exceeded = 118,
    no_length_attribute = 120,
    no_scale_attribute = 123,
    no_integer_attribute = 124,

    // Assembly
    dummy_address = 158,
    invalid_literal = 161,
    invalid_punch = 165,
    invalid_self_defining_term = 169,
    title_too_long = 171,
    invalid_origin = 173,
    unpaired_ampersand = 176,
    syntax = 178,
    not_absolute = 179,
    invalid_cnop = 181,
    out_of_range = 183,
    symbol_too_long = 187,
    undefined_symbol = 188,
    invalid_entry = 189,
    invalid_push = 190,
    unbalanced_pop = 193,
    invalid_print = 194,
    invalid_using = 195,
    duplicate_symbol = 196,
    mnote = 197,
    invalid_type = 198,
    invalid_length = 199,
    invalid_scale = 200,
    invalid_exponent = 201,
    precision_lost = 202,
    truncated = 203,
    not_relocatable = 204,
    relocatable_halfword = 205,
    invalid_duplication = 206,
    invalid_offset_constant = 207,
    addressability = 209,
    too_few_operands = 210,
    too_many_operands = 211,
    complex_relocation = 213,
    operand_format = 216,
    relocation = 217,
    unsuitable_register = 218,
    alignment = 220,
    length = 224,
    relocatable_displacement = 228,
    invalid_register = 230,
    not_yet_defined = 231,
    too_many_parentheses = 233,
    overflow = 235,
    invalid_digit = 236,
    characteristic = 239,
    invalid_space = 242,
    location_overflow = 246,
    invalid_end = 254,
};

inline constexpr int warning_severity = 4;
inline constexpr int error_severity = 8;
inline constexpr int fatal_severity = 16;

struct Fault {
    Message message = Message::syntax;
    int severity = error_severity;
    std::string text;
    std::string hint;

    Fault with_hint(std::string advice) && {
        hint = std::move(advice);
        return std::move(*this);
    }

    Fault with_severity(int code) && {
        severity = code;
        return std::move(*this);
    }
};

/// Thrown past every pass, to end the assembly.
struct Abandonment {
    Fault fault;
};

/// With the severity and the hint that go with the message.
Fault make_fault(Message message, std::string text);

template <class... Arguments>
Fault fault(Message message, fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    return make_fault(message, fmt::format(format, std::forward<Arguments>(arguments)...));
}

} // namespace deckhand::assembler
