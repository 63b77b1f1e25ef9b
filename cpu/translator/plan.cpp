#include "cpu/translator/plan.hpp"

#include "cpu/interpreter/decoder.hpp"

#include <boost/container/flat_set.hpp>

#include <algorithm>
#include <functional>

namespace deckhand::cpu::translator {
namespace {

using interpreter::Instruction;

/// A register that holds one address so many times running is taken to be a base register.
constexpr std::uint32_t runs_to_trust = 4;

constexpr unsigned usual_link = 14;
constexpr std::size_t longest_copied_subroutine = 32;

/// What an instruction does with registers.
struct Usage {
    RegisterSet addressing = 0; ///< Bases and index.
    RegisterSet bases = 0;      ///< An index with no base counts as one.
    RegisterSet operands = 0;
    bool branches = false;
};

Usage usage_of(Text text) {
    const Opcode* const opcode = opcode_of(text);
    if (opcode == nullptr)
        return {};
    const Instruction fields = decode(text);
    const RegisterSet base1 = opcode->length() > 2 ? only(fields.base1) : 0;
    const RegisterSet base2 = opcode->length() > 4 ? only(fields.base2) : 0;
    const RegisterSet index = is_indexed(text) ? only(fields.index) : 0;
    Usage usage{base1 | base2 | index, base1 != 0 ? base1 | base2 : index | base2, 0, is_branch(*opcode)};

    const auto named = [](RegisterRule rule, unsigned number) -> RegisterSet {
        return rule == RegisterRule::any    ? only(number)
               : rule == RegisterRule::even ? 3U << (number & ~1U)
                                            : 0;
    };
    switch (opcode->format) {
    case Format::rr:
    case Format::rs: usage.operands = named(opcode->second, fields.r2); [[fallthrough]];
    case Format::rx:
    case Format::rs_shift:
    case Format::rs_mask: usage.operands |= named(opcode->first, fields.r1); break;
    case Format::rr_mask: usage.operands = only(fields.r2); break;
    default: break;
    }
    if (usage.branches && opcode->format == Format::rs)
        usage.operands |= only(fields.r2 | 1U);
    // These say nothing of storage: LA counts as often as it points.
    if (opcode->format == Format::rs_shift || opcode->mnemonic == "LA")
        usage.bases = 0;
    return usage;
}

class Planner {
public:
    Planner(Plan& plan, const Recording& recording, Storage& storage, Lessons lessons)
        : plan_(plan), recording_(recording), storage_(storage), lessons_(lessons) {
        for (const Spot& spot : recording.spots())
            spots_.push_back(&spot);
        std::ranges::sort(spots_, {}, &Spot::address);
        plan_.nodes.reserve(spots_.size());
        for (const Spot* const spot : spots_)
            add_node(*spot);
        place_labels();
        find_bases();
        for (std::size_t at = 0; at < spots_.size(); ++at)
            assume(plan_.nodes[at], *spots_[at]);
    }

private:
    bool stays_put(Address address, Text text) const {
        return read_text(storage_.base() + address.value()) == text &&
               !storage_.code().is_suspect(address, length_of(text));
    }

    void add_node(const Spot& spot) {
        Node& node = plan_.nodes.emplace_back(Node{.address = spot.address, .forms = spot.forms});
        node.is_watched = node.forms.size() != 1 || node.forms[0].varying != 0 ||
                          !stays_put(node.address, node.forms[0].text);
        Usage& usage = usages_.emplace_back();
        for (Form& form : node.forms) {
            if (node.is_watched && lessons_.is_restless)
                form.varying = parameters_of(form.text);
            usage = usage_of(form.text);
        }
        if (!node.is_watched) {
            find_subject(node, spot, usage);
            if (usage.branches)
                classify_branch(node);
        }

        if (!node.forms.empty())
            node.is_far_from_code = is_far_from_code(node.forms[0].text, spot);

        auto targets = spot.targets;
        std::ranges::sort(targets, std::greater{}, &Spot::Target::times);
        for (const Spot::Target& target : targets)
            node.targets.push_back(target.address);
    }

    bool is_far_from_code(Text text, const Spot& spot) const {
        const Instruction fields = decode(text);
        const auto value = [&](unsigned number) { return number < register_count ? spot.latest[number] : 0; };
        const Address address(value(fields.base1) + (is_indexed(text) ? value(fields.index) : 0) +
                              fields.displacement1);
        return storage_.contains(address, 1) &&
               storage_.code().spans()[address.value() / CodeMap::span_size] == 0;
    }

    static void classify_branch(Node& node) {
        const std::string_view mnemonic = opcode_of(node.forms[0].text)->mnemonic;
        const Instruction fields = decode(node.forms[0].text);
        const bool names_target = length_of(node.forms[0].text) > 2 || fields.r2 != 0;
        node.calls = names_target && (mnemonic.starts_with("BAL") || mnemonic.starts_with("BAS"));
        const bool skips_parameters =
            mnemonic == "BC" && (fields.base1 == usual_link || fields.index == usual_link);
        node.returns = names_target && fields.r1 == interpreter::every_condition &&
                       (mnemonic == "BCR" || skips_parameters);
    }

