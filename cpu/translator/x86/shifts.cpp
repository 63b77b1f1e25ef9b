// The shifts. They are done in 64 bits, where the host too takes six bits of the amount.
#include "cpu/translator/x86/bindings.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

using namespace trait;

/// A number, or CL.
asmjit::Operand shift_amount(Emitter& e) {
    const Place amount = e.first_address();
    if (amount.fixed)
        return Imm(amount.fixed->value() % 64);
    e.load_address(ecx, amount);
    return cl;
}

/// Into RAX.
void read_pair(Emitter& e) {
    e.read_into(eax, e->r1);
    e.shl(rax, 32);
    e.or_(rax, e.read(e->r1 + 1U, edx).r64());
}

void write_pair(Emitter& e) {
    e.write(e->r1 + 1U, eax);
    e.shr(rax, 32);
    e.write(e->r1, eax);
}

/// A pair may have any value, so it is not its own witness.
void witness_pair(Emitter& e) {
    if (!e.current.is_code_seen)
        return;
    e.mov(witness, rax);
    e.sar(witness, 63);
    e.cmp(rax, 1);
    e.cmc();
    e.adc(witness, witness);
}

template <Inst::Id Operation>
void shift_word_logical(Emitter& e) {
    const asmjit::Operand amount = shift_amount(e);
    const Gp value = e.read(e->r1, eax);
    if (amount.isImm() && amount.as<Imm>().value() < 32) {
        e.emit(Operation, value, amount);
    } else {
        e.emit(Operation, value.r64(), amount);
        e.mov(value, value);
    }
    e.write(e->r1, value);
}

template <Inst::Id Operation>
void shift_pair_logical(Emitter& e) {
    const asmjit::Operand amount = shift_amount(e);
    read_pair(e);
    e.emit(Operation, rax, amount);
    write_pair(e);
}

void deliver_word(Emitter& e) {
    e.write(e->r1, eax);
    if (e.current.is_code_seen)
        e.mov(witness, rax);
}

void shift_word_right(Emitter& e) {
    const asmjit::Operand amount = shift_amount(e);
    e.movsxd(rax, e.read(e->r1, eax));
    e.emit(Inst::kIdSar, rax, amount);
    deliver_word(e);
}

void shift_pair_right(Emitter& e) {
    const asmjit::Operand amount = shift_amount(e);
    if (amount == Imm(32)) { // As before a division.
        e.movsxd(witness, e.read(e->r1, eax));
        e.mov(rax, witness);
        return write_pair(e);
    }
    read_pair(e);
    e.emit(Inst::kIdSar, rax, amount);
    witness_pair(e);
    write_pair(e);
}

/// Of RAX. An overflow shows as a shift that cannot be undone.
void shift_left_exactly(Emitter& e, const asmjit::Operand& amount) {
    e.mov(rsi, rax);
    e.emit(Inst::kIdShl, rax, amount);
    e.mov(rdx, rax);
    e.emit(Inst::kIdSar, rdx, amount);
    e.cmp(rdx, rsi);
    e.jne(e.detour());
}

void shift_word_left(Emitter& e) {
    const asmjit::Operand amount = shift_amount(e);
    e.read_into(eax, e->r1);
    e.shl(rax, 32);
    shift_left_exactly(e, amount);
    e.sar(rax, 32);
    deliver_word(e);
}

void shift_pair_left(Emitter& e) {
    const asmjit::Operand amount = shift_amount(e);
    read_pair(e);
    shift_left_exactly(e, amount);
    witness_pair(e);
    write_pair(e);
}

} // namespace

std::span<const Binding> shift_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"SLL", shift_word_logical<Inst::kIdShl>, loads},
        {"SRL", shift_word_logical<Inst::kIdShr>, loads},
        {"SLDL", shift_pair_logical<Inst::kIdShl>, quiet | sets_pair},
        {"SRDL", shift_pair_logical<Inst::kIdShr>, quiet | sets_pair},
        {"SLA", shift_word_left},
        {"SRA", shift_word_right, computes},
        {"SLDA", shift_pair_left},
        {"SRDA", shift_pair_right, compares | sets_pair},
    });
    return bindings;
}

} // namespace deckhand::cpu::translator::x86
