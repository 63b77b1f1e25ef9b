// The branching instructions, and SVC. A branch takes its target before it changes any register.
#include "cpu/translator/x86/bindings.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

using interpreter::every_condition;

/// Nothing if the instruction does not branch at all.
using Target = std::optional<Place>;

Target in_register(Emitter& e) {
    if (e->r2 == 0)
        return std::nullopt;
    if (const std::optional<Address> known = e.point.facts.of(e->r2))
        return Place{known};
    e.read_into(esi, e->r2);
    e.and_(esi, Address::mask);
    return Place{std::nullopt, esi};
}

Target indexed(Emitter& e) {
    return e.masked(e.indexed_address());
}

/// Comes before anything is changed, as the interpreter may be given the instruction.
template <auto Find>
Target prepare(Emitter& e) {
    Target target = Find(e);
    if (target && (!target->fixed || *target->fixed <= e.current.node->address))
        e.pay_to_turn_back();
    return target;
}

void branch(Emitter& e, const Target& target) {
    if (target)
        e.leave_for(*target);
}

void branch_if(Emitter& e, CondCode condition, const Target& target) {
    if (!target)
        return;
    if (target->fixed)
        return e.go_to_if(condition, *target->fixed);
    const Label not_taken = e.newLabel();
    const Point before = e.point;
    e.j(asmjit::x86::negateCond(condition), not_taken);
    e.go_to(*target);
    e.bind(not_taken);
    e.point = before;
}

/// Tests the witness. A mask with its leftmost bit off is the opposite of one with it on.
CondCode test_mask(Emitter& e, unsigned mask) {
    if ((mask & 0b1000) == 0)
        return asmjit::x86::negateCond(test_mask(e, mask ^ every_condition));
    switch (mask) {
    case 0b1000: e.test(witness, witness); return CondCode::kZero;
    case 0b1001: e.test(e.constant(std::numeric_limits<Witness>::max()), witness); return CondCode::kZero;
    case 0b1010: e.test(witness, witness); return CondCode::kNotSign;
    case 0b1011: e.cmp(witness, witness_in_frame(3)); return CondCode::kUnsignedLE;
    case 0b1100: e.cmp(witness, 1); return CondCode::kSign;
    case 0b1101: e.test(witness, witness); return CondCode::kSignedLE;
    default: e.cmp(witness, 1); return CondCode::kNotOverflow;
    }
}

/// Straight after a comparison the flags will do, and the mask's last bit is idle.
CondCode condition_for(Emitter& e, unsigned mask, const Target& target) {
    constexpr std::array conditions = {CondCode::kSignedGT, CondCode::kSignedLT, CondCode::kNotEqual,
                                       CondCode::kEqual,    CondCode::kSignedGE, CondCode::kSignedLE};
    const unsigned outcomes = mask >> 1;
    if (!e.current.follows_comparison || !target || !target->fixed ||
        *target->fixed <= e.current.node->address || outcomes == 0 || outcomes > conditions.size())
        return test_mask(e, mask);
    e.point.has_compared = true;
    return conditions[outcomes - 1];
}

template <auto Find>
void on_condition(Emitter& e) {
    if (e->r1 == 0)
        return;
    const Target target = prepare<Find>(e);
    if (e->r1 == every_condition)
        branch(e, target);
    else
        branch_if(e, condition_for(e, e->r1, target), target);
}

template <auto Find>
void on_count(Emitter& e) {
    const Target target = prepare<Find>(e);
    const Gp count = e.read(e->r1, eax);
    e.sub(count, 1);
    e.write(e->r1, count);
    branch_if(e, CondCode::kNotZero, target);
}

std::uint32_t ilc_of(const Emitter& e) {
    return (e.current.next - e.current.node->address) / 2;
}

/// In BC mode the link is the right half of the PSW.
template <auto Find>
void and_link(Emitter& e) {
    const Target target = prepare<Find>(e);
    e.compute_code(eax);
    e.shl(eax, 28);
    e.or_(eax, static_cast<std::int32_t>((ilc_of(e) << 6 | e.plan.mode.program_mask) << 24 |
                                         e.current.next.value()));
    e.write(e->r1, eax, e.current.next);
    branch(e, target);
}

template <auto Find>
void and_save(Emitter& e) {
    const Target target = prepare<Find>(e);
    e.mov(eax, e.current.next.value());
    e.write(e->r1, eax, e.current.next);
    branch(e, target);
}

template <CondCode Condition>
void on_index(Emitter& e) {
    const Target target =
        prepare<[](Emitter& code) -> Target { return code.masked(code.first_address()); }>(e);
    const unsigned comparand = e->r2 | 1U;
    if (comparand == e->r1)
        e.read_into(edx, comparand);
    const Gp limit = comparand == e->r1 ? Gp(edx) : e.read(comparand, edx);
    const Gp increment = e.read(e->r2, ecx);
    const Gp index = e.read(e->r1, eax);
    e.add(index, increment);
    e.write(e->r1, index);
    e.cmp(index, limit);
    branch_if(e, Condition, target);
}

void supervisor_call(Emitter& e) {
    const interpreter::Core& core = e.core();
    e.mov(e.in_core(core.reason), Stop::Reason::supervisor_call);
    e.mov(e.in_core(core.interruption_code), e->immediate);
    e.mov(e.in_core(core.ilc), ilc_of(e));
    e.leave_unpaid(0);
    e.save_homes();
    e.mov(eax, e.current.next.value());
    e.jmp(Imm(e.gateway.leave));
    e.current.goes_on = false;
}

} // namespace

std::span<const Binding> branch_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"BC", on_condition<indexed>},
        {"BCR", on_condition<in_register>},
        {"BAL", and_link<indexed>},
        {"BALR", and_link<in_register>},
        {"BAS", and_save<indexed>},
        {"BASR", and_save<in_register>},
        {"BCT", on_count<indexed>},
        {"BCTR", on_count<in_register>},
        {"SVC", supervisor_call},
        {"BXH", on_index<CondCode::kSignedGT>},
        {"BXLE", on_index<CondCode::kSignedLE>},
    });
    return bindings;
}

} // namespace deckhand::cpu::translator::x86
