#include "cpu/translator/x86/compiler.hpp"

#include "cpu/translator/x86/bindings.hpp"
#include "cpu/translator/x86/foresight.hpp"

#include <algorithm>
#include <bit>

namespace deckhand::cpu::translator::x86 {
namespace {

constexpr std::size_t most_copies_beside_routine = 4;

/// The general registers that an interpreted instruction may change.
RegisterSet changed_by(const Opcode* opcode) {
    if (opcode != nullptr && opcode->length() == longest_instruction)
        return only(1) | only(2);
    const bool is_floating = opcode != nullptr && !allows(opcode->first, 8);
    return is_floating || (opcode != nullptr && opcode->format == Format::si) ? 0 : all_registers;
}

class Compiler {
public:
    explicit Compiler(Emitter& code) : code_(code), nodes_(code.plan.nodes) {}

    void emit_main_line() {
        for (const Node& node : nodes_) {
            if (next_ != node.address) {
                jump_to_next();
                if (!node.is_label)
                    continue; // Nothing leads here.
            } else if (node.is_label) {
                code_.conform(node);
            } else {
                code_.require(node.assumed, node.address);
            }
            if (node.is_label)
                code_.bind_label(node);
            emit_node(node);
            if (node.calls && next_)
                emit_subroutine(code_.plan.subroutine_at(*next_), code_.current.next);
        }
        jump_to_next();
    }

    void emit_entry(const Node& node, std::size_t origin) {
        Entry& entry =
            code_.region.entries.emplace_back(Entry{.address = node.address,
                                                    .region = &code_.region,
                                                    .code = static_cast<CodeOffset>(origin + code_.offset()),
                                                    .assumed = node.assumed,
                                                    .untagged = node.untagged,
                                                    .watched = node.is_watched ? node.forms : Forms{}});
        const Label unfit = code_.out_of_line([&code = code_, &entry] {
            code.mov(rcx, Imm(&entry.older));
            code.mov(ecx, ptr(rcx));
            code.add(rcx, in_frame(offsetof(Frame, code)));
            code.mov(eax, entry.address.value());
            code.jmp(rcx);
        });
        code_.cmp(code_.in_core(code_.core().mode), std::bit_cast<std::uint32_t>(code_.plan.mode));
        code_.jne(unfit);
        code_.reload_homes();
        code_.point = {};
        code_.check(node.assumed, node.assumed.known(), unfit);
        for_each_register(node.untagged, [&](unsigned number) {
            code_.cmp(code_.read(number, eax), Address::mask);
            code_.ja(unfit);
        });
        for (const Form& form : entry.watched) {
            const Label other = &form == &entry.watched.back() ? unfit : code_.newLabel();
            check_text(node, form, other);
            code_.point.unpaid = 0;
            code_.go_to(node.address);
            if (other != unfit)
                code_.bind(other);
        }
        if (entry.watched.empty())
            code_.go_to(node.address);
    }

private:
    void jump_to_next() {
        if (const std::optional<Address> next = std::exchange(next_, std::nullopt))
            code_.go_to(*next);
    }

    /// Copies the straightest way through a subroutine to where it is called, so that its return is no jump
    /// at all. Its other branches lead into the one copy that has labels.
    void emit_subroutine(std::span<const Node> body, Address link) {
        if (body.size() > spare_copies_)
            return;
        spare_copies_ -= body.size();
        for (const Node& node : body) {
            if (next_ != node.address)
                continue;
            code_.require(node.assumed, node.address);
            const Form& form = node.forms[0];
            emit_form(node, form,
                      node.returns ? std::optional(link + decode(form.text).displacement1) : std::nullopt);
        }
    }

    void emit_node(const Node& node) {
        if (node.forms.empty()) {
            const std::uint32_t likely_length = instruction_length(code_.core().bytes[node.address.value()]);
            code_.current = {.node = &node, .next = node.address + likely_length};
            ++code_.point.unpaid;
            code_.point.has_compared = false;
            code_.interpret(all_registers);
            code_.end_instruction();
            next_ = code_.current.next;
            return;
        }
        const Point before = code_.point;
        for (const Form& form : std::span(node.forms.data(), node.forms.size() - 1)) {
            const Label other = code_.newLabel();
            check_text(node, form, other);
            emit_form(node, form);
            jump_to_next();
            code_.bind(other);
            code_.point = before;
        }
        if (node.is_watched)
            check_text(node, node.forms.back(), code_.exit_to(node.address));
        emit_form(node, node.forms.back());
    }

