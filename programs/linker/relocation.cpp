// Core images. An address constant holds its assembled value, so relocating it is one addition: of how far
// its target has moved, which for an external name is the whole address.
#include "programs/linker/context.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::linker {
namespace {

constexpr std::size_t address_bytes = 3;

/// A constant too short for every address. It is judged once all its terms are in, since they may cancel.
struct ShortConstant {
    const AddressConstant* first_term;
    std::int64_t assembled;
    std::int64_t added = 0;

    /// The assembled value may have been meant as signed or not; either reading will do.
    bool fits() const {
        const std::int64_t range = std::int64_t{1} << (8 * first_term->length);
        const auto holds = [&](std::int64_t value) { return value >= -range / 2 && value < range; };
        return holds(assembled + added) || (assembled >= range / 2 && holds(assembled - range + added));
    }
};

void relocate(Context& context, const Phase& phase, std::span<Byte> image) {
    std::map<std::uint32_t, ShortConstant> short_constants;
    for (const AddressConstant& constant : phase.constants) {
        context.pacer.step();
        if (!constant.target->definition)
            continue;
        const std::uint32_t offset = constant.section->offset + constant.offset;
        const auto field = image.subspan(offset, constant.length);
        const auto value = read_big_endian<std::int64_t>(field);
        const std::int64_t added = context.relocation_factor(*constant.target) * (constant.negative ? -1 : 1);
        write_big_endian(field, static_cast<std::uint64_t>(value + added));
        if (field.size() < address_bytes)
            short_constants.emplace(offset, ShortConstant{&constant, value}).first->second.added += added;
    }
    for (const auto& [offset, constant] : short_constants)
        if (!constant.fits())
            context.log.report(message::short_constant, constant.first_term->origin,
                               fmt::format("the {}-byte constant at X'{:06X}' is too short for its address",
                                           constant.first_term->length, (phase.address + offset).value()));
}

/// The constants that change if the whole program moves. Nothing if one of them is too short for that.
std::optional<formats::RelocationList> relocation_of(Context& context, const Phase& phase) {
    formats::RelocationList list{context.actions.start.value_or(context.options.partition_start).value()};
    // The terms of a short one may cancel, as in Y(X-Y).
    std::map<std::uint32_t, int> short_terms;
    for (const AddressConstant& constant : phase.constants) {
        context.pacer.step();
        const Definition* target = constant.target->definition;
        const std::uint32_t offset = constant.section->offset + constant.offset;
        if (!target || target->kind == Definition::Kind::dummy)
            continue;
        if (constant.length < address_bytes)
            short_terms[offset] += constant.negative ? -1 : 1;
        else
            list.items.push_back({offset, constant.length, constant.negative});
    }
    if (std::ranges::any_of(short_terms, [](const auto& terms) { return terms.second != 0; }))
        return std::nullopt;
    return list;
}

bool has_absolute_origin(const Phase& phase) {
    const PhaseOrigin::Base base = phase.statement.origin.base;
    return base == PhaseOrigin::Base::zero || base == PhaseOrigin::Base::foreground;
}

LinkedPhase build_phase(Context& context, const Phase& phase) {
    LinkedPhase linked{phase.statement.name, phase.address, phase.entry, Bytes(phase.length)};
    for (const Fragment& fragment : phase.fragments)
        std::ranges::copy(fragment.bytes, linked.text.begin() + fragment.section->offset + fragment.offset);
    relocate(context, phase, linked.text);
    linked.relocation = relocation_of(context, phase);
    for (const Definition* section : phase.sections)
        linked.sections.push_back({section->name, context.address_of(*section), section->length,
                                   cpu::Address(section->assembled), section->origin});
    return linked;
}

} // namespace

std::vector<LinkedPhase> build_phases(Context& context) {
    std::vector<LinkedPhase> phases;
    phases.reserve(context.phases.size());
    for (const Phase& phase : context.phases)
        phases.push_back(build_phase(context, phase));
    // The phases refer to each other, so all move or none does.
    if (!context.actions.relocatable || std::ranges::any_of(context.phases, has_absolute_origin) ||
        std::ranges::any_of(phases, [](const LinkedPhase& phase) { return !phase.relocation; }))
        for (LinkedPhase& phase : phases)
            phase.relocation.reset();
    return phases;
}

} // namespace deckhand::linker
