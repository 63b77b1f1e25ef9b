#include "programs/assembler/expression.hpp"

#include <utility>

namespace deckhand::assembler {
namespace {

/// As many as IBM allows terms. Without a limit, a chain of EQUs could double them at each step.
constexpr std::size_t most_relocations = 20;

std::int32_t in_word(std::int64_t result, const Scanner& scanner) {
    if (!std::in_range<std::int32_t>(result))
        throw fault(Message::overflow, "arithmetic overflow in {}", scanner.text());
    return static_cast<std::int32_t>(result);
}

void negate(Value& value, const Scanner& scanner) {
    value.offset = in_word(-std::int64_t{value.offset}, scanner);
    for (Relocation& relocation : value.relocations)
        relocation.negative = !relocation.negative;
}

void accumulate(Value& sum, const Value& term, bool subtract, const Scanner& scanner) {
    sum.offset = in_word(sum.offset + (subtract ? -1 : 1) * std::int64_t{term.offset}, scanner);
    for (const auto& [section, negative] : term.relocations) {
        const Relocation opposite{section, negative == subtract};
        const auto pair = std::find(sum.relocations.begin(), sum.relocations.end(), opposite);
        if (pair != sum.relocations.end())
            sum.relocations.erase(pair);
        else
            sum.relocations.push_back({section, !opposite.negative});
    }
    if (sum.relocations.size() > most_relocations)
        throw fault(Message::complex_relocation, "more than {} relocatable terms in {}", most_relocations,
                    scanner.text());
}

} // namespace

Value Evaluator::expression(Scanner& scanner) {
    Value sum = product(scanner);
    for (char sign = scanner.peek(); sign == '+' || sign == '-'; sign = scanner.peek()) {
        scanner.skip();
        accumulate(sum, product(scanner), sign == '-', scanner);
    }
    return sum;
}

Value Evaluator::product(Scanner& scanner) {
    const std::size_t start = scanner.position();
    Value left = signed_term(scanner);
    for (char sign = scanner.peek(); sign == '*' || sign == '/'; sign = scanner.peek()) {
        scanner.skip();
        const Value right = signed_term(scanner);
        if (!left.is_absolute() || !right.is_absolute())
            throw fault(Message::relocation, "{} multiplies or divides an address", scanner.since(start));
        const std::int64_t wide = left.offset;
        if (sign == '*')
            left.offset = in_word(wide * right.offset, scanner);
        else
            left.offset = right.offset == 0 ? 0 : in_word(wide / right.offset, scanner);
    }
    return left;
}

Value Evaluator::signed_term(Scanner& scanner) {
    bool negative = false;
    for (; scanner.peek() == '+' || scanner.peek() == '-'; scanner.skip())
        negative ^= scanner.peek() == '-';
    Value value = term(scanner);
    if (negative)
        negate(value, scanner);
    return value;
}

Value Evaluator::term(Scanner& scanner) {
    if (const auto number = scanner.take_self_defining_term())
        return {*number};
    if (scanner.take('*'))
        return location_counter();
    if (scanner.take('(')) {
        if (++depth_ > deepest_parentheses)
            throw fault(Message::too_many_parentheses, "more than {} levels of parentheses",
                        deepest_parentheses);
        Value value = expression(scanner);
        --depth_;
        scanner.expect(')');
        return value;
    }
    if (scanner.peek() == 'L' && scanner.peek(1) == '\'') {
        scanner.skip(2);
        const std::uint32_t length =
            scanner.take('*') ? location_length_ : symbol(scanner.take_symbol()).value.length;
        return {static_cast<std::int32_t>(length)};
    }
    if (scanner.peek() == '=')
        throw fault(Message::invalid_literal, "a literal cannot stand here: {}", scanner.rest());
    if (!is_letter(scanner.peek()))
        scanner.reject("a symbol or a number");
    const Name name = scanner.take_symbol();
    if (scanner.peek() == '\'')
        throw fault(Message::invalid_self_defining_term, "{}{} is not a valid term", name.text(),
                    scanner.rest())
            .with_hint("a term is decimal, X'..', B'..' or C'..'; a literal starts with '='");
    return symbol(name).value;
}

Value Evaluator::location_counter() const {
    if (!location_)
        throw fault(Message::relocation, "* has no value before the first section");
    return Value::at(*location_, location_length_);
}

/// A symbol in a literal is also referred to by each statement that uses the literal.
void Evaluator::record_reference(Symbol& symbol) {
    const Statement& statement = program_.current();
    symbol.references.push_back(statement.number);
    if (statement.operation.directive != Directive::literal)
        return;
    const std::vector<std::uint32_t>& users = statement.literals.front()->users;
    program_.spend(users.size());
    symbol.references.insert(symbol.references.end(), users.begin(), users.end());
}

const Symbol& Evaluator::symbol(Name name) {
    Symbol& symbol = program_.symbols[name];
    if (references_ == References::recorded)
        record_reference(symbol);
    if (symbol.is_defined())
        return symbol;
    if (symbols_ == Symbols::defined_so_far)
        throw fault(Message::not_yet_defined, "symbol {} is not defined before this statement", name.text());
    throw fault(Message::undefined_symbol, "undefined symbol {}", name.text());
}

std::int32_t Evaluator::absolute(Scanner& scanner, const Range& range) {
    const std::size_t start = scanner.position();
    const Value value = expression(scanner);
    const std::string_view text = scanner.since(start);
    if (!value.is_absolute())
        throw fault(Message::not_absolute, "{} {} is an address, not an absolute value", range.what, text);
    if (value.offset >= range.lowest && value.offset <= range.highest)
        return value.offset;
    const std::string number = std::to_string(value.offset);
    throw fault(range.message, "{} {}{} is not from {} to {}", range.what, text,
                text == number || text == "(" + number + ")" ? "" : " (" + number + ")", range.lowest,
                range.highest);
}

bool uses_location_counter(std::string_view expressions) {
    char previous = '(';
    for (std::size_t at = 0; at < expressions.size(); at = step_over(expressions, at)) {
        if (expressions.substr(at).starts_with("L'*"))
            return true;
        if (expressions[at] == '*' && std::string_view("(,+-*/").find(previous) != std::string_view::npos)
            return true;
        previous = expressions[at];
    }
    return false;
}

} // namespace deckhand::assembler
