#include "programs/assembler/listing.hpp"

#include <algorithm>

namespace deckhand::assembler {
namespace {

using formats::EsdType;

constexpr PartHeading esd_heading{"EXTERNAL SYMBOL DICTIONARY", 47, "SYMBOL   TYPE ID  ADDR  LENGTH LD ID",
                                  false};
constexpr PartHeading rld_heading{"RELOCATION DICTIONARY", 50, " POS.ID   REL.ID   FLAGS   ADDRESS", true,
                                  113};
constexpr PartHeading cross_reference_heading{"CROSS-REFERENCE", 46,
                                              "SYMBOL    LEN  VALUE  DEFN     REFERENCES"};
constexpr PartHeading diagnostics_heading{"DIAGNOSTICS", 55, "STMT  ERROR CODE   MESSAGE"};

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

void list_symbol(const std::string& name, const Symbol& symbol, const Program& program, Printer& printer) {
    PrintLine line;
    line.put(1, name);
    if (symbol.is_defined())
        line.put(10, fmt::format("{:05} {:06X} {:05}", symbol.value.length,
                                 program.address_of(symbol.value) % address_space, symbol.definition));
    else
        line.put(10, "****UNDEFINED*****");

    std::vector<std::uint32_t> references = symbol.references;
    std::sort(references.begin(), references.end());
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
    // In EBCDIC order: $, #, @, letters, digits.
    std::vector<std::pair<std::uint64_t, const std::pair<const Name, Symbol>*>> sorted;
    for (const auto& entry : program.symbols) {
        if (!entry.second.is_defined() && entry.second.references.empty())
            continue;
        std::array<Byte, Name::longest> key{};
        formats::write_text(key, entry.first.text());
        sorted.emplace_back(read_big_endian<std::uint64_t>(key), &entry);
    }
    std::sort(sorted.begin(), sorted.end());
    for (const auto& [key, entry] : sorted)
        list_symbol(entry->first.text(), entry->second, program, printer);
}

void list_diagnostics(const Program& program, Printer& printer) {
    printer.begin_part(diagnostics_heading);
    std::size_t flagged = 0;
    std::size_t findings = 0;
    for (const Statement& statement : program.statements) {
        flagged += statement.is_flagged() ? 1U : 0U;
        for (const Finding& finding : statement.findings)
            if (++findings <= most_listed_findings || finding.fault.severity == fatal_severity)
                list_finding(statement.number, finding.fault, printer);
    }
    if (findings > most_listed_findings)
        printer.print(PrintLine().put(message_column, fmt::format("{} MESSAGES IN ALL", findings)));

    const std::string count = flagged == 0 ? "NO" : fmt::format("{:5}", flagged);
    printer.print_closing(PrintLine().put(1, count + " STATEMENTS FLAGGED IN THIS ASSEMBLY"));
}

} // namespace deckhand::assembler
