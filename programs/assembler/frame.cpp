#include "programs/assembler/frame.hpp"

#include "programs/assembler/scanner.hpp"

#include <utility>

namespace deckhand::assembler {
namespace {

/// What one element of a SET symbol counts for, in steps: its size in words.
constexpr std::size_t element_cost = sizeof(SetValue) / sizeof(std::uint32_t);

void check_text_length(std::size_t length, std::size_t longest) {
    if (length > longest)
        throw fault(Message::text_too_long, "generated text is longer than {} characters", longest);
}

/// The shorter string is always the lower; strings of one length collate in EBCDIC.
Outcome collate(std::string_view left, std::string_view right) {
    if (left.size() != right.size())
        return left.size() < right.size() ? low : high;
    const auto [in_left, in_right] = std::mismatch(left.begin(), left.end(), right.begin());
    if (in_left == left.end())
        return equal;
    return formats::to_ebcdic(*in_left) < formats::to_ebcdic(*in_right) ? low : high;
}

} // namespace

SetSymbol& Frame::storage(const Variable& variable) {
    if (variable.kind == Variable::Kind::local)
        return locals_[variable.slot];
    // A library macro may have declared more since the last time.
    if (variable.slot >= environment_.globals.size())
        environment_.globals.resize(variable.slot + 1);
    return environment_.globals[variable.slot];
}

std::size_t Frame::subscript(const Term& term, std::size_t which, std::int32_t lowest) {
    const std::int32_t value = number(term.operands[which]);
    if (value < lowest)
        throw fault(Message::subscript_too_low, "subscript {} of &{} is below {}", value,
                    term.variable.name.text(), lowest);
    return static_cast<std::size_t>(value);
}

std::size_t Frame::element_index(const Term& term) {
    if (term.operands.empty())
        return 0;
    const std::size_t position = subscript(term, 0, 1);
    if (position > term.variable.dimension)
        throw fault(Message::subscript_too_high, "subscript {} of &{} is above its dimension, {}", position,
                    term.variable.name.text(), term.variable.dimension);
    return position - 1;
}

const SetValue& Frame::element(const Term& term) {
    const std::size_t index = element_index(term);
    const SetSymbol& symbol = storage(term.variable);
    return index < symbol.size() ? symbol[index] : unset_;
}

std::string_view Frame::operand(const Term& term) {
    std::string_view value;
    std::size_t level = 0;
    if (term.variable.kind == Variable::Kind::parameter)
        value = arguments_.parameters[term.variable.slot];
    else if (const std::size_t position = subscript(term, level++, 0); position < arguments_.syslist.size())
        value = arguments_.syslist[position];
    for (; level < term.operands.size(); ++level) {
        environment_.program.spend(value.size());
        const std::size_t position = subscript(term, level, 1);
        const std::vector<std::string_view> elements = sublist_of(value);
        value = position <= elements.size() ? elements[position - 1] : std::string_view();
    }
    return value;
}

void Frame::assign(const Term& target, const Term& value) {
    SetValue result;
    switch (target.variable.type) {
    case SetType::arithmetic: result.number = number(value); break;
    case SetType::binary: result.number = static_cast<std::int32_t>(number(value) != 0); break;
    case SetType::character: result.text = text(value); break;
    }
    const std::size_t index = element_index(target);
    SetSymbol& symbol = storage(target.variable);
    if (index >= symbol.size()) {
        environment_.program.spend((index - symbol.size()) * element_cost);
        symbol.resize(index + 1);
    }
    symbol[index] = std::move(result);
}

std::string Frame::text(const Term& term, std::size_t longest) {
    std::string result;
    append(term, result);
    environment_.program.spend_on_text(result.size());
    check_text_length(result.size(), longest);
    return result;
}

void Frame::append(const Term& term, std::string& text) {
    environment_.program.spend(1);
    switch (term.op) {
    case Operator::variable: append_variable(term, text); break;
    case Operator::substring: append_substring(term, text); break;
    case Operator::repeat: append_repetition(term, text); break;
    case Operator::type_attribute:
        text += environment_.look_ahead.attributes_of(long_text(term.operands[0])).type;
        break;
    case Operator::concatenate:
        for (const Term& piece : term.operands)
            append(piece, text);
        break;
    default: text += term.text;
    }
}

void Frame::append_variable(const Term& term, std::string& text) {
    using enum Variable::Kind;
    const Options& options = environment_.program.options;
    switch (term.variable.kind) {
    case parameter:
    case syslist: text += operand(term); break;
    case sysndx: text += fmt::format("{:04}", arguments_.sysndx); break;
    case sysect: text += arguments_.sysect; break;
    case sysparm: text += options.sysparm; break;
    case sysdate: text += options.date; break;
    case systime: text += options.time; break;
    case local:
    case global:
        // A number is substituted without its sign.
        if (term.variable.type == SetType::character)
            text += element(term).text;
        else
            text += std::to_string(std::abs(std::int64_t{element(term).number}));
        break;
    }
}

void Frame::append_substring(const Term& term, std::string& text) {
    const std::string whole = long_text(term.operands[0]);
    const std::int32_t start = number(term.operands[1]);
    const std::int32_t length = number(term.operands[2]);
    if (start < 1)
        throw fault(Message::invalid_substring_start, "a substring of '{}' cannot start at {}", whole, start);
    if (length < 0)
        environment_.program.flag(fault(Message::invalid_substring_length,
                                        "a substring of '{}' cannot have length {}", whole, length));
    else if (std::cmp_less_equal(start, whole.size()))
        text.append(whole, static_cast<std::size_t>(start - 1), static_cast<std::size_t>(length));
}

void Frame::append_repetition(const Term& term, std::string& text) {
    const std::int32_t count = number(term.operands[0]);
    const std::string once = long_text(term.operands[1]);
    if (count < 0)
        throw fault(Message::negative_repetition, "'{}' cannot be repeated {} times", once, count);
    const std::size_t end = text.size() + once.size() * static_cast<std::size_t>(count);
    check_text_length(end, longest_generated_field);
    while (text.size() < end)
        text += once;
}

std::int32_t Frame::number(const Term& term) {
    using enum Operator;
    environment_.program.spend(1);
    const std::vector<Term>& operands = term.operands;
    switch (term.op) {
    case variable: return variable_number(term);
    case length_attribute:
    case scale_attribute:
    case integer_attribute: return symbol_attribute(term);
    case count_attribute: return static_cast<std::int32_t>(long_text(operands[0]).size());
    case number_attribute: return count_operands(operands[0]);
    case add:
    case subtract:
    case multiply:
    case divide: return arithmetic(term);
    case compare_numbers:
    case compare_text: return compare(term);
    case logical_not: return this->number(operands[0]) == 0;
    case logical_and: return this->number(operands[0]) != 0 && this->number(operands[1]) != 0;
    case logical_or: return this->number(operands[0]) != 0 || this->number(operands[1]) != 0;
    default: return term.number;
    }
}

std::int32_t Frame::variable_number(const Term& term) {
    if (term.variable.type != SetType::character)
        return element(term).number;
    const std::string value = long_text(term);
    if (value.empty())
        return 0;
    if (const auto result = self_defining_value(value))
        return *result;
    throw fault(Message::not_arithmetic, "&{} is '{}', which is not a number", term.variable.name.text(),
                value);
}

std::int32_t Frame::arithmetic(const Term& term) {
    const std::int64_t left = number(term.operands[0]);
    const std::int64_t right = number(term.operands[1]);
    std::int64_t result = 0;
    switch (term.op) {
    case Operator::add: result = left + right; break;
    case Operator::subtract: result = left - right; break;
    case Operator::multiply: result = left * right; break;
    default: result = right == 0 ? 0 : left / right;
    }
    if (!std::in_range<std::int32_t>(result))
        throw fault(Message::set_overflow, "the result {} does not fit in a word", result);
    return static_cast<std::int32_t>(result);
}

std::int32_t Frame::compare(const Term& term) {
    Outcome outcome = equal;
    if (term.op == Operator::compare_text) {
        const std::string left = long_text(term.operands[0]);
        outcome = collate(left, long_text(term.operands[1]));
    } else {
        const std::int32_t left = number(term.operands[0]);
        if (const std::int32_t right = number(term.operands[1]); left != right)
            outcome = left < right ? low : high;
    }
    return (outcome & term.number) != 0;
}

std::int32_t Frame::count_operands(const Term& subject) {
    if (subject.variable.kind == Variable::Kind::syslist && subject.operands.empty())
        return static_cast<std::int32_t>(arguments_.syslist.size() - 1);
    const std::string_view value = operand(subject);
    environment_.program.spend(value.size());
    return static_cast<std::int32_t>(sublist_of(value).size());
}

std::int32_t Frame::symbol_attribute(const Term& term) {
    const std::string subject = long_text(term.operands[0]);
    const Attributes attributes = environment_.look_ahead.attributes_of(subject);
    const auto known = [&](std::optional<std::int32_t> value, Message message, std::string_view what,
                           std::int32_t assumed) {
        if (!value)
            environment_.program.flag(fault(message, "the {} attribute of '{}' is not known; {} is assumed",
                                            what, subject, assumed));
        return value.value_or(assumed);
    };
    switch (term.op) {
    case Operator::length_attribute:
        return known(attributes.length, Message::no_length_attribute, "length", 1);
    case Operator::scale_attribute: return known(attributes.scale, Message::no_scale_attribute, "scale", 0);
    default: return known(attributes.integer, Message::no_integer_attribute, "integer", 0);
    }
}

} // namespace deckhand::assembler
