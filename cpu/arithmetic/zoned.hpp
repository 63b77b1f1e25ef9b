// The decimal instructions that rearrange digits. They work a byte at a time in the architected order, so
// the two fields may overlap.
#pragma once

#include "cpu/arithmetic/words.hpp"
#include "formats/bytes.hpp"

#include <span>

namespace deckhand::cpu::decimal {

inline constexpr unsigned digit_zone = 0xF0;

/// PACK of the last sixteen bytes of a field that is apart from the result, giving the result's last eight.
constexpr std::uint64_t packed(std::uint64_t left, std::uint64_t right) {
    const auto digits = [](std::uint64_t zoned) {
        zoned &= 0x0F0F'0F0F'0F0F'0F0F;
        zoned = (zoned | zoned >> 4) & 0x00FF'00FF'00FF'00FF;
        zoned = (zoned | zoned >> 8) & 0x0000'FFFF'0000'FFFF;
        return (zoned | zoned >> 16) & 0xFFFF'FFFF;
    };
    return (digits(left) << 32 | digits(right)) << 4 | (right >> 4 & 0xF);
}

/// UNPK of up to eight bytes, likewise.
constexpr Uint128 unpacked(std::uint64_t field) {
    const auto zoned = [](std::uint64_t digits) {
        digits = (digits | digits << 16) & 0x0000'FFFF'0000'FFFF;
        digits = (digits | digits << 8) & 0x00FF'00FF'00FF'00FF;
        return digits | digits << 4 | 0xF0F0'F0F0'F0F0'F0F0;
    };
    return join_halves(zoned(field >> 36), zoned(field >> 4 & 0xFFFF'FFFF) ^ (~field & 0xF) << 4);
}

void pack(std::span<Byte> result, ByteView source);
void unpack(std::span<Byte> result, ByteView source);
void move_with_offset(std::span<Byte> result, ByteView source);

} // namespace deckhand::cpu::decimal
