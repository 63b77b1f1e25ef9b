// asmjit's assembler, with the few sequences that all of our code has in common.
#pragma once

#include "cpu/interpreter/core.hpp"
#include "cpu/translator/x86/conventions.hpp"

#include <boost/container/flat_map.hpp>

namespace deckhand::cpu::translator::x86 {

/// What the host has beyond the first x86-64.
struct Extensions {
    bool movbe = false;
    bool avx2 = false;
    bool bit_manipulation = false; ///< BMI1, BMI2 and LZCNT, with PDEP and PEXT fast.
};

class Assembler : public asmjit::x86::Assembler {
public:
    Assembler(asmjit::CodeHolder& holder, interpreter::Core& core, Extensions extensions)
        : asmjit::x86::Assembler(&holder), core_(core), extensions_(extensions) {}

    interpreter::Core& core() const { return core_; }
    Extensions extensions() const { return extensions_; }

    template <class Member>
    Mem in_core(const Member& member) const {
        const auto offset = reinterpret_cast<const Byte*>(&member) - reinterpret_cast<const Byte*>(&core_);
        return ptr(core_base, static_cast<std::int32_t>(offset), sizeof member);
    }

    /// Loads 1, 2, 4 or 8 big-endian bytes, and clears the rest of the register.
    void load_big(const Gp& to, const Mem& from);

    /// Stores the right end of a register. It may change RCX.
    void store_big(const Mem& to, const Gp& from);

    /// A number in storage, for an instruction that has no room for it. `emit_constants` must follow.
    Mem constant(std::uint64_t value, std::uint32_t size = 8);
    void emit_constants();

    /// Turns the witness into the condition code.
    void compute_code(const Gp& to);

    /// Goes to the translation for the even guest address in EAX, or else to the run loop.
    void dispatch();

    template <class Function>
    void call_host(Function* function) {
        mov(rax, reinterpret_cast<std::uintptr_t>(function));
        call(rax);
    }

private:
    interpreter::Core& core_;
    Extensions extensions_;
    boost::container::flat_map<std::uint64_t, Label> constants_;
};

} // namespace deckhand::cpu::translator::x86
