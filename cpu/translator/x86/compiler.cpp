#include "cpu/translator/x86/compiler.hpp"

#include "cpu/translator/x86/bindings.hpp"

#include <algorithm>
#include <bit>

namespace deckhand::cpu::translator::x86 {
namespace {

struct Row {
    const Opcode* opcode = nullptr;
    Binding binding;
};

/// It has no binding if the instruction is to be interpreted.
const Row& row_of(Text text) {
    static const auto rows = [] {
        std::array<Row, 256> by_first_byte{};
        for (const Opcode& opcode : opcodes())
            by_first_byte[opcode.first_byte()].opcode = &opcode;
        for (const auto family :
             {branch_bindings(), character_bindings(), decimal_bindings(), fixed_point_bindings(),
              floating_point_bindings(), shift_bindings(), transfer_bindings(), zoned_bindings()})
            for (const Binding& binding : family)
                by_first_byte[find_opcode(binding.mnemonic)->first_byte()].binding = binding;
        return by_first_byte;
    }();
    static constexpr Row none;
    const Row& row = rows[byte_of(text, 0)];
    const Byte second = byte_of(text, 1);
    const bool is_valid = row.opcode != nullptr && allows(row.opcode->first, second >> 4) &&
                          allows(row.opcode->second, second & 0xF);
    return is_valid ? row : none;
}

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
        current.is_code_wanted = is_code_wanted_after(node);
        const Row& row = row_of(take_subject(node) ? node.subject->text : form.text);
        ++code_.point.unpaid;
        if (row.binding.translate != nullptr &&
            (!current.second_byte_varies() || row.binding.trait == Trait::any_second_byte))
            row.binding.translate(code_);
        else
            code_.interpret(current.modifier && row.opcode != nullptr &&
                                    row.opcode->length() < longest_instruction
                                ? all_registers
                                : changed_by(row.opcode));
        code_.end_instruction();
        next_ = current.goes_on ? current.next : current.onward;
    }

    /// Makes EX's subject the current instruction, if it is certainly the one that was recorded.
    bool take_subject(const Node& node) {
        if (!node.subject || node.subject->address != operand_address(node.forms[0].text, code_.point.facts))
            return false;
        const Opcode* const opcode = row_of(node.subject->text).opcode;
        if (opcode == nullptr || is_branch(*opcode))
            return false;
        Current& current = code_.current;
        if (current.fields.r1 != 0)
            current.modifier = current.fields.r1;
        current.fields = decode(node.subject->text);
        return true;
    }

    bool is_code_wanted_after(const Node& node) const {
        Address next = code_.current.next;
        for (const Node& later : nodes_.subspan(static_cast<std::size_t>(&node - nodes_.data()) + 1)) {
            if (later.address != next || later.is_label || later.is_watched || later.assumed.known() != 0)
                return true;
            const Trait trait = row_of(later.forms[0].text).binding.trait;
            if (trait != Trait::keeps_code)
                return trait != Trait::sets_code;
            next += length_of(later.forms[0].text);
        }
        return true;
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
