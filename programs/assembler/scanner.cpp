#include "programs/assembler/scanner.hpp"

#include "formats/ebcdic.hpp"
#include "programs/assembler/fault.hpp"

#include <limits>

namespace deckhand::assembler {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool is_attribute_quote(std::string_view text, std::size_t at) {
    if (at == 0 || at + 1 == text.size() || std::string_view("LTKNIS").find(capital(text[at - 1])) == nowhere)
        return false;
    if (at >= 2 && (is_alphanumeric(text[at - 2]) || text[at - 2] == '&'))
        return false;
    if (text[at + 1] != '&')
        return is_letter(text[at + 1]) || text[at + 1] == '*';
    // L'&X is an attribute, but L'&X' is a floating-point constant.
    std::size_t end = at + 2;
    while (end < text.size() && is_alphanumeric(text[end]))
        ++end;
    return end == text.size() || text[end] != '\'';
}

/// The position after the string that opens at `at`, or npos.
std::size_t string_end(std::string_view text, std::size_t at) {
    do {
        at = text.find('\'', at + 1);
        if (at == nowhere)
            return nowhere;
        ++at;
    } while (at < text.size() && text[at] == '\'');
    return at;
}

std::optional<std::int32_t> number_in_radix(std::string_view digits, unsigned radix) {
    const std::uint64_t largest =
        radix == 10 ? std::numeric_limits<std::int32_t>::max() : std::numeric_limits<std::uint32_t>::max();
    std::uint64_t value = 0;
    for (const char digit : digits) {
        value = value * radix + digit_value(digit);
        if (digit_value(digit) >= radix || value > largest)
            return std::nullopt;
    }
    return digits.empty() ? std::nullopt : std::optional(static_cast<std::int32_t>(value));
}

std::optional<std::int32_t> quoted_term_value(char type, std::string_view quoted) {
    if (type != 'C')
        return number_in_radix(quoted, type == 'X' ? 16 : 2);
    const Bytes bytes = formats::to_ebcdic(unquote(quoted, LoneAmpersand::kept));
    if (bytes.empty() || bytes.size() > sizeof(std::int32_t))
        return std::nullopt;
    return read_big_endian<std::int32_t>(bytes);
}

bool starts_quoted_term(std::string_view text) {
    return text.size() >= 2 && text[1] == '\'' && std::string_view("XBC").find(capital(text[0])) != nowhere;
}

} // namespace

Name Scanner::take_symbol() {
    if (!is_letter(peek()))
        reject("a symbol");
    return to_name(take_while(is_alphanumeric));
}

std::string_view Scanner::take_quoted() {
    if (peek() != '\'')
        reject("an apostrophe");
    const std::size_t end = string_end(text_, at_);
    if (end == nowhere)
        throw fault(Message::unpaired_quote, "no closing apostrophe in {}", text_);
    const std::string_view contents = text_.substr(at_ + 1, end - at_ - 2);
    at_ = end;
    return contents;
}

std::string_view Scanner::take_parenthesized() {
    if (peek() != '(')
        reject("'('");
    const std::size_t end = closing_parenthesis(text_, at_);
    if (end == nowhere)
        throw fault(Message::unpaired_parenthesis, "no closing parenthesis in {}", text_);
    const std::string_view contents = text_.substr(at_ + 1, end - at_ - 1);
    at_ = end + 1;
    return contents;
}

std::int32_t Scanner::take_decimal() {
    if (!is_digit(peek()))
        reject("a decimal number");
    const std::string_view digits = take_while(is_digit);
    if (const auto value = number_in_radix(digits, 10))
        return *value;
    throw fault(Message::invalid_self_defining_term, "{} does not fit in a word", digits);
}

std::optional<std::int32_t> Scanner::take_self_defining_term() {
    const char type = peek();
    if (is_digit(type))
        return take_decimal();
    if (!starts_quoted_term(rest()))
        return std::nullopt;
    const std::size_t start = at_++;
    if (const auto value = quoted_term_value(type, take_quoted()))
        return value;
    throw fault(Message::invalid_self_defining_term, "{} is not a valid self-defining term", since(start))
        .with_hint("a term holds up to 4 characters, 8 hexadecimal digits or 32 binary digits");
}

