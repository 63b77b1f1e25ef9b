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
    arrivals_.reserve(plan.nodes.size());
    for (const Node& node : plan.nodes)
        arrivals_.push_back(
            {node.is_label ? newLabel() : Label(), node.heads_loop ? std::optional(0) : std::nullopt});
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
    point.unsaved = 0;
}

void Emitter::add_work(std::uint32_t work) {
    if (work == 0)
        return;
    add(in_core(core().extra_work), work);
    point.unpaid += static_cast<std::int32_t>(work);
}

void Emitter::add_work(const Gp& work) {
    add(in_core(core().extra_work), work);
    sub(fuel, work);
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

void Emitter::pay() {
    if (point.unpaid != 0)
        sub(fuel, std::exchange(point.unpaid, 0));
}

void Emitter::prepare_to_leave() {
    pay();
    save_homes();
}

void Emitter::pay_to_turn_back() {
    sub(fuel, std::exchange(point.unpaid, 0));
    jle(detour());
}

void Emitter::check(const Facts& wanted, RegisterSet registers, const Label& otherwise) {
    for_each_register(registers, [&](unsigned number) {
        lea(eax, ptr(read(number, eax).r64(), -static_cast<std::int32_t>(wanted[number].value())));
        test(eax, Address::mask);
        point.has_compared = false;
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
        prepare_to_leave();
        mov(eax, address.value());
        jmp(Imm(gateway.dispatch));
    });
}

Emitter::Arrival& Emitter::arrival_at(const Node& node) {
    return arrivals_[static_cast<std::size_t>(&node - plan.nodes.data())];
}

void Emitter::leave_unpaid(std::int32_t work) {
    if (work != point.unpaid)
        lea(fuel, ptr(fuel, work - point.unpaid));
    point.unpaid = work;
}

void Emitter::settle_for(const Node& node) {
    std::optional<std::int32_t>& unpaid = arrival_at(node).unpaid;
    unpaid = unpaid.value_or(point.unpaid);
    leave_unpaid(*unpaid);
}

void Emitter::conform(const Node& node) {
    require(node.assumed, node.address);
    settle_for(node);
}

void Emitter::bind_label(const Node& node) {
    Arrival& arrival = arrival_at(node);
    arrival.unpaid = arrival.unpaid.value_or(0);
    bind(arrival.label);
    point = {node.assumed, *arrival.unpaid, all_registers};
}

void Emitter::go_to(Address target) {
    if (const Node* const node = plan.label_at(target)) {
        conform(*node);
        jmp(arrival_at(*node).label);
        return;
    }
    prepare_to_leave();
    mov(eax, target.value());
    if (target.is_aligned(2))
        dispatch();
    else
        jmp(Imm(gateway.leave));
}

void Emitter::go_to_if(CondCode condition, Address target) {
    const Node* const node = plan.label_at(target);
    if (node != nullptr && point.facts.lacking_from(node->assumed) == 0) {
        settle_for(*node);
        j(condition, arrival_at(*node).label);
    } else {
        j(condition, out_of_line([this, target] { go_to(target); }));
    }
}

void Emitter::go_to(const Place& target) {
    if (current.node->targets.size() <= most_predicted_targets) {
        for (const Address likely : current.node->targets) {
            if (plan.label_at(likely) == nullptr)
                continue;
            const Label other = newLabel();
            const Point before = point;
            cmp(target.holder, likely.value());
            if (point.facts.lacking_from(plan.label_at(likely)->assumed) == 0) {
                go_to_if(CondCode::kEqual, likely);
                continue;
            }
            jne(other);
            go_to(likely);
            bind(other);
            point = before;
        }
    }
    look_up(target.holder);
}

void Emitter::look_up(const Gp& target) {
    prepare_to_leave();
    mov(eax, target);
    test(al, 1);
    jnz(Imm(gateway.leave));
    dispatch();
}

void Emitter::leave_for(const Place& target) {
    current.goes_on = false;
    current.onward = target.fixed;
    if (target.fixed)
        return;
    current.onward = current.expected;
    if (!current.onward && current.node->targets.size() == 1 &&
        plan.label_at(current.node->targets[0]) != nullptr)
        current.onward = current.node->targets[0];
    if (!current.onward)
        return go_to(target);
    cmp(target.holder, current.onward->value());
    jne(out_of_line([this, holder = target.holder] { look_up(holder); }));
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
    point.unsaved = all_registers;
    save_homes();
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
    test(witness, witness); // As a comparison would have left the flags.
    ret();
    emit_constants();
}

} // namespace deckhand::cpu::translator::x86
