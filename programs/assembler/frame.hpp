// The values of variable symbols during one macro expansion, or in open code, and the evaluation of terms.
#pragma once

#include "programs/assembler/attributes.hpp"

namespace deckhand::assembler {

/// Of a SETC symbol or a macro operand.
inline constexpr std::size_t longest_value = 255;

/// Of a field of a generated statement.
inline constexpr std::size_t longest_generated_field = 1024;

struct SetValue {
    std::int32_t number = 0;
    std::string text;
};

/// One element, unless it is an array. Elements come into being when they are first set.
using SetSymbol = std::vector<SetValue>;

/// What all frames share.
struct Environment {
    Program& program;
    LookAhead look_ahead;
    std::vector<SetSymbol> globals;
};

struct Arguments {
    std::vector<std::string> parameters; ///< By slot.
    std::vector<std::string> syslist;    ///< The name field, then every positional operand.
    std::uint32_t sysndx = 0;
    std::string_view sysect;
};

/// Evaluation throws a Fault where there is no sensible value.
class Frame {
public:
    Frame(Environment& environment, std::uint32_t locals, Arguments arguments = {})
        : environment_(environment), arguments_(std::move(arguments)), locals_(locals) {}

    std::int32_t number(const Term& term);
    std::string text(const Term& term, std::size_t longest = longest_value);
    void assign(const Term& target, const Term& value);

private:
    void append(const Term& term, std::string& text);
    void append_variable(const Term& term, std::string& text);
    void append_substring(const Term& term, std::string& text);
    void append_repetition(const Term& term, std::string& text);
    std::string long_text(const Term& term) { return text(term, longest_generated_field); }

    std::int32_t variable_number(const Term& term);
    std::int32_t arithmetic(const Term& term);
    std::int32_t compare(const Term& term);
    std::int32_t count_operands(const Term& subject);
    std::int32_t symbol_attribute(const Term& term);

    SetSymbol& storage(const Variable& variable);
    std::size_t subscript(const Term& term, std::size_t which, std::int32_t lowest);
    std::size_t element_index(const Term& term);
    const SetValue& element(const Term& term);
    std::string_view operand(const Term& term);

    Environment& environment_;
    Arguments arguments_;
    std::vector<SetSymbol> locals_;
    SetValue unset_;
};

} // namespace deckhand::assembler