    void find_subject(Node& node, const Spot& spot, Usage& usage) const {
        const Text text = node.forms[0].text;
        if (!interpreter::Decoder::instance().needs_slot(byte_of(text, 0)))
            return;
        const std::optional<Address> address = operand_address(text, spot.steady);
        if (!address || !Recording::is_well_inside(storage_, *address))
            return;
        const Text subject = read_text(storage_.base() + address->value());
        if (!stays_put(*address, subject))
            return;
        node.subject.emplace(Subject{*address, subject, spot.modifiers});
        const Usage inner = usage_of(subject);
        usage.addressing |= inner.addressing;
        usage.bases |= inner.bases;
    }

    void label(Address address, bool heads_loop = false) {
        const auto found = std::ranges::lower_bound(plan_.nodes, address, {}, &Node::address);
        if (found == plan_.nodes.end() || found->address != address)
            return;
        found->is_label = true;
        found->heads_loop |= heads_loop;
    }

    void place_labels() {
        label(recording_.spots().front().address);
        for (std::size_t at = 0; at < spots_.size(); ++at) {
            const Node& node = plan_.nodes[at];
            for (const Address target : node.targets)
                label(target, target <= node.address);
            for (const Form& form : node.forms) {
                const Address next = node.address + length_of(form.text);
                if (node.forms.size() > 1 || at + 1 == spots_.size() || spots_[at + 1]->address != next)
                    label(next);
                // A branch that was never taken may still lead to one of these instructions.
                if (usages_[at].branches && length_of(form.text) > 2)
                    if (const auto target = operand_address(form.text, spots_[at]->steady))
                        label(*target);
            }
            if (node.forms.empty() && at + 1 < spots_.size())
                label(spots_[at + 1]->address);
        }
    }

    /// A branch's base is nearly always a true base register. That of data may be a pointer that has paused.
    void find_bases() {
        for (std::size_t at = 0; at < spots_.size(); ++at) {
            const Spot& spot = *spots_[at];
            RegisterSet bases = usages_[at].bases & spot.steady.known();
            if (!usages_[at].branches)
                bases &=
                    ~lessons_.fickle & (spot.runs >= runs_to_trust ? all_registers : ~recording_.changed());
            for_each_register(bases, [&](unsigned number) { bases_[number].insert(spot.steady[number]); });
        }
    }

    void assume(Node& node, const Spot& spot) {
        const Usage& usage = usages_[static_cast<std::size_t>(&node - plan_.nodes.data())];
        RegisterSet wanted = node.is_label ? all_registers : usage.branches ? 0 : usage.bases;
        if (&spot == &recording_.spots().front() || lessons_.fickle == all_registers)
            wanted &= ~lessons_.fickle;
        RegisterSet constant = 0;
        for_each_register(spot.steady.known(), [&](unsigned number) {
            constant |= bases_[number].contains(spot.steady[number]) ? only(number) : 0;
        });
        node.assumed = spot.steady;
        node.assumed.forget(~(wanted & constant));
        node.has_tagged_address = (spot.tagged & usage.addressing & ~constant) != 0;
        node.untagged = usage.branches ? 0 : usage.addressing & ~spot.tagged & ~constant;
        node.needs_entry = node.is_label && !spot.has_entry;
        for_each_register(usage.operands | (usage.addressing & ~constant),
                          [&](unsigned number) { plan_.uses[number] += spot.runs; });
    }

    Plan& plan_;
    const Recording& recording_;
    Storage& storage_;
    Lessons lessons_;
    std::vector<const Spot*> spots_; ///< These two are in step with the plan's nodes.
    std::vector<Usage> usages_;
    std::array<boost::container::flat_set<Address>, register_count> bases_; ///< Values worth assuming.
};

} // namespace

Instruction decode(Text text) {
    Instruction fields{};
    interpreter::Decoder::instance().decode(fields, bytes_of(text).data());
    return fields;
}

std::optional<Address> operand_address(Text text, const Facts& facts) {
    const Instruction fields = decode(text);
    const std::optional<Address> base = facts.of(fields.base1);
    const std::optional<Address> index = is_indexed(text) ? facts.of(fields.index) : Address();
    return base && index ? std::optional(*base + index->value() + fields.displacement1) : std::nullopt;
}

Plan::Plan(const Recording& recording, Storage& storage, Lessons lessons) : mode(recording.mode()) {
    const Planner planner(*this, recording, storage, lessons);
}

std::vector<Region::Range> Plan::sources() const {
    std::vector<Region::Range> ranges;
    const auto add = [&](Address first, Text text) {
        if (ranges.empty() || ranges.back().first + ranges.back().length != first)
            ranges.push_back({first, 0});
        ranges.back().length += length_of(text);
    };
    for (const Node& node : nodes) {
        if (!node.is_watched)
            add(node.address, node.forms[0].text);
        if (node.subject)
            add(node.subject->address, node.subject->text);
    }
    return ranges;
}

std::span<const Node> Plan::subroutine_at(Address address) const {
    const Node* const first = label_at(address);
    if (first == nullptr)
        return {};
    const auto rest = std::span(nodes).subspan(static_cast<std::size_t>(first - nodes.data()));
    for (std::size_t at = 0; at < std::min(rest.size(), longest_copied_subroutine); ++at) {
        if (rest[at].is_watched || rest[at].calls)
            break;
        if (rest[at].returns)
            return rest.first(at + 1);
    }
    return {};
}

const Node* Plan::label_at(Address address) const {
    const auto found = std::ranges::lower_bound(nodes, address, {}, &Node::address);
    return found != nodes.end() && found->address == address && found->is_label ? &*found : nullptr;
}

} // namespace deckhand::cpu::translator
