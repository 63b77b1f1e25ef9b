#include "formats/pacer.hpp"
#include "programs/assembler/listing.hpp"

#include <algorithm>
#include <utility>

namespace deckhand::assembler {
namespace {

using formats::EsdType;

constexpr PartHeading esd_heading{"EXTERNAL SYMBOL DICTIONARY", 47, "SYMBOL   TYPE ID  ADDR  LENGTH LD ID",
                                  false};
constexpr PartHeading rld_heading{"RELOCATION DICTIONARY", 50, " POS.ID   REL.ID   FLAGS   ADDRESS", true,
                                  113};
constexpr PartHeading cross_reference_heading{"CROSS-REFERENCE", 46,
                                              "SYMBOL    LEN  VALUE  DEFN     REFERENCES"};
constexpr PartHeading literal_heading{"LITERAL CROSS-REFERENCE", 46, cross_reference_heading.columns};
constexpr PartHeading diagnostics_heading{"DIAGNOSTICS", 55, "STMT  ERROR CODE   MESSAGE"};

constexpr std::size_t definition_column = 10;
constexpr std::size_t first_reference_column = 31;
constexpr std::size_t reference_width = 6;
constexpr std::size_t message_column = 20;
constexpr std::size_t most_listed_findings = 1000;

std::string_view type_name(EsdType type) {
    switch (type) {
    case EsdType::sd: return "SD";
    case EsdType::ld: return "LD";
    case EsdType::er: return "ER";
    case EsdType::pc: return "PC";
    case EsdType::cm: return "CM";
    case EsdType::xd: return "XD";
    case EsdType::wx: break;
    }
    return "WX";
}

/// Two digits, or more to their left.
void put_id(PrintLine& line, std::size_t column, formats::EsdId id) {
    const std::string digits = fmt::format("{:02X}", id);
    line.put(column + 2 - digits.size(), digits);
}

std::string definition_text(std::uint32_t length, std::uint32_t address, std::uint32_t statement) {
    return fmt::format("{:05} {:06X} {:05}", length, address % address_space, statement);
}

/// In EBCDIC order: $, #, @, letters, digits.
std::uint64_t collating_key(Name name) {
    std::array<Byte, Name::longest> key{};
    formats::write_text(key, name.text());
    return read_big_endian<std::uint64_t>(key);
}

void list_references(PrintLine line, std::span<const std::uint32_t> references, Printer& printer) {
    std::size_t column = first_reference_column;
    for (const std::uint32_t reference : references) {
        const std::string digits = fmt::format("{:04}", reference);
        if (column + digits.size() > PrintLine::width + 1) {
            printer.print(line);
            line = {};
            column = first_reference_column;
        }
        line.put(column, digits);
        column += std::max(reference_width, digits.size() + 1);
    }
    printer.print(line);
}

void list_finding(std::uint32_t statement, const Fault& fault, Printer& printer) {
    // The text of an MNOTE is in the listing already, unless there is none.
    std::string text = fault.message == Message::mnote ? "MNOTE: " + fault.text : fault.text;
    std::transform(text.begin(), text.end(), text.begin(), capital);
    PrintLine line;
    if (statement != 0)
        line.put_number_ending(5, statement);
    printer.print(
        line.put(8, fmt::format("IFO{:03}", static_cast<int>(fault.message))).put(message_column, text));
}

} // namespace

void list_external_symbols(const Program& program, Printer& printer) {
    printer.begin_part(esd_heading);
    for (const formats::EsdItem& item : program.module.symbols) {
        PrintLine line;
        line.put(1, item.name).put(11, type_name(item.type));
        put_id(line, item.type == EsdType::ld ? 33 : 15, item.id);
        if (item.type != EsdType::er && item.type != EsdType::wx)
            line.put_hex(18, 6, item.type == EsdType::xd ? item.alignment : item.address);
        if (item.type != EsdType::er && item.type != EsdType::wx && item.type != EsdType::ld)
            line.put_hex(25, 6, item.length);
        printer.print(line);
    }
}

void list_relocations(const Program& program, Printer& printer) {
    printer.begin_part(rld_heading);
    for (const formats::RldItem& item : program.module.relocations) {
        PrintLine line;
        put_id(line, 4, item.section);
        put_id(line, 13, item.target);
        printer.print(line.put_hex(21, 2, item.flags()).put_hex(28, 6, item.address));
    }
}

void list_cross_reference(const Program& program, Printer& printer) {
    printer.begin_part(cross_reference_heading);
    NameMap<std::vector<std::uint32_t>> references;
    formats::Pacer pacer(program.options.poll);
    for (const auto& [symbol, statement] : program.symbols.references) {
        pacer.step();
        references[symbol->name].push_back(statement);
    }
    std::vector<std::pair<std::uint64_t, const Symbol*>> sorted;
    for (const Symbol& symbol : program.symbols.all()) {
        pacer.step();
        if (references.contains(symbol.name) ||
            (symbol.is_defined() && !program.options.short_cross_reference))
            sorted.emplace_back(collating_key(symbol.name), &symbol);
    }
    std::ranges::sort(sorted);

    for (const auto& [key, symbol] : sorted) {
        PrintLine line;
        line.put(1, symbol->name.text());
        line.put(definition_column,
                 symbol->is_defined() ? definition_text(symbol->value.length,
                                                        program.address_of(symbol->value), symbol->definition)
                                      : "****UNDEFINED*****");
        std::vector<std::uint32_t>& statements = references[symbol->name];
        std::ranges::sort(statements);
        list_references(line, statements, printer);
    }
}

void list_literals(const Program& program, Printer& printer) {
    printer.begin_part(literal_heading);
    for (const Statement& statement : program.statements) {
        if (statement.directive != Directive::literal)
            continue;
        const Literal& literal = *program.notes_on(statement).literals.front();
        PrintLine line;
        line.put(1, literal.text);
        if (literal.text.size() > Name::longest)
            printer.print(std::exchange(line, {}));
        line.put(definition_column,
                 definition_text(literal.length, program.address_of(literal.location), statement.number));
        list_references(line, literal.users, printer);
    }
}

void list_diagnostics(const Program& program, Printer& printer) {
    printer.begin_part(diagnostics_heading);
    std::size_t flagged = 0;
    std::size_t findings = 0;
    for (const Statement& statement : program.statements) {
        const Notes& notes = program.notes_on(statement);
        flagged += notes.is_flagged() ? 1U : 0U;
        for (const Finding& finding : notes.findings)
            if (++findings <= most_listed_findings || finding.fault.severity == fatal_severity)
                list_finding(statement.number, finding.fault, printer);
    }
    if (findings > most_listed_findings)
        printer.print(PrintLine().put(message_column, fmt::format("{} MESSAGES IN ALL", findings)));

    const std::string count = flagged == 0 ? "NO" : fmt::format("{:5}", flagged);
    printer.print_closing(PrintLine().put(1, count + " STATEMENTS FLAGGED IN THIS ASSEMBLY"));
}

} // namespace deckhand::assembler
