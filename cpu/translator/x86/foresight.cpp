#include "cpu/translator/x86/foresight.hpp"

#include "cpu/translator/x86/bindings.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

constexpr std::size_t farthest_ahead = 8;

RegisterSet registers_set_by(Text text, unsigned traits) {
    const unsigned r1 = byte_of(text, 1) >> 4;
    return (traits & trait::sets_pair) != 0 ? 3U << r1 : (traits & trait::sets_r1) != 0 ? only(r1) : 0;
}

/// Nothing if the instruction may leave the region or take a detour.
unsigned quiet_traits(const Emitter& e, const Node& node, const Facts& facts) {
    if (node.is_watched || facts.lacking_from(node.assumed) != 0)
        return 0;
    const Text text = node.forms[0].text;
    const unsigned traits = row_of(text).binding.traits;
    if ((traits & trait::fetches) != 0) {
        const std::optional<Address> address = operand_address(text, facts);
        if (!address || !e.core().storage.contains(*address, 4))
            return 0;
    }
    return (traits & trait::quiet) != 0 ? traits : 0;
}

} // namespace

bool is_code_seen(const Emitter& e) {
    const Node& present = *e.current.node;
    if (may_interrupt_for_overflow(e) || present.is_watched ||
        (row_of(present.forms[0].text).binding.traits & trait::sets_code) == 0)
        return true;

    Facts facts = e.point.facts;
    facts.forget(registers_set_by(present.forms[0].text, row_of(present.forms[0].text).binding.traits));
    Address next = e.current.next;
    const auto rest =
        std::span(e.plan.nodes).subspan(static_cast<std::size_t>(&present - e.plan.nodes.data()) + 1);
    for (const Node& later : rest.first(std::min(rest.size(), farthest_ahead))) {
        const unsigned traits = later.address == next && !later.is_label ? quiet_traits(e, later, facts) : 0;
        if (traits == 0 || (traits & trait::sets_code) != 0)
            return traits == 0;
        facts.forget(registers_set_by(later.forms[0].text, traits));
        next += length_of(later.forms[0].text);
    }
    return true;
}

} // namespace deckhand::cpu::translator::x86
