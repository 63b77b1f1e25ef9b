#include "programs/linker/statement.hpp"

#include "cpu/address.hpp"
#include "formats/number.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::linker {
namespace {

constexpr std::size_t statement_columns = 71;
constexpr std::size_t longest_name = 8;

/// A cursor over an operand field. Throws BadStatement.
class Operands {
public:
    explicit Operands(std::string_view text) : rest_(text) {}

    bool empty() const { return rest_.empty(); }
    bool at(char delimiter) const { return rest_.starts_with(delimiter); }

    bool accept(char delimiter) {
        const bool found = at(delimiter);
        rest_.remove_prefix(found ? 1 : 0);
        return found;
    }

    void expect(char delimiter) {
        if (!accept(delimiter))
            throw BadStatement{message::delimiter, fmt::format("'{}' is missing", delimiter)};
    }

    void expect_end() const {
        if (!empty())
            throw BadStatement{message::delimiter, fmt::format("'{}' is not expected here", rest_)};
    }

    std::string_view word(std::string_view what) {
        const auto text = rest_.substr(0, rest_.find_first_of(",()+-"));
        if (text.empty())
            throw BadStatement{message::missing_operand, fmt::format("{} is missing", what)};
        rest_.remove_prefix(text.size());
        return text;
    }

    std::string name(std::string_view what) {
        const auto text = word(what);
        if (text.size() > longest_name)
            throw BadStatement{message::long_name, fmt::format("the name {} is too long", text)};
        return std::string(text);
    }

    /// 4096, 4K or X'1000'.
    std::int32_t number() {
        const auto text = word("a number");
        const bool hexadecimal = text.size() > 2 && text.starts_with("X'") && text.ends_with('\'');
        const bool in_kilobytes = text.ends_with('K');
        const auto digits = hexadecimal ? text.substr(2, text.size() - 3)
                                        : text.substr(0, text.size() - (in_kilobytes ? 1 : 0));
        const std::uint32_t unit = in_kilobytes ? formats::kilobyte : 1;
        const auto value = formats::parse_number(digits, hexadecimal ? 16 : 10);
        if (!value || *value >= cpu::Address::space / unit)
            throw BadStatement{message::number, fmt::format("{} is not a 24-bit number", text)};
        return static_cast<std::int32_t>(*value * unit);
    }

private:
    std::string_view rest_;
};

PhaseOrigin parse_origin(Operands& operands) {
    using Base = PhaseOrigin::Base;
    PhaseOrigin origin{.base = Base::zero};
    if (!operands.at('+') && !operands.at('-')) {
        const std::string name = operands.name("the phase's origin");
        if (operands.accept('(')) {
            origin = {Base::symbol, name, operands.name("the qualifying phase")};
            operands.expect(')');
        } else if (name == "ROOT") {
            return {Base::root};
        } else if (name == "S") {
            origin = {Base::start};
        } else if (name == "*") {
            origin = {Base::previous};
        } else if (name == "F" && operands.at('+')) {
            origin = {Base::foreground};
        } else {
            origin = {Base::symbol, name};
        }
    }
    if (operands.accept('+'))
        origin.offset = operands.number();
    else if (operands.accept('-'))
        origin.offset = -operands.number();
    return origin;
}

Statement parse_phase(Operands& operands) {
    PhaseStatement phase{.name = operands.name("the phase's name")};
    if (phase.name.starts_with('*'))
        throw BadStatement{message::phase_name, fmt::format("{} cannot be a phase's name", phase.name)};
    if (!operands.empty())
        operands.expect(',');
    phase.origin = parse_origin(operands);
    while (operands.accept(',')) {
        const auto option = operands.word("an option");
        if (option == "NOAUTO")
            phase.autolink = false;
        else if (option == "PBDY")
            phase.page_boundary = true;
        else if (option == "SVA")
            phase.shared = true;
        else
            throw BadStatement{message::phase_option, fmt::format("{} is not a PHASE option", option)};
    }
    return phase;
}

Statement parse_include(Operands& operands) {
    IncludeStatement include;
    if (!operands.at(','))
        include.module = operands.name("the module's name");
    if (operands.accept(',')) {
        operands.expect('(');
        do
            include.sections.push_back(operands.name("a section's name"));
        while (operands.accept(','));
        operands.expect(')');
    }
    return include;
}

Statement parse_entry(Operands& operands) {
    return EntryStatement{operands.empty() ? "" : operands.name("the entry point")};
}

Statement parse_action(Operands& operands) {
    ActionStatement action;
    do
        action.options.emplace_back(operands.word("an option"));
    while (operands.accept(','));
    return action;
}

Statement parse_catalog(Operands& operands) {
    operands = Operands("");
    return CatalogStatement{};
}

struct Operation {
    std::string_view name;
    Statement (*parse)(Operands&);
};

constexpr std::array operations = {
    Operation{"ACTION", parse_action},   Operation{"CATALR", parse_catalog}, Operation{"ENTRY", parse_entry},
    Operation{"INCLUDE", parse_include}, Operation{"PHASE", parse_phase},
};

/// The next field between blanks that starts by column 71; `column` moves past it.
std::string_view next_field(std::string_view text, std::size_t& column) {
    const std::size_t start = text.find_first_not_of(' ', column);
    if (start >= statement_columns)
        return {};
    column = text.find(' ', start);
    if (column > statement_columns)
        throw BadStatement{message::past_column_71, "the statement runs past column 71"};
    return text.substr(start, column - start);
}

} // namespace

bool is_blank_card(const formats::Card& card) {
    return std::ranges::all_of(ByteView(card.image).first(statement_columns),
                               [](Byte column) { return column == formats::ebcdic_blank; });
}

Statement parse_statement(const formats::Card& card) try {
    const std::string text = formats::to_upper(formats::from_ebcdic(card.image));
    if (text.front() != ' ')
        return BadStatement{message::card_type, "this is neither a control statement nor an object card"};
    std::size_t column = 0;
    const auto name = next_field(text, column);
    const auto* operation = std::ranges::find(operations, name, &Operation::name);
    if (operation == operations.end())
        return BadStatement{message::operation, fmt::format("{} is not a linkage editor statement", name)};
    Operands operands(next_field(text, column));
    Statement statement = operation->parse(operands);
    operands.expect_end();
    return statement;
} catch (const BadStatement& bad) {
    return bad;
}

} // namespace deckhand::linker
