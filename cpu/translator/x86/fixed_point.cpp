// Loads, arithmetic, logic and comparisons in the general registers.
#include "cpu/translator/x86/bindings.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

using namespace trait;

// Second operands. One from storage is put in `scratch`.

Gp register_operand(Emitter& e, const Gp& scratch) {
    return e.read(e->r2, scratch);
}

Gp word_operand(Emitter& e, const Gp& scratch) {
    e.load_big(scratch, e.readable(e.indexed_address(), 4).at(0, 4));
    return scratch;
}

Gp halfword_operand(Emitter& e, const Gp& scratch) {
    e.movzx(scratch, e.readable(e.indexed_address(), 2).at(0, 2));
    e.bswap(scratch);
    e.sar(scratch, 16);
    return scratch;
}

// Results, each straight after the host instruction that made it.

void signed_result(Emitter& e, const Gp& value, bool may_overflow) {
    const bool interrupts = may_interrupt_for_overflow(e);
    if (may_overflow && interrupts)
        e.jo(e.detour());
    e.write(e->r1, value);
    if (!e.current.is_code_seen)
        return;
    e.movsxd(witness, value);
    if (may_overflow && !interrupts)
        e.cmovo(witness, witness_in_frame(overflow_code));
}

// Operations

template <auto Operand>
void load_register(Emitter& e) {
    const std::optional<Address> known = Operand == register_operand ? e.point.facts.of(e->r2) : std::nullopt;
    e.write(e->r1, Operand(e, e.home_or(e->r1, eax)), known);
}

void load_address(Emitter& e) {
    // The home will not do to add up in, if the sum starts with something else and still needs the register.
    const bool is_simple = e->index == interpreter::zero_register && e.current.varying == 0;
    const Gp result = is_simple ? e.home_or(e->r1, eax) : Gp(eax);
    const Place place = e.masked(e.indexed_address(result));
    e.load_address(result, place);
    e.write(e->r1, result, place.fixed);
}

void load_and_test(Emitter& e) {
    signed_result(e, e.read(e->r2, eax), false);
}

void load_complement(Emitter& e) {
    e.read_into(eax, e->r2);
    e.neg(eax);
    signed_result(e, eax, true);
}

/// LPR and LNR, which keep the operand if negating it gives the wrong sign.
template <CondCode Wrong>
void load_with_sign(Emitter& e) {
    const Gp operand = e.read(e->r2, ecx);
    e.mov(eax, operand);
    e.neg(eax);
    e.cmov(Wrong, eax, operand);
    signed_result(e, eax, Wrong == CondCode::kSign);
}

template <Inst::Id Operation, auto Operand>
Gp operate(Emitter& e) {
    const Gp second = Operand(e, edx);
    // A detour for an overflow must find the register as it was.
    const Gp first = may_interrupt_for_overflow(e) ? Gp(eax) : e.home_or(e->r1, eax);
    e.read_into(first, e->r1);
    e.emit(Operation, first, second);
    return first;
}

template <Inst::Id Operation, auto Operand>
void arithmetic(Emitter& e) {
    if (Operation == Inst::kIdSub && Operand == register_operand && e->r1 == e->r2) {
        const Gp zero = e.home_or(e->r1, eax);
        e.xor_(zero, zero);
        return signed_result(e, zero, false);
    }
    signed_result(e, operate<Operation, Operand>(e), true);
}

/// The code is the carry and whether the result is not zero. The host's subtraction gives a borrow instead.
template <Inst::Id Operation, auto Operand>
void logical_arithmetic(Emitter& e) {
    const Gp result = operate<Operation, Operand>(e);
    e.write(e->r1, result);
    if (!e.current.is_code_seen)
        return;
    e.set(Operation == Inst::kIdAdd ? CondCode::kC : CondCode::kNC, cl);
    e.movzx(ecx, cl);
    e.cmp(result, 1);
    e.cmc();
    e.adc(ecx, ecx);
    e.mov(witness, ptr(rsp, rcx, 3, offsetof(Frame, witnesses)));
}

template <Inst::Id Operation, auto Operand>
void bitwise(Emitter& e) {
    const Gp result = operate<Operation, Operand>(e);
    e.write(e->r1, result);
    if (!e.current.is_code_seen)
        return;
    e.mov(witness.r32(), result);
    e.neg(witness);
}

template <auto Operand>
void compare_signed(Emitter& e) {
    e.movsxd(rdx, Operand(e, edx));
    e.movsxd(witness, e.read(e->r1, eax));
    e.compare_witness(rdx);
}

