// The decimal instructions that rearrange digits. They work a byte at a time in the architected order, so
// the two fields may overlap.
#pragma once

#include "cpu/arithmetic/words.hpp"
#include "formats/bytes.hpp"

#include <optional>
#include <span>

namespace deckhand::cpu::decimal {

void pack(std::span<Byte> result, ByteView source);
void unpack(std::span<Byte> result, ByteView source);
void move_with_offset(std::span<Byte> result, ByteView source);

struct Edited {
    ConditionCode code = 0;
    ProgramException exception = ProgramException::none;
    /// Where a digit, rather than a significance starter, last began a number.
    std::optional<std::uint8_t> mark;
};

/// ED and EDMK. The pattern decides how much source is used; running out is an addressing exception.
Edited edit(std::span<Byte> pattern, ByteView source);

} // namespace deckhand::cpu::decimal
