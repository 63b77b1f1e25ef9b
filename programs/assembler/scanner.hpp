// The lexical rules that every operand field shares: symbols, quotes, parentheses and self-defining terms.
#pragma once

#include "programs/assembler/name.hpp"

#include <algorithm>
#include <vector>

namespace deckhand::assembler {

/// How deep parentheses may nest in an expression.
inline constexpr int deepest_parentheses = 64;

/// A cursor over an operand field. What it cannot take, it throws a Fault for.
class Scanner {
public:
    explicit Scanner(std::string_view text) : text_(text) {}

    bool at_end() const { return at_ == text_.size(); }
    std::size_t position() const { return at_; }
    std::string_view text() const { return text_; }
    std::string_view rest() const { return text_.substr(at_); }
    std::string_view since(std::size_t start) const { return text_.substr(start, at_ - start); }

    /// As a capital; a null past the end.
    char peek(std::size_t ahead = 0) const {
        return at_ + ahead < text_.size() ? capital(text_[at_ + ahead]) : '\0';
    }

    void skip(std::size_t count = 1) { at_ = std::min(at_ + count, text_.size()); }

    bool take(char character) {
        if (peek() != character)
            return false;
        ++at_;
        return true;
    }

    template <class Predicate>
    std::string_view take_while(Predicate accepts) {
        const std::size_t start = at_;
        while (!at_end() && accepts(text_[at_]))
            ++at_;
        return since(start);
    }

    Name take_symbol();

    /// What stands between a pair of apostrophes, as written.
    std::string_view take_quoted();

    /// What stands between a pair of parentheses.
    std::string_view take_parenthesized();

    std::int32_t take_decimal();

    /// Nothing, if no decimal, X'..', B'..' or C'..' term starts here.
    std::optional<std::int32_t> take_self_defining_term();

    void expect(char character);

    /// The comma before an operand that may not be left out.
    void expect_operand();
    void expect_end() const;

    /// Throws, saying that something else should stand here.
    [[noreturn]] void reject(std::string_view expected) const;

private:
    std::string_view text_;
    std::size_t at_ = 0;
};

/// The name, or a Fault that says why the text is none.
Name to_name(std::string_view text);

/// The value of text that is one self-defining term and no more.
std::optional<std::int32_t> self_defining_value(std::string_view text);

/// The value of a digit up to F; 16 for any other character.
constexpr unsigned digit_value(char character) {
    if (is_digit(character))
        return static_cast<unsigned>(character - '0');
    const char letter = capital(character);
    return letter >= 'A' && letter <= 'F' ? static_cast<unsigned>(letter - 'A' + 10) : 16;
}

/// The position after the character at `at`, or after the whole quoted string that it opens; past the end of
/// the text if the string is never closed. The apostrophe of an attribute such as L'AREA opens nothing.
std::size_t step_over(std::string_view text, std::size_t at);

/// The position of the parenthesis that closes the one at `at`, or npos.
std::size_t closing_parenthesis(std::string_view text, std::size_t at);

/// Splits at the commas outside quotes and parentheses. Empty text is one empty operand.
std::vector<std::string_view> split_operands(std::string_view text);

/// Throws unless quotes and parentheses are paired.
void check_pairing(std::string_view text);

enum class LoneAmpersand { refused, kept };

/// The characters that quoted text stands for: each pair of apostrophes or ampersands is one.
std::string unquote(std::string_view quoted, LoneAmpersand rule = LoneAmpersand::refused);

} // namespace deckhand::assembler