    /// A halfword that keeps changing is read a byte at a time, or the load would wait for the last store.
    void check_text(const Node& node, const Form& form, const Label& otherwise) {
        Text changing = 0;
        for (const Form& other : node.forms)
            changing |= other.varying | (other.text ^ form.text);
        const Place place{node.address};
        for (std::uint32_t at = 0, size = 0; at < length_of(form.text); at += size) {
            if (at == 0 && length_of(form.text) > 2 && changing >> 32 == 0) {
                size = 4;
                code_.cmp(place.at(0, size), load_raw<std::int32_t>(bytes_of(form.text).data()));
                code_.jne(otherwise);
                continue;
            }
            size = at % 2 == 0 && byte_of(changing, at) == 0 && byte_of(changing, at + 1) == 0 ? 2 : 1;
            const Byte mask = byte_of(form.fixed_bits(), at);
            if (mask == 0)
                continue;
            code_.movzx(eax, place.at(at, size));
            if (mask != 0xFF)
                code_.and_(eax, mask);
            code_.cmp(eax, size == 1 ? byte_of(form.text, at) & mask
                                     : byte_of(form.text, at + 1) << 8 | byte_of(form.text, at));
            code_.jne(otherwise);
        }
    }

    void emit_form(const Node& node, const Form& form, std::optional<Address> expected = std::nullopt) {
        Current& current = code_.current = {.node = &node,
                                            .next = node.address + length_of(form.text),
                                            .fields = decode(form.text),
                                            .varying = form.varying,
                                            .expected = expected};
        current.is_code_seen = is_code_seen(code_);
        current.follows_comparison = std::exchange(code_.point.has_compared, false) && !node.is_watched;
        ++code_.point.unpaid;
        if (!has_certain_subject(node))
            translate(form.text);
        else if (current.fields.r1 == 0)
            translate(node.subject->text);
        else
            execute(*node.subject);
        next_ = current.goes_on ? current.next : current.onward;
    }

    void translate(Text text) {
        Current& current = code_.current;
        current.fields = decode(text);
        const auto& [opcode, binding] = row_of(text);
        const bool names_any_register =
            current.modifier && opcode != nullptr && opcode->length() < longest_instruction;
        if (binding.translate != nullptr &&
            (!current.second_byte_varies() || (binding.traits & trait::any_second_byte) != 0))
            binding.translate(code_);
        else
            code_.interpret(names_any_register ? all_registers : changed_by(opcode));
        code_.end_instruction();
    }

    /// Whether it is EX, of the instruction that was recorded, and that goes straight on.
    bool has_certain_subject(const Node& node) const {
        if (!node.subject || node.subject->address != operand_address(node.forms[0].text, code_.point.facts))
            return false;
        const Opcode* const opcode = row_of(node.subject->text).opcode;
        return opcode != nullptr && !is_branch(*opcode) && opcode->mnemonic != "SVC";
    }

    /// Most uses of EX have only a few lengths, and each of those gets code of its own.
    void execute(const Subject& subject) {
        const unsigned modifier = code_.current.fields.r1;
        const bool has_routine = (row_of(subject.text).binding.traits & trait::any_second_byte) != 0;
        const Point before = code_.point;
        const Label done = code_.newLabel();
        if (subject.modifiers.size() <=
            (has_routine ? most_copies_beside_routine : Modifiers::capacity() - 1)) {
            for (const Byte seen : subject.modifiers) {
                const Label other = code_.newLabel();
                code_.cmp(code_.read(modifier, eax).r8(), seen);
                code_.jne(other);
                translate(subject.text | Text{seen} << field::second_byte_shift);
                code_.leave_unpaid(before.unpaid);
                code_.jmp(done);
                code_.bind(other);
                code_.point = before;
            }
        }
        code_.current.modifier = modifier;
        translate(subject.text);
        code_.bind(done);
        code_.point.unsaved = all_registers;
        code_.point.has_compared = false;
    }

    Emitter& code_;
    std::span<const Node> nodes_;
    std::optional<Address> next_; ///< Where control is going from the end of the code, if it gets there.
    std::size_t spare_copies_ = Recording::most_spots;
};

} // namespace

void emit_region(Emitter& code, std::size_t origin) {
    Compiler compiler(code);
    compiler.emit_main_line();
    for (const Node& node : code.plan.nodes)
        if (node.needs_entry)
            compiler.emit_entry(node, origin);
    code.finish();
}

} // namespace deckhand::cpu::translator::x86