template <auto Operand>
void compare_logical(Emitter& e) {
    const Gp second = Operand(e, edx);
    e.read_into(witness, e->r1);
    e.compare_witness(second.r64());
}

template <auto Operand>
void multiply(Emitter& e) {
    e.movsxd(rdx, Operand(e, edx));
    e.movsxd(rax, e.read(e->r1 + 1U, eax));
    e.imul(rax, rdx);
    e.write(e->r1 + 1U, eax);
    e.shr(rax, 32);
    e.write(e->r1, eax);
}

void multiply_halfword(Emitter& e) {
    e.write(e->r1, operate<Inst::kIdImul, halfword_operand>(e));
}

/// With positive operands and a quotient that fits, the host's shortest division will do.
template <auto Operand>
void divide(Emitter& e) {
    const Gp divisor = Operand(e, esi);
    e.read_into(edx, e->r1);
    e.read_into(eax, e->r1 + 1U);
    const Label divided = e.newLabel();
    const Label otherwise = e.out_of_line([&e, divisor, divided, refused = e.detour()] {
        e.movsxd(rsi, divisor);
        e.lea(ecx, ptr(rsi, 1));
        e.cmp(ecx, 1); // Dividing by 0 or -1 may trap the host.
        e.jbe(refused);
        e.shl(rdx, 32);
        e.or_(rax, rdx);
        e.cqo(rdx, rax);
        e.idiv(rdx, rax, rsi);
        e.movsxd(rcx, eax);
        e.cmp(rcx, rax);
        e.jne(refused);
        e.jmp(divided);
    });
    e.mov(ecx, edx);
    e.bt(eax, 31);
    e.adc(rcx, rcx); // The dividend over 2 to the 31st.
    e.cmp(rcx, divisor.r64());
    e.jae(otherwise);
    e.test(divisor, divisor);
    e.js(otherwise);
    e.div(edx, eax, divisor);
    e.bind(divided);
    e.write(e->r1, edx);
    e.write(e->r1 + 1U, eax);
}

constexpr auto fixed_point_table = std::to_array<Binding>({
    {"LR", load_register<register_operand>, loads},
    {"L", load_register<word_operand>, loads | fetches},
    {"LH", load_register<halfword_operand>, loads | fetches},
    {"LA", load_address, loads},
    {"LTR", load_and_test, computes},
    {"LCR", load_complement, computes},
    {"LPR", load_with_sign<CondCode::kSign>, computes},
    {"LNR", load_with_sign<CondCode::kNotSign>, computes},

    {"AR", arithmetic<Inst::kIdAdd, register_operand>, computes},
    {"A", arithmetic<Inst::kIdAdd, word_operand>, computes | fetches},
    {"AH", arithmetic<Inst::kIdAdd, halfword_operand>, computes | fetches},
    {"SR", arithmetic<Inst::kIdSub, register_operand>, computes},
    {"S", arithmetic<Inst::kIdSub, word_operand>, computes | fetches},
    {"SH", arithmetic<Inst::kIdSub, halfword_operand>, computes | fetches},
    {"MR", multiply<register_operand>, quiet | sets_pair},
    {"M", multiply<word_operand>, quiet | sets_pair | fetches},
    {"MH", multiply_halfword, loads | fetches},
    {"DR", divide<register_operand>},
    {"D", divide<word_operand>},
    {"CR", compare_signed<register_operand>, compares},
    {"C", compare_signed<word_operand>, compares | fetches},
    {"CH", compare_signed<halfword_operand>, compares | fetches},

    {"ALR", logical_arithmetic<Inst::kIdAdd, register_operand>, computes},
    {"AL", logical_arithmetic<Inst::kIdAdd, word_operand>, computes | fetches},
    {"SLR", logical_arithmetic<Inst::kIdSub, register_operand>, computes},
    {"SL", logical_arithmetic<Inst::kIdSub, word_operand>, computes | fetches},
    {"CLR", compare_logical<register_operand>, compares},
    {"CL", compare_logical<word_operand>, compares | fetches},
    {"NR", bitwise<Inst::kIdAnd, register_operand>, computes},
    {"N", bitwise<Inst::kIdAnd, word_operand>, computes | fetches},
    {"OR", bitwise<Inst::kIdOr, register_operand>, computes},
    {"O", bitwise<Inst::kIdOr, word_operand>, computes | fetches},
    {"XR", bitwise<Inst::kIdXor, register_operand>, computes},
    {"X", bitwise<Inst::kIdXor, word_operand>, computes | fetches},
});

} // namespace

std::span<const Binding> fixed_point_bindings() {
    return fixed_point_table;
}

} // namespace deckhand::cpu::translator::x86
