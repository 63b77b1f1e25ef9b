// One object module, checked and added to the current phase. Later passes trust what this one lets through.
#include "programs/linker/context.hpp"

#include <fmt/core.h>

namespace deckhand::linker {
namespace {

using formats::EsdId;
using formats::EsdItem;
using formats::EsdType;

const Message& message_for(formats::DamagedRecord::Fault fault) {
    using Fault = formats::DamagedRecord::Fault;
    switch (fault) {
    case Fault::card_type: return message::card_type;
    case Fault::esd_type: return message::esd_type;
    case Fault::esd_id: return message::esd_id;
    case Fault::rld_item: return message::rld_format;
    case Fault::hexadecimal: return message::rep_digits;
    case Fault::count: break;
    }
    return message::damaged_card;
}

std::string title_of(const Definition& section) {
    return section.name.empty() ? "the unnamed section" : "section " + section.name;
}

class ModuleReader {
public:
    ModuleReader(Context& context, SectionList* only)
        : context_(context), log_(context.log), dictionary_(context.dictionary),
          phase_(context.phases.back()), phase_number_(context.phases.size() - 1), only_(only) {}

    std::size_t read(std::span<const formats::Card> cards) {
        for (std::size_t at = 0; at < cards.size(); ++at) {
            card_ = &cards[at];
            if (formats::is_object_card(*card_)) {
                auto record = formats::parse_object_card(*card_);
                std::visit([this](auto& contents) { this->take(contents); }, record);
                if (std::holds_alternative<formats::EndRecord>(record))
                    return at + 1;
            } else if (!is_blank_card(*card_)) {
                log_.list(*card_);
                refuse(message::inside_module,
                       "this card lies within an object module, ahead of its END card");
            }
        }
        log_.report(message::missing_end, cards.front(),
                    "the object module that starts here has no END card");
        return cards.size();
    }

private:
    /// The furthest use of a section whose length only the END card will give.
    struct Reach {
        std::uint32_t end = 0;
        formats::Origin origin;
    };

    void refuse(const Message& message, std::string cause) { log_.report(message, *card_, std::move(cause)); }

    void take(const formats::DamagedRecord& damage) { refuse(message_for(damage.fault), damage.cause); }
    void take(const formats::SymRecord& /*symbols*/) {}

    void take(formats::EsdRecord& record) {
        context_.symbol_meter.add(record.items.size(), card_->origin, log_);
        for (EsdItem& item : record.items) {
            if (item.type == EsdType::ld) {
                // A label may come ahead of its section, so it waits for the END card.
                dictionary_.mention(item.name);
                labels_.push_back(std::move(item));
            } else if (ids_.contains(item.id)) {
                refuse(message::duplicate_id, fmt::format("ESD id {} is given twice", item.id));
            } else {
                ids_[item.id] = &context_.references.emplace_back(declare(item));
            }
        }
    }

    Reference declare(const EsdItem& item) {
        Reference reference{
            .name = item.name, .phase = phase_number_, .origin = item.origin, .assembled = item.address};
        switch (item.type) {
        case EsdType::sd:
        case EsdType::pc:
            reference.definition = define_section(item);
            reference.kind = reference.definition ? Reference::Kind::section : Reference::Kind::omitted;
            break;
        case EsdType::cm:
            reference.kind = Reference::Kind::common;
            reference.definition = &dictionary_.define_shared(definition_of(item, Definition::Kind::common));
            break;
        case EsdType::xd:
            reference.kind = Reference::Kind::dummy;
            reference.definition = &dictionary_.define_shared(definition_of(item, Definition::Kind::dummy));
            break;
        default:
            reference.kind = item.type == EsdType::wx ? Reference::Kind::weak : Reference::Kind::external;
            if (context_.lacks(item.name))
                dictionary_.mention(item.name);
        }
        return reference;
    }

    Definition definition_of(const EsdItem& item, Definition::Kind kind) const {
        return {.kind = kind,
                .name = item.type == EsdType::pc ? "" : item.name,
                .phase = phase_number_,
                .origin = item.origin,
                .assembled = item.address,
                .length = item.length,
                .boundary = item.alignment + 1U};
    }

