#include "cpu/translator/x86/assembler.hpp"

#include "cpu/translator/region.hpp"

namespace deckhand::cpu::translator::x86 {

void Assembler::load_big(const Gp& to, const Mem& from) {
    const Gp value = sized(to, from.size());
    if (from.size() < 4) {
        movzx(to.r32(), from);
        if (from.size() == 2)
            rol(value, 8);
    } else if (extensions_.movbe) {
        movbe(value, from);
    } else {
        mov(value, from);
        bswap(value);
    }
}

void Assembler::store_big(const Mem& to, const Gp& from) {
    if (to.size() == 1) {
        mov(to, from.r8());
    } else if (extensions_.movbe) {
        movbe(to, sized(from, to.size()));
    } else {
        mov(rcx, from.r64());
        if (to.size() == 2)
            rol(cx, 8);
        else
            bswap(sized(rcx, to.size()));
        mov(to, sized(rcx, to.size()));
    }
}

Mem Assembler::constant(std::uint64_t value, std::uint32_t size) {
    const auto [place, is_new] = constants_.try_emplace(value);
    if (is_new)
        place->second = newLabel();
    return ptr(place->second, 0, size);
}

void Assembler::emit_constants() {
    align(asmjit::AlignMode::kData, sizeof(std::uint64_t));
    for (const auto& [value, label] : constants_) {
        bind(label);
        embedUInt64(value);
    }
}

void Assembler::compute_code(const Gp& to) {
    mov(to.r64(), witness);
    neg(to.r64());
    shr(to.r64(), 63);
    bt(witness, 63);
    adc(to.r32(), to.r32());
}

void Assembler::dispatch() {
    static_assert(sizeof(CodeOffset) == 4, "a halfword's element is at twice its address");
    mov(rcx, in_frame(offsetof(Frame, table)));
    mov(ecx, ptr(rcx, rax, 1, 0, 4));
    add(rcx, in_frame(offsetof(Frame, code)));
    jmp(rcx);
}

} // namespace deckhand::cpu::translator::x86
