// An instruction's bytes as one number, and its fields as masks.
#pragma once

#include "cpu/opcodes.hpp"

#include <boost/endian/conversion.hpp>

#include <array>
#include <cstdint>

namespace deckhand::cpu::translator {

/// The bytes from the left of a doubleword, and then zeros.
using Text = std::uint64_t;

namespace field {
inline constexpr unsigned second_byte_shift = 48;
inline constexpr Text second_byte = Text{0xFF} << second_byte_shift;
inline constexpr Text displacement1 = 0x0000'0FFF'0000'0000;
inline constexpr Text displacement2 = 0x0000'0000'0FFF'0000;
} // namespace field

constexpr Byte byte_of(Text text, std::uint32_t offset) {
    return static_cast<Byte>(text >> (56 - 8 * offset));
}

constexpr std::uint32_t length_of(Text text) {
    return instruction_length(byte_of(text, 0));
}

/// Every bit that is part of the instruction.
constexpr Text extent_of(Text text) {
    return ~Text{0} << (64 - 8 * length_of(text));
}

/// Reads a doubleword.
inline Text read_text(const Byte* bytes) {
    const Text text = boost::endian::load_big_u64(bytes);
    return text & extent_of(text);
}

inline std::array<Byte, sizeof(Text)> bytes_of(Text text) {
    std::array<Byte, sizeof(Text)> bytes{};
    boost::endian::store_big_u64(bytes.data(), text);
    return bytes;
}

/// Null if it is no instruction.
inline const Opcode* opcode_of(Text text) {
    return find_opcode(byte_of(text, 0), byte_of(text, 1));
}

inline bool is_branch(const Opcode& opcode) {
    return opcode.mnemonic.front() == 'B';
}

inline bool is_indexed(Text text) {
    const Opcode* const opcode = opcode_of(text);
    return opcode != nullptr && (opcode->format == Format::rx || opcode->format == Format::rx_mask);
}

/// What a patched instruction has been: the same, but for displacements, a length or an immediate byte.
struct Form {
    Text text = 0;
    Text varying = 0; ///< Whole fields, which translated code reads each time.

    Text fixed_bits() const { return extent_of(text) & ~varying; }
    bool admits(Text other) const { return ((text ^ other) & fixed_bits()) == 0; }
};

} // namespace deckhand::cpu::translator
