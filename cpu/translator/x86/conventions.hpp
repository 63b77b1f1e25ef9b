// How translated code uses the host's registers and stack.
//
// An instruction makes all its checks before it changes anything. So one that meets something unusual can be
// given to the interpreter from its beginning. So program checks are exactly the interpreter's.
#pragma once

#include "cpu/translator/x86/witness.hpp"

#include <asmjit/x86.h>

#include <array>
#include <cstddef>
#include <cstdint>

namespace deckhand::cpu::translator::x86 {

// clang-format off
namespace Inst = asmjit::x86::Inst; // NOLINT(readability-identifier-naming)
using asmjit::Imm;
using asmjit::Label;
using asmjit::x86::CondCode;
using asmjit::x86::Gp;
using asmjit::x86::Mem;
using asmjit::x86::Xmm;
using asmjit::x86::ptr;
using namespace asmjit::x86::regs;
// clang-format on

// RAX, RCX, RDX, RSI and the vector registers are scratch.
inline constexpr Gp core_base = rbx;
inline constexpr Gp storage_base = rbp;
inline constexpr Gp fuel = r14;
inline constexpr Gp witness = r15;

/// Each region gives these to its busiest general registers. The first two outlast a call.
inline constexpr std::array<Gp, 7> homes = {r12d, r13d, edi, r8d, r9d, r10d, r11d};
inline constexpr std::size_t lasting_homes = 2;

/// What is at the stack pointer.
struct Frame {
    std::array<Witness, 4> witnesses; ///< By condition code.
    const void* table;
    const void* code;
    std::uint64_t saved_address; ///< An operand's, across a call.
};

inline Mem in_frame(std::size_t offset) {
    return ptr(rsp, static_cast<std::int32_t>(offset), 8);
}

inline Mem witness_in_frame(ConditionCode code) {
    return in_frame(offsetof(Frame, witnesses) + code * sizeof(Witness));
}

/// The part of a register that is 1, 2, 4 or 8 bytes wide.
inline Gp sized(const Gp& whole, std::uint32_t size) {
    switch (size) {
    case 1: return whole.r8();
    case 2: return whole.r16();
    case 4: return whole.r32();
    default: return whole.r64();
    }
}

} // namespace deckhand::cpu::translator::x86
