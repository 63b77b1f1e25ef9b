// Names to definitions: common areas, external references and entry points.
#include "programs/linker/context.hpp"

#include <fmt/core.h>

namespace deckhand::linker {
namespace {

/// All the references to one name that nothing defines.
struct UndefinedName {
    const Reference* spokesman; ///< The first that an address constant needs; failing that, a strong one.
    std::size_t constants = 0;
};

void report_undefined(Context& context, const UndefinedName& undefined) {
    const Reference& reference = *undefined.spokesman;
    context.findings.undefined.push_back(&reference);
    context.findings.unresolved_constants += undefined.constants;
    if (reference.kind == Reference::Kind::weak)
        return;
    const std::string name = reference.name.empty() ? "an unnamed section" : reference.name;
    const bool omitted = reference.kind == Reference::Kind::omitted;
    context.log.report(undefined.constants > 0 ? message::unresolved : message::unused_external,
                       reference.origin,
                       omitted ? fmt::format("{} is referred to, but no INCLUDE lists it", name)
                               : fmt::format("the external name {} is not defined", name));
}

std::optional<cpu::Address> locate_transfer(Context& context, const Transfer& transfer, PhaseNumber phase) {
    if (transfer.base && transfer.base->definition)
        return context.address_of(*transfer.base->definition) + transfer.address - transfer.base->assembled;
    if (const Definition* definition = context.dictionary.find(transfer.name, phase))
        return context.address_of(*definition);
    context.findings.invalid_transfer = true;
    context.log.report(message::transfer_label, transfer.origin,
                       fmt::format("the entry point {} is not defined",
                                   transfer.base ? transfer.base->name : transfer.name));
    return std::nullopt;
}

} // namespace

/// A control section with the name of a common area is that area, with initial values: FORTRAN's BLOCK DATA.
void match_commons(Context& context) {
    for (Definition& common : context.dictionary.definitions()) {
        if (common.kind != Definition::Kind::common)
            continue;
        const Definition* namesake = context.dictionary.find(common.name, common.phase);
        if (!namesake)
            continue;
        if (namesake->kind == Definition::Kind::label)
            context.log.report(message::common_is_entry, common.origin,
                               fmt::format("{} names both a common area and an entry", common.name));
        else if (namesake->length < common.length)
            context.log.report(message::short_section, namesake->origin,
                               fmt::format("section {} has {} bytes, but the common area of that name has {}",
                                           common.name, namesake->length, common.length));
        else
            common.owner = namesake;
    }
}

void resolve_references(Context& context) {
    std::vector<UndefinedName> undefined;
    std::map<std::string, std::size_t> position;
    for (Reference& reference : context.references) {
        if (!reference.definition && !reference.name.empty()) {
            Definition* found = context.dictionary.find(reference.name, reference.phase);
            reference.definition = found ? found : context.dictionary.find_common(reference.name);
        }
        if (reference.definition) {
            reference.definition->referenced = true;
        } else if (reference.kind != Reference::Kind::omitted || reference.constants > 0) {
            const auto [entry, is_new] = position.emplace(reference.name, undefined.size());
            UndefinedName& name =
                is_new ? undefined.emplace_back(UndefinedName{&reference}) : undefined[entry->second];
            if (reference.kind == Reference::Kind::weak)
                continue;
            if (name.constants == 0)
                name.spokesman = &reference;
            name.constants += reference.constants;
        }
    }
    for (const UndefinedName& name : undefined)
        report_undefined(context, name);
}

/// The ENTRY statement, for the first phase only; else the first END card with an operand; else the origin.
void choose_entry_points(Context& context) {
    for (PhaseNumber number = 0; number < context.phases.size(); ++number) {
        Phase& phase = context.phases[number];
        std::optional<cpu::Address> entry;
        if (number == 0 && context.entry_statement)
            entry = locate_transfer(context, *context.entry_statement, number);
        if (!entry && phase.transfer)
            entry = locate_transfer(context, *phase.transfer, number);
        phase.entry = entry.value_or(phase.address);
    }
}

} // namespace deckhand::linker
