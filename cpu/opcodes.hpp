// The System/370 instruction set: the one table behind the processor, the assembler and the disassembler.
#pragma once

#include "formats/bytes.hpp"

#include <cstdint>
#include <span>
#include <string_view>

namespace deckhand::cpu {

/// How the operands are written. They fill the instruction's fields from left to right, except as noted.
enum class Format : std::uint8_t {
    rr,             ///< R1,R2
    rr_mask,        ///< M1,R2
    r,              ///< R1
    i,              ///< I
    rx,             ///< R1,D2(X2,B2)
    rx_mask,        ///< M1,D2(X2,B2)
    rs,             ///< R1,R3,D2(B2)
    rs_shift,       ///< R1,D2(B2)
    rs_mask,        ///< R1,M3,D2(B2)
    si,             ///< D1(B1),I2, with I2 in the second byte
    s,              ///< D2(B2), after a two-byte code
    no_operands,    ///< A two-byte code and a halfword of zeros
    ss,             ///< D1(L,B1),D2(B2)
    ss_two_lengths, ///< D1(L1,B1),D2(L2,B2)
    ss_round,       ///< D1(L1,B1),D2(B2),I3, with I3 where L2 would be
};

/// What a register field may name. Each value is the bits that must be zero in the field.
enum class RegisterRule : std::uint8_t {
    any = 0b0000,
    even = 0b0001,     ///< The first of an even-odd pair
    floating = 0b1001, ///< 0, 2, 4 or 6
    extended = 0b1011, ///< 0 or 4
};

constexpr bool allows(RegisterRule rule, unsigned number) {
    return (number & static_cast<unsigned>(rule)) == 0;
}

struct Opcode {
    std::string_view mnemonic;
    /// The instruction's first halfword with its operand fields zero: X'1A00' for AR, X'B205' for STCK.
    std::uint16_t code = 0;
    Format format = Format::rr;
    RegisterRule first = RegisterRule::any;  ///< For R1.
    RegisterRule second = RegisterRule::any; ///< For R2 or R3.
    std::uint8_t alignment = 1;              ///< The natural boundary of the storage operand.
    bool privileged = false;

    constexpr Byte first_byte() const { return static_cast<Byte>(code >> 8); }
    constexpr Byte second_byte() const { return static_cast<Byte>(code); }
    constexpr bool has_two_byte_code() const { return format == Format::s || format == Format::no_operands; }
    constexpr std::uint32_t length() const;
};

/// In bytes: the first two bits of an instruction tell it.
constexpr std::uint32_t instruction_length(Byte opcode) {
    return ((opcode >> 6) + 3U) & ~1U;
}

constexpr std::uint32_t Opcode::length() const {
    return instruction_length(first_byte());
}

inline constexpr std::uint32_t longest_instruction = 6;

/// Every instruction, in order of code.
std::span<const Opcode> opcodes();

/// Null if there is none. Mnemonics are in capitals.
const Opcode* find_opcode(std::string_view mnemonic);

/// The instruction that starts with these two bytes, or null.
const Opcode* find_opcode(Byte first, Byte second);

/// A name for BC or BCR with a given mask, which is then left out of the operands.
struct ExtendedMnemonic {
    std::string_view mnemonic;
    std::string_view instruction; ///< "BC" or "BCR".
    std::uint8_t mask = 0;
};

/// Where two have the same meaning, the one used after a comparison comes first.
std::span<const ExtendedMnemonic> extended_mnemonics();
const ExtendedMnemonic* find_extended_mnemonic(std::string_view mnemonic);

} // namespace deckhand::cpu
