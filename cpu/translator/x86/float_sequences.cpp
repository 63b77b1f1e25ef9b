#include "cpu/translator/x86/float_sequences.hpp"

#include "cpu/arithmetic/hex_float.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

using hex_float::digit_bits;
using hex_float::excess;

/// The sign and the characteristic.
constexpr unsigned head_bits = 8;

/// The scratch registers and some constants, as wide as the numbers.
struct Scratch {
    Scratch(Emitter& emitter, std::uint32_t size)
        : e(emitter), bits(8 * size), fraction_bits(bits - head_bits), a(sized(rax, size)),
          c(sized(rcx, size)), d(sized(rdx, size)), si(sized(rsi, size)), w(sized(witness, size)) {}

    Mem constant(std::uint64_t value) const { return e.constant(value, bits / 8); }
    Mem head(int value) const { return constant(static_cast<std::uint64_t>(value) << fraction_bits); }
    Mem whole_head() const { return head(0xFF); }
    std::uint64_t fraction_mask() const { return low_bits(~std::uint64_t{0}, fraction_bits); }

    Emitter& e;
    unsigned bits;
    unsigned fraction_bits;
    Gp a, c, d, si, w;
};

/// RSI is a fraction, not zero, that takes up the whole register, and RAX is its head. A characteristic out
/// of range carries into the sign, so it shows as a sign that is not that of RDX.
void normalize(Emitter& e, const Scratch& r) {
    e.lzcnt(r.c, r.si);
    e.and_(ecx, r.bits - digit_bits);
    e.shlx(r.si, r.si, r.c);
    e.shr(r.si, head_bits);
    e.shl(r.c, r.fraction_bits - 2);
    e.sub(r.a, r.c);
    e.xor_(r.d, r.a);
    e.js(e.detour());
    e.or_(r.a, r.si);
}

/// Leaves in RDX the operand that seems the larger. RSI is the intermediate sum, with room for a carry digit,
/// and is negative if its sign is not that operand's. The witness is used up, as the code will be set.
void sum_fractions(Emitter& e, const Scratch& r) {
    e.lea(r.c, ptr(rax, rax));
    e.lea(r.d, ptr(rsi, rsi));
    e.cmp(r.c, r.d);
    e.mov(r.d, r.a);
    e.cmovb(r.d, r.si);
    e.cmovb(r.si, r.a);

    // The difference of the heads, with nothing borrowed from it.
    e.mov(r.c, r.d);
    e.or_(r.c, r.constant(r.fraction_mask()));
    e.sub(r.c, r.si);
    e.mov(r.w, r.c);
    e.sar(r.w, r.bits - 1);
    e.shr(r.c, r.fraction_bits - 2);
    e.and_(ecx, hex_float::characteristic_mask * digit_bits);
    e.cmp(ecx, r.bits);
    e.cmovae(ecx, e.constant(r.bits - 1, 4));

    const Mem guarded = r.constant(r.fraction_mask() << digit_bits);
    e.pdep(r.a, r.d, guarded);
    e.pdep(r.si, r.si, guarded);
    e.shrx(r.si, r.si, r.c);
    e.xor_(r.si, r.w);
    e.sub(r.a, r.w);
    e.add(r.si, r.a);
}

void take_as_witness(Emitter& e, const Gp& number) {
    if (number.size() == 4)
        e.movsxd(witness, number);
    else
        e.mov(witness, number);
}

void require_normal(Emitter& e, const Scratch& r, const Label& otherwise) {
    for (const Gp& number : {r.a, r.si}) {
        e.test(r.constant(std::uint64_t{0xF} << (r.fraction_bits - digit_bits)), number);
        e.jz(otherwise);
    }
}

/// From the numbers in RAX and RSI and a fraction in RCX, makes what `normalize` takes.
void combine_heads(Emitter& e, const Scratch& r, Inst::Id operation, int correction) {
    e.mov(r.d, r.a);
    e.xor_(r.d, r.si);
    e.and_(r.a, r.whole_head());
    e.and_(r.si, r.whole_head());
    e.emit(operation, r.a, r.si);
    e.add(r.a, r.head(correction));
    e.mov(r.si, r.c);
}

} // namespace

Mem float_register(const Emitter& e, unsigned number, std::uint32_t size) {
    Mem left = e.in_core(e.core().fr[number / 2]).cloneAdjusted(8 - size);
    left.setSize(size);
    return left;
}

void give_sign(Emitter& e, const Gp& number) {
    if (number.size() == 4)
        e.movsxd(number.r64(), number);
    e.sar(number.r64(), 63);
    e.xor_(witness, number.r64());
    e.sub(witness, number.r64());
}

void add_floats(Emitter& e, std::uint32_t size, const Label&) {
    const Scratch r(e, size);
    const Label done = e.newLabel();
    sum_fractions(e, r);
    e.jle(e.out_of_line([&e, done, refused = e.detour()] {
        if ((e.plan.mode.program_mask & program_mask::significance) == 0) {
            e.mov(eax, 0);
            e.jz(done);
        }
        e.jmp(refused);
    }));
    e.and_(r.d, r.whole_head());
    e.mov(r.a, r.head(1));
    e.add(r.a, r.d);
    normalize(e, r);
    e.bind(done);
    take_as_witness(e, r.a);
}

void test_sum_of_floats(Emitter& e, std::uint32_t size, const Label&) {
    const Scratch r(e, size);
    sum_fractions(e, r);
    take_as_witness(e, r.si);
    give_sign(e, r.d);
}

void multiply_floats(Emitter& e, std::uint32_t size, const Label& otherwise) {
    require_normal(e, Scratch(e, size), otherwise);
    if (size == 4) {
        e.shl(rax, 32);
        e.shl(rsi, 32);
    }
    e.imul(rdx, rax, 1 << head_bits);
    e.imul(rcx, rsi, 1 << head_bits);
    e.mulx(rcx, rcx, rcx, rdx);
    const Scratch product(e, 8);
    combine_heads(e, product, Inst::kIdAdd, -excess);
    normalize(e, product);
}

void divide_floats(Emitter& e, std::uint32_t size, const Label& otherwise) {
    const Scratch r(e, size);
    require_normal(e, r, otherwise);
    e.pext(r.c, r.si, r.constant(r.fraction_mask()));
    e.pext(r.d, r.a, r.constant(r.fraction_mask() >> head_bits << head_bits));
    e.shl(r.a, r.fraction_bits);
    e.div(r.d, r.a, r.c);
    e.mov(r.c, r.a);
    e.mov(r.a, float_register(e, e->r1, size));
    combine_heads(e, r, Inst::kIdSub, excess + int{head_bits / digit_bits});
    normalize(e, r);
}

void halve_float(Emitter& e, std::uint32_t size, const Label& otherwise) {
    const Scratch r(e, size);
    e.mov(r.c, r.si);
    e.shl(r.c, head_bits);
    e.jz(otherwise);
    e.and_(r.si, r.whole_head());
    e.mov(r.a, r.si);
    e.mov(r.d, r.si);
    e.rorx(r.si, r.c, 1);
    normalize(e, r);
}

} // namespace deckhand::cpu::translator::x86
