#include "cpu/translator/recording.hpp"

#include <algorithm>

namespace deckhand::cpu::translator {
namespace {

/// Widens the form to take in the text, if they differ only in parameters.
bool merge(Form& form, Text text) {
    if (form.admits(text))
        return true;
    const Text difference = form.text ^ text;
    if ((difference & ~parameters_of(form.text)) != 0)
        return false;
    for (const Text each : {field::second_byte, field::displacement1, field::displacement2})
        form.varying |= (difference & each) != 0 ? each : 0;
    return true;
}

void note_text(Forms& forms, Text text) {
    if (forms.empty() || std::ranges::any_of(forms, [text](Form& form) { return merge(form, text); }))
        return;
    if (forms.size() == Forms::capacity())
        forms.clear();
    else
        forms.push_back({text});
}

void note_modifier(Modifiers& modifiers, Byte modifier) {
    if (modifiers.size() < Modifiers::capacity() && std::ranges::find(modifiers, modifier) == modifiers.end())
        modifiers.push_back(modifier);
}

} // namespace

Text parameters_of(Text text) {
    const Text displacements = (field::displacement1 | field::displacement2) & extent_of(text);
    const Opcode* const opcode = opcode_of(text);
    const bool names_no_register =
        opcode != nullptr && (opcode->format == Format::si || opcode->length() == 6);
    return names_no_register ? displacements | field::second_byte : displacements;
}

Recording::Recording(const interpreter::Core& core) : core_(core), mode_(core.mode) {}

std::size_t Recording::index_of(Address address) const {
    const auto found = indexes_.find(address.value());
    return found == indexes_.end() ? spots_.size() : found->second;
}

bool Recording::can_observe(Address address) const {
    return is_well_inside(core_.storage, address) && core_.mode == mode_ && spots_.size() < most_spots;
}

Spot& Recording::observe(Address address) {
    const Text text = read_text(core_.bytes + address.value());
    const auto [place, is_new] = indexes_.try_emplace(address.value(), spots_.size());
    if (is_new) {
        Spot& spot = spots_.emplace_back(Spot{.address = address, .forms = {Form{text}}});
        for (unsigned number = 0; number < register_count; ++number)
            spot.steady.set(number, Address(core_.gr[number]));
        changed_ |= spots_.front().steady.belied_by(core_.gr);
    }
    Spot& spot = spots_[place->second];
    ++spot.runs;
    const RegisterSet belied = spot.steady.belied_by(core_.gr);
    spot.steady.forget(belied);
    changed_ |= belied;
    for (unsigned number = 0; number < register_count; ++number)
        spot.tagged |= core_.gr[number] > Address::mask ? only(number) : 0;
    std::copy_n(core_.gr.begin(), register_count, spot.latest.begin());
    note_text(spot.forms, text);
    if (core_.decoder.needs_slot(byte_of(text, 0)))
        note_modifier(spot.modifiers, static_cast<Byte>(core_.gr[byte_of(text, 1) >> 4]));
    return spot;
}

void Recording::note_target(Spot& spot, Address target) {
    const auto found = std::ranges::find(spot.targets, target, &Spot::Target::address);
    if (found != spot.targets.end())
        ++found->times;
    else if (spot.targets.size() < spot.targets.capacity())
        spot.targets.push_back({target, 1});
}

} // namespace deckhand::cpu::translator
