// An instruction as the interpreter keeps it: fields taken apart, and the function that executes it.
#pragma once

#include "formats/bytes.hpp"

#include <cstdint>

namespace deckhand::cpu::interpreter {

class Step;

/// Executes one instruction and ends by calling the next one's handler, which an optimising compiler makes
/// a jump. Returning instead goes back to the run loop.
using Handler = void (*)(Step);

/// A base or index field of 0 is decoded as this register, which always holds zero.
inline constexpr Byte zero_register = 16;

/// The mask of a branch that is always taken.
inline constexpr Byte every_condition = 0xF;

/// What was at the address of a volatile instruction when it last ran.
struct Sighting {
    std::uint64_t text : 48;
    std::uint64_t repeats : 16;

    static constexpr std::uint64_t any_text = 0xFFFF'FFFF'FFFF;
    static constexpr std::uint64_t no_text = 0xFFFF; ///< Opcode X'FF' is not two bytes long.
};

/// Every field is filled in whatever the format; a handler reads those that mean something to it.
struct alignas(32) Instruction {
    Handler handler;
    union {
        Instruction* link; ///< The block that control went to from here the last time. Never null.
        Sighting sighting; ///< Instead, while the handler is run_fresh.
    };
    std::uint32_t address; ///< With `retired` set, it matches no branch target.
    std::uint16_t displacement1;
    std::uint16_t displacement2;
    Byte base1;
    Byte base2;
    Byte immediate; ///< The whole second byte: I, I2 or L.
    Byte r1;        ///< Its left half: R1, M1 or L1.
    Byte r2;        ///< Its right half: R2, R3, M3, L2 or I3.
    Byte index;     ///< Its right half as X2.
    Byte length;    ///< In bytes. The target of an EX has the address and length of the EX.
    Byte ordinal;   ///< Its place in its block, from 1.

    static constexpr std::uint32_t retired = 1U << 31;
};

} // namespace deckhand::cpu::interpreter
