#include "programs/assembler/sections.hpp"

#include <limits>

namespace deckhand::assembler {
namespace {

using formats::EsdType;

EsdType esd_type(const Section& section) {
    switch (section.kind) {
    case SectionKind::control: return section.name.empty() ? EsdType::pc : EsdType::sd;
    case SectionKind::common: return EsdType::cm;
    case SectionKind::external: return EsdType::er;
    case SectionKind::weak_external: return EsdType::wx;
    default: return EsdType::xd;
    }
}

formats::Origin origin_of(const formats::Card* card) {
    return card == nullptr ? formats::Origin() : card->origin;
}

} // namespace

formats::EsdItem esd_item(const Section& section) {
    const EsdType type = esd_type(section);
    return {.type = type,
            .name = section.name.text(),
            .id = section.esd_id,
            .address = section.origin,
            .length = section.length,
            .alignment = static_cast<Byte>(type == EsdType::xd ? section.alignment - 1 : 0),
            .origin = origin_of(section.card)};
}

bool define_symbol(Program& program, Name name, Value value) {
    Symbol& symbol = program.symbols[name];
    if (symbol.is_defined()) {
        program.flag(fault(Message::duplicate_symbol, "symbol {} is already defined, in statement {}",
                           name.text(), symbol.definition));
        return false;
    }
    symbol.value = std::move(value);
    symbol.definition = program.current().number;
    return true;
}

SectionId Sections::add(SectionKind kind, Name name) {
    const auto id = static_cast<SectionId>(program_.sections.size());
    Program::check_limit(id + 1, std::numeric_limits<std::int16_t>::max(), "sections and external symbols");
    Section& section = program_.sections.emplace_back(Section{kind, name, program_.provenance().card});
    if (kind != SectionKind::dummy)
        section.esd_id = ++program_.last_esd_id;
    program_.externals.push_back({.section = id, .statement = &program_.current()});
    return id;
}

void Sections::enter(SectionKind kind, Name name) {
    NameMap<SectionId>& known = resumable_.at(static_cast<std::size_t>(kind));
    if (const auto found = known.find(name); found != known.end()) {
        current_ = found->second;
        if (!name.empty())
            program_.symbols[name].references.push_back(program_.current().number);
        return;
    }
    current_ = known[name] = add(kind, name);
    if (kind == SectionKind::control && !first_)
        first_ = current_;
    if (!name.empty())
        define_symbol(program_, name, Value::at(here(), 1));
}

void Sections::start(Name name, std::uint32_t origin) {
    const bool is_first = !first_;
    enter(SectionKind::control, name);
    if (!is_first)
        throw fault(Message::too_late, "START must begin the first control section")
            .with_hint("any instruction, constant, EQU or USING before it begins private code");
    program_.sections[*first_].origin = round_up(origin, doubleword);
}

void Sections::enter_end_of_first() {
    if (!first_)
        enter(SectionKind::control, {});
    current_ = first_;
    move_to(program_.sections[*first_].length);
}

Location Sections::here() {
    if (!current_)
        enter(SectionKind::control, {});
    return {*current_, program_.sections[*current_].counter};
}

void Sections::move_to(std::uint64_t offset) {
    Section& section = program_.sections[here().section];
    if (offset >= address_space)
        throw fault(Message::location_overflow, "the location counter would pass X'FFFFFF'");
    section.counter = static_cast<std::uint32_t>(offset);
    section.length = std::max(section.length, section.counter);
}

Section& Sections::declare(SectionKind kind, Name name) {
    const SectionId id = add(kind, name);
    define_symbol(program_, name, Value::at({id}, 1));
    return program_.sections[id];
}

void Sections::declare_called(Name name) {
    if (program_.called.contains(name))
        return;
    // A name that EXTRN or WXTRN has declared keeps its item.
    if (const auto symbol = program_.symbols.find(name); symbol != program_.symbols.end()) {
        if (const auto id = symbol->second.value.section()) {
            const Section& section = program_.sections[*id];
            if (section.name == name && section.kind >= SectionKind::external) {
                program_.called[name] = *id;
                return;
            }
        }
    }
    program_.called[name] = add(SectionKind::external, name);
}

void Sections::declare_entry(Name name) {
    program_.symbols[name].references.push_back(program_.current().number);
    program_.externals.push_back({.entry = name, .statement = &program_.current()});
}

void Sections::place_control_sections() {
    std::uint32_t next = first_ ? program_.sections[*first_].origin : 0;
    for (const External& external : program_.externals) {
        if (!external.section || program_.sections[*external.section].kind != SectionKind::control)
            continue;
        Section& section = program_.sections[*external.section];
        section.origin = next;
        if (section.origin + section.length > address_space) {
            program_.visit(*external.statement);
            throw Abandonment{fault(Message::location_overflow, "this section would end past X'FFFFFF'")
                                  .with_severity(fatal_severity)};
        }
        next = round_up(section.origin + section.length, doubleword);
    }
}

void Sections::add_entry(const External& entry, NameMap<bool>& entered) {
    const Symbol& symbol = program_.symbols[entry.entry];
    if (!symbol.is_defined())
        throw fault(Message::invalid_entry, "entry {} is not defined", entry.entry.text());
    const auto id = symbol.value.section();
    if (!id || program_.sections[*id].kind != SectionKind::control)
        throw fault(Message::invalid_entry, "entry {} is not in a control section", entry.entry.text());
    const Section& section = program_.sections[*id];
    if (section.name == entry.entry || !entered.try_emplace(entry.entry).second)
        return;
    program_.module.symbols.push_back({.type = EsdType::ld,
                                       .name = entry.entry.text(),
                                       .id = section.esd_id,
                                       .address = program_.address_of(symbol.value) % address_space,
                                       .origin = origin_of(entry.statement->provenance.card)});
}

void Sections::finish() {
    place_control_sections();
    NameMap<bool> entered;
    for (const External& external : program_.externals) {
        program_.visit(*external.statement);
        if (!external.section)
            program_.attempt([&] { add_entry(external, entered); });
        else if (const Section& section = program_.sections[*external.section];
                 section.kind != SectionKind::dummy)
            program_.module.symbols.push_back(esd_item(section));
    }
}

} // namespace deckhand::assembler
