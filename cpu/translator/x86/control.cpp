// The emitter's ways onward: to labels, to other regions, and by way of the interpreter.
#include "cpu/interpreter/step.hpp"
#include "cpu/translator/x86/emitter.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

/// Beyond this, one jump through the table beats a row of comparisons.
constexpr std::size_t most_predicted_targets = 4;

void come_back(interpreter::Step step) {
    step.pause(false);
}

} // namespace

Emitter::Emitter(asmjit::CodeHolder& holder, interpreter::Core& core, Extensions extensions, const Task& task)
    : Assembler(holder, core, extensions), plan(task.plan), region(task.region), gateway(task.gateway),
      interpreter_(newLabel()) {
    assign_homes();
    labels_.reserve(plan.nodes.size());
    for (const Node& node : plan.nodes)
        labels_.push_back(node.is_label ? newLabel() : Label());
}

Detour& Emitter::new_detour() {
    return region.detours.emplace_back(Detour{.region = &region,
                                              .address = current.node->address,
                                              .next = current.next,
                                              .unpaid_before = point.unpaid - 1});
}

void Emitter::call_interpreter(const Detour& record) {
    mov(rsi, Imm(&record));
    call(interpreter_);
}

Label Emitter::detour() {
    if (!open_detour_) {
        const Label start = out_of_line({});
        open_detour_ = {&new_detour(), start, newLabel()};
        asides_.back().emit = [this, open = *open_detour_] {
            call_interpreter(*open.record);
            jmp(open.rejoin);
        };
    }
    return open_detour_->start;
}

void Emitter::interpret(RegisterSet changes) {
    const Node& node = *current.node;
    interpreted_ = &new_detour();
    if (!node.is_watched) {
        const Text text = node.forms[0].text;
        auto& elements = region.decoded.emplace_back();
        for (interpreter::Instruction& element : elements) {
            core().blocks.place(element, node.address, length_of(text), 1);
            element.handler = come_back;
        }
        core().decoder.decode_to_keep(elements[0], bytes_of(text).data());
        interpreted_->decoded = elements.data();
    }
    call_interpreter(*interpreted_);
    point.facts.forget(changes);
}

void Emitter::add_work(std::uint32_t work) {
    if (work == 0)
        return;
    add(in_core(core().extra_work), work);
    point.unpaid += static_cast<std::int32_t>(work);
}

void Emitter::end_instruction() {
    for (Detour* const record :
         {std::exchange(interpreted_, nullptr), open_detour_ ? open_detour_->record : nullptr}) {
        if (record != nullptr) {
            record->may_rejoin = current.goes_on;
            record->unpaid_after = point.unpaid;
        }
    }
    if (const auto open = std::exchange(open_detour_, std::nullopt))
        bind(open->rejoin);
}

void Emitter::pay(bool may_turn_back) {
    if (point.unpaid != 0)
        sub(fuel, std::exchange(point.unpaid, 0));
    if (may_turn_back)
        jle(detour());
}

void Emitter::check(const Facts& wanted, RegisterSet registers, const Label& otherwise) {
    for_each_register(registers, [&](unsigned number) {
        lea(eax, ptr(read(number, eax).r64(), -static_cast<std::int32_t>(wanted[number].value())));
        test(eax, Address::mask);
        jnz(otherwise);
        point.facts.set(number, wanted[number]);
    });
}

void Emitter::require(const Facts& wanted, Address address) {
    if (const RegisterSet lacking = point.facts.lacking_from(wanted); lacking != 0)
        check(wanted, lacking, exit_to(address));
}

Label Emitter::exit_to(Address address) {
    return out_of_line([this, address] {
        pay();
        mov(eax, address.value());
        jmp(Imm(gateway.dispatch));
    });
}

void Emitter::go_to(Address target) {
    pay();
    if (const Node* const node = plan.label_at(target)) {
        require(node->assumed, target);
        jmp(label_of(*node));
        return;
    }
    mov(eax, target.value());
    if (target.is_aligned(2))
        dispatch();
    else
        jmp(Imm(gateway.leave));
}

void Emitter::go_to_if(CondCode condition, Address target) {
    const Node* const node = plan.label_at(target);
    if (node != nullptr && point.unpaid == 0 && point.facts.lacking_from(node->assumed) == 0)
        j(condition, label_of(*node));
    else
        j(condition, out_of_line([this, target] { go_to(target); }));
}

void Emitter::go_to(const Place& target) {
    if (target.fixed)
        return go_to(*target.fixed);
    pay();
    if (current.node->targets.size() <= most_predicted_targets) {
        for (const Address likely : current.node->targets) {
            if (plan.label_at(likely) == nullptr)
                continue;
            const Label other = newLabel();
            const Facts facts = point.facts;
            cmp(target.holder, likely.value());
            if (facts.lacking_from(plan.label_at(likely)->assumed) == 0) {
                go_to_if(CondCode::kEqual, likely);
                continue;
            }
            jne(other);
            go_to(likely);
            bind(other);
            point.facts = facts;
        }
    }
    mov(eax, target.holder);
    test(al, 1);
    jnz(Imm(gateway.leave));
    dispatch();
}

Label Emitter::out_of_line(std::function<void()> emit) {
    return asides_.emplace_back(Aside{newLabel(), point, std::move(emit)}).label;
}

void Emitter::finish() {
    for (; !asides_.empty(); asides_.pop_front()) {
        bind(asides_.front().label);
        point = asides_.front().point;
        asides_.front().emit();
    }

    bind(interpreter_);
    mov(rdi, core_base);
    mov(rdx, witness);
    mov(rcx, fuel);
    push(rax); // Aligns the stack.
    call_host(take_detour);
    pop(rcx);
    cmp(rax, abandoned);
    je(Imm(gateway.abandon));
    mov(witness, rax);
    mov(fuel, rdx);
    reload_homes();
    ret();
}

} // namespace deckhand::cpu::translator::x86