void Scanner::expect(char character) {
    if (take(character))
        return;
    if (character == ')' && at_end())
        throw fault(Message::unpaired_parenthesis, "no closing parenthesis in {}", text_);
    reject(fmt::format("'{}'", character));
}

void Scanner::expect_operand() {
    if (text_.empty())
        throw fault(Message::too_few_operands, "the operands are missing");
    if (at_end())
        throw fault(Message::too_few_operands, "too few operands in {}", text_);
    expect(',');
}

void Scanner::expect_end() const {
    if (peek() == ',')
        throw fault(Message::too_many_operands, "too many operands in {}", text_);
    if (!at_end())
        throw fault(Message::syntax, "unexpected {} after {}", rest(), since(0));
}

void Scanner::reject(std::string_view expected) const {
    if (text_.empty())
        throw fault(Message::too_few_operands, "an operand is missing: expected {}", expected);
    if (at_end())
        throw fault(Message::syntax, "expected {} after {}", expected, text_)
            .with_hint("the first blank ends the operands");
    if (at_ == 0)
        throw fault(Message::syntax, "expected {}, not {}", expected, text_);
    throw fault(Message::syntax, "expected {} after {}, not {}", expected, since(0), rest());
}

Name to_name(std::string_view text) {
    if (const auto name = Name::parse(text))
        return *name;
    if (text.size() > Name::longest && std::all_of(text.begin(), text.end(), is_alphanumeric))
        throw fault(Message::symbol_too_long, "symbol {} is longer than {} characters", text, Name::longest);
    throw fault(Message::invalid_name, "{} is not a valid symbol", text)
        .with_hint("a symbol is a letter, $, # or @, and up to seven more of those or digits");
}

std::optional<std::int32_t> self_defining_value(std::string_view text) {
    if (!starts_quoted_term(text))
        return number_in_radix(text, 10);
    if (string_end(text, 1) != text.size())
        return std::nullopt;
    return quoted_term_value(capital(text.front()), text.substr(2, text.size() - 3));
}

std::size_t step_over(std::string_view text, std::size_t at) {
    return text[at] != '\'' || is_attribute_quote(text, at) ? at + 1 : string_end(text, at);
}

std::size_t closing_parenthesis(std::string_view text, std::size_t at) {
    for (int depth = 0; at < text.size(); at = step_over(text, at)) {
        if (text[at] == '(')
            ++depth;
        else if (text[at] == ')' && --depth == 0)
            return at;
    }
    return nowhere;
}

std::vector<std::string_view> split_operands(std::string_view text) {
    std::vector<std::string_view> operands;
    std::size_t start = 0;
    int depth = 0;
    for (std::size_t at = 0; at < text.size(); at = step_over(text, at)) {
        if (text[at] == '(') {
            ++depth;
        } else if (text[at] == ')') {
            --depth;
        } else if (text[at] == ',' && depth == 0) {
            operands.push_back(text.substr(start, at - start));
            start = at + 1;
        }
    }
    operands.push_back(text.substr(start));
    return operands;
}

void check_pairing(std::string_view text) {
    std::size_t at = 0;
    int depth = 0;
    for (; at < text.size() && depth >= 0; at = step_over(text, at))
        depth += static_cast<int>(text[at] == '(') - static_cast<int>(text[at] == ')');
    if (at > text.size())
        throw fault(Message::unpaired_quote, "no closing apostrophe in {}", text);
    if (depth != 0)
        throw fault(Message::unpaired_parenthesis, "unpaired parenthesis in {}", text);
}

std::string unquote(std::string_view quoted, LoneAmpersand rule) {
    std::string text;
    for (std::size_t at = 0; at < quoted.size(); ++at) {
        const char character = quoted[at];
        text += character;
        if (character != '\'' && character != '&')
            continue;
        if (at + 1 < quoted.size() && quoted[at + 1] == character)
            ++at;
        else if (rule == LoneAmpersand::refused)
            throw fault(Message::unpaired_ampersand, "unpaired ampersand in '{}'", quoted);
    }
    return text;
}

} // namespace deckhand::assembler