    /// Null if the section is left out: it is not in the INCLUDE's list, or is in storage already.
    Definition* define_section(const EsdItem& item) {
        Definition section = definition_of(item, Definition::Kind::section);
        if (only_) {
            const auto listed = only_->find(section.name);
            if (listed == only_->end())
                return nullptr;
            listed->second = true;
        }
        const Definition* earlier = dictionary_.find_resident(section.name, phase_number_);
        if (earlier && earlier->kind == Definition::Kind::section) {
            // Programs routinely bring the same logic module twice, and compilers the same subroutine.
            if (!section.name.starts_with("IJ") && !is_same_member(earlier->origin, item.origin))
                refuse(message::duplicate_section,
                       fmt::format("{} is already linked, so this one is left out", title_of(section)));
            return nullptr;
        }
        if (earlier && earlier->phase == phase_number_)
            report_duplicate(item);
        if (item.address % doubleword != 0)
            refuse(message::unaligned, fmt::format("{} starts at X'{:06X}', which is not on a doubleword",
                                                   title_of(section), item.address));
        return sections_.emplace_back(&dictionary_.define(std::move(section)));
    }

    /// A member's cards have its name for their file.
    static bool is_same_member(const formats::Origin& first, const formats::Origin& second) {
        return first.file && second.file && first.file->starts_with('<') && *first.file == *second.file &&
               first.line == second.line;
    }

    void report_duplicate(const EsdItem& item) {
        context_.findings.duplicate_entry = true;
        log_.report(message::duplicate_entry, item.origin,
                    fmt::format("{} is defined twice in phase {}", item.name, phase_.statement.name));
    }

    Reference* find_id(EsdId id, const formats::Origin& origin) {
        const auto found = ids_.find(id);
        if (found != ids_.end())
            return found->second;
        log_.report(message::unknown_id, origin, fmt::format("ESD id {} is not defined in this module", id));
        return nullptr;
    }

    /// The section that holds these bytes; null if it is left out, or they are refused.
    const Definition* locate(EsdId id, std::uint32_t address, std::size_t size, std::string_view what) {
        const Reference* place = find_id(id, card_->origin);
        if (!place || place->kind == Reference::Kind::omitted)
            return nullptr;
        if (place->kind != Reference::Kind::section) {
            refuse(message::not_a_section,
                   fmt::format("{} is placed in ESD id {}, which is not a control section", what, id));
            return nullptr;
        }
        const Definition& section = *place->definition;
        const auto end = static_cast<std::uint32_t>(address - section.assembled + size);
        if (address < section.assembled || (section.length > 0 && end > section.length)) {
            refuse(message::outside_section,
                   fmt::format("{} at X'{:06X}' lies outside {}", what, address, title_of(section)));
            return nullptr;
        }
        if (section.length == 0 && end > reaches_[&section].end)
            reaches_[&section] = {end, card_->origin};
        return &section;
    }

    void take(formats::Text& text) {
        if (text.bytes.empty())
            return;
        if (const Definition* section = locate(text.section, text.address, text.bytes.size(), "text"))
            phase_.fragments.push_back({section, text.address - section->assembled, std::move(text.bytes)});
    }

    void take(formats::RepRecord& patch) {
        log_.list(*card_);
        take(patch.text);
    }

    void take(const formats::RldRecord& record) {
        context_.constant_meter.add(record.items.size(), card_->origin, log_);
        for (const formats::RldItem& item : record.items) {
            context_.pacer.step();
            const Definition* section =
                locate(item.section, item.address, item.length, "an address constant");
            if (Reference* target = section ? target_of(item) : nullptr) {
                ++target->constants;
                phase_.constants.push_back({section, target, item.address - section->assembled, item.length,
                                            item.negative, item.origin});
            }
        }
    }

    Reference* target_of(const formats::RldItem& item) {
        if (item.type == formats::RldType::cxd)
            return &context_.dummies_length;
        Reference* target = find_id(item.target, card_->origin);
        if (!target || (target->kind == Reference::Kind::dummy) == (item.type == formats::RldType::q))
            return target;
        refuse(message::rld_format,
               fmt::format("the constant at X'{:06X}' is of the wrong type for ESD id {}", item.address,
                           item.target));
        return nullptr;
    }

