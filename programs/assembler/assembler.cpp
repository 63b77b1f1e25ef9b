#include "programs/assembler/assembler.hpp"

#include "formats/host_text.hpp"
#include "programs/assembler/edit.hpp"
#include "programs/assembler/listing.hpp"
#include "programs/assembler/passes.hpp"

#include <limits>

namespace deckhand::assembler {
namespace {

constexpr std::size_t most_diagnostics = 100;
constexpr std::size_t longest_message = 300;

void edit_and_generate(Program& program, std::span<const formats::Card> source) {
    Dictionary dictionary;
    generate(program, dictionary, edit(program, dictionary, source));
}

formats::Listing list(Program& program) {
    Printer printer(program);
    if (program.options.list) {
        list_external_symbols(program, printer);
        list_statements(program, printer);
        list_relocations(program, printer);
        if (program.options.cross_reference)
            list_cross_reference(program, printer);
    }
    list_diagnostics(program, printer);
    return printer.take();
}

/// Leaves only what has been flagged so far, and the reason.
formats::Listing abandon(Program& program, Fault reason) {
    std::uint32_t number = 0;
    for (Statement& statement : program.statements)
        statement.number = ++number;
    program.statements.emplace_back().findings.push_back({std::move(reason), program.provenance()});
    program.limits = {.steps = std::numeric_limits<std::uint64_t>::max()};
    Printer printer(program);
    list_diagnostics(program, printer);
    return printer.take();
}

std::string macro_context(const Provenance& provenance) {
    if (provenance.macro.empty())
        return {};
    if (provenance.model == nullptr)
        return fmt::format(" (in macro {})", provenance.macro.text());
    const formats::Origin& origin = provenance.model->origin;
    // The inside of a built-in macro is nothing that the user can open.
    if (!origin.file)
        return {};
    return fmt::format(" (in macro {}, {}:{})", provenance.macro.text(), formats::quotable(*origin.file),
                       origin.line);
}

formats::Diagnostic to_diagnostic(const Finding& finding) {
    const auto& [fault, provenance] = finding;
    formats::Diagnostic diagnostic{
        .severity = fault.severity > warning_severity ? formats::Severity::error : formats::Severity::warning,
        .message =
            fault.text.size() > longest_message ? fault.text.substr(0, longest_message) + "..." : fault.text,
        .hint = fault.hint};
    diagnostic.message += macro_context(provenance);
    if (provenance.card != nullptr) {
        diagnostic.origin = provenance.card->origin;
        diagnostic.card = provenance.card->text();
    }
    return diagnostic;
}

/// Past the cap, a fault is still reported if it is graver than all before it.
void report(const Program& program, Assembly& assembly) {
    std::size_t unreported = 0;
    for (const Statement& statement : program.statements) {
        for (const Finding& finding : statement.findings) {
            if (assembly.diagnostics.size() < most_diagnostics || finding.fault.severity > assembly.severity)
                assembly.diagnostics.push_back(to_diagnostic(finding));
            else
                ++unreported;
            assembly.severity = std::max(assembly.severity, finding.fault.severity);
        }
    }
    if (unreported != 0)
        assembly.diagnostics.push_back({.severity = formats::Severity::note,
                                        .origin = assembly.diagnostics.back().origin.at_line(0),
                                        .message = fmt::format("{} more faults are not shown", unreported)});
}

} // namespace

Assembly assemble(std::span<const formats::Card> source, const Options& options) {
    Program program(options);
    Assembly assembly;
    try {
        edit_and_generate(program, source);
        resolve(program);
        emit(program);
        assembly.listing = list(program);
        assembly.object = punch_deck(program);
    } catch (Abandonment& abandonment) {
        assembly.listing = abandon(program, std::move(abandonment.fault));
    }
    report(program, assembly);
    return assembly;
}

} // namespace deckhand::assembler
