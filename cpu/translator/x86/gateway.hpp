// The ways between C++ and translated code.
#pragma once

#include "cpu/translator/region.hpp"
#include "cpu/translator/x86/assembler.hpp"

namespace deckhand::cpu::translator::x86 {

/// The code at the start of the cache, which every region uses.
struct Gateway {
    const Byte* enter;    ///< A function of no arguments.
    const Byte* dispatch; ///< As Assembler::dispatch.
    const Byte* leave;    ///< To the run loop, with the guest address in EAX.
    const Byte* abandon;  ///< Out of a region from within a call, with the core saying all.
};

/// `base` is where the code will be.
Gateway emit_gateway(Assembler& code, const Byte* base, const CodeOffset* table);

struct AfterDetour {
    Witness witness;   ///< Or `abandoned`...
    std::int64_t fuel; ///< ...and then whether other translated code may go on.
};

inline constexpr Witness abandoned = 2;

/// Has the interpreter run one instruction. The region is abandoned unless it can go straight on.
AfterDetour take_detour(interpreter::Core& core, const Detour& detour, Witness before,
                        std::int64_t fuel_before) noexcept;

} // namespace deckhand::cpu::translator::x86