    void take(const formats::EndRecord& end) {
        settle_lengths(end.length);
        for (Definition* section : sections_)
            place(*section);
        for (const EsdItem& label : labels_)
            define_label(label);

        const Reference* base = end.entry ? find_id(end.entry->section, end.origin) : nullptr;
        if (phase_.transfer)
            return;
        if (base && base->kind == Reference::Kind::dummy)
            refuse(message::not_a_section, "the entry point lies in an external dummy section");
        else if (base && base->kind != Reference::Kind::omitted)
            phase_.transfer = Transfer{.base = base, .address = end.entry->address, .origin = end.origin};
        else if (!end.entry && !end.entry_name.empty())
            phase_.transfer = Transfer{.name = end.entry_name, .origin = end.origin};
    }

    /// A one-pass compiler punches the ESD before it knows the length, and gives that on the END card.
    void settle_lengths(std::optional<std::uint32_t> length) {
        Definition* unsized = nullptr;
        for (Definition* section : sections_)
            if (section->length == 0 && (reaches_.contains(section) || !reaches_.contains(unsized)))
                unsized = section;
        if (unsized && length)
            unsized->length = *length;
        // COBOL D pads its last text to a doubleword, and does not count the padding.
        if (const auto reach = reaches_.find(unsized);
            reach != reaches_.end() && reach->second.end <= round_up(unsized->length))
            unsized->length = std::max(unsized->length, reach->second.end);

        for (const Definition* section : sections_) {
            const auto reach = reaches_.find(section);
            if (reach == reaches_.end() || reach->second.end <= section->length)
                continue;
            if (section->length == 0)
                refuse(message::missing_length, fmt::format("{} has text but no length", title_of(*section)));
            else
                log_.report(message::outside_section, reach->second.origin,
                            fmt::format("this card reaches past the end of {}", title_of(*section)));
        }
    }

    void place(Definition& section) {
        const std::int64_t offset = round_up(phase_.length);
        const std::int64_t end = offset + section.length;
        if (end > cpu::Address::space) {
            log_.report(message::too_large, section.origin,
                        fmt::format("{} takes phase {} past 16M", title_of(section), phase_.statement.name));
            return;
        }
        section.offset = static_cast<std::uint32_t>(offset);
        phase_.sections.push_back(&section);
        if (section.length > 0) {
            context_.text_meter.add(static_cast<std::size_t>(end - phase_.length), section.origin, log_);
            phase_.length = static_cast<std::uint32_t>(end);
        }
    }

    /// A label may lie outside its section: supervisors mark their end that way.
    void define_label(const EsdItem& item) {
        const Reference* place = find_id(item.id, item.origin);
        if (!place || place->kind == Reference::Kind::omitted)
            return;
        if (!place->definition || place->kind == Reference::Kind::dummy) {
            log_.report(message::label_owner, item.origin,
                        fmt::format("entry {} lies in no control section or common area", item.name));
            return;
        }
        Definition label = definition_of(item, Definition::Kind::label);
        label.owner = place->definition;
        label.offset = item.address - place->assembled;
        const Definition* earlier = dictionary_.find_in(item.name, phase_number_);
        if (!earlier)
            dictionary_.define(std::move(label));
        else if (earlier != label.owner || label.offset != 0) // An ENTRY may repeat its section's name.
            report_duplicate(item);
    }

    Context& context_;
    Log& log_;
    Dictionary& dictionary_;
    Phase& phase_;
    PhaseNumber phase_number_;
    SectionList* only_;
    const formats::Card* card_ = nullptr;

    std::map<EsdId, Reference*> ids_;
    std::vector<Definition*> sections_;
    std::vector<EsdItem> labels_;
    std::map<const Definition*, Reach> reaches_;
};

} // namespace

std::size_t read_module(Context& context, std::span<const formats::Card> cards, SectionList* only) {
    return ModuleReader(context, only).read(cards);
}

} // namespace deckhand::linker
