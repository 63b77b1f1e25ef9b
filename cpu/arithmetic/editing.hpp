// The work of ED and EDMK.
#pragma once

#include "cpu/arithmetic/words.hpp"
#include "formats/bytes.hpp"

#include <optional>
#include <span>

namespace deckhand::cpu::decimal {

struct Edited {
    ConditionCode code = 0;
    ProgramException exception = ProgramException::none;
    /// Where a digit, rather than a significance starter, last began a number.
    std::optional<std::uint8_t> mark;
};

/// A byte at a time. The pattern decides how much source is used; running out is an addressing exception.
Edited edit(std::span<Byte> pattern, ByteView source);

inline constexpr std::uint32_t longest_at_once = 32;

/// Returned in one host register.
struct EditedAtOnce {
    static constexpr std::int16_t declined = -1;

    std::int16_t code = declined;
    std::uint16_t mark = longest_at_once; ///< That, if there is none.
};

bool can_edit_at_once();

/// Edits one valid number that lies apart from its pattern, and declines anything else. Whatever the length,
/// it reads `longest_at_once` bytes of both, and writes back those of the pattern.
EditedAtOnce edit_at_once(Byte* pattern, std::uint32_t length, const Byte* source) noexcept;

} // namespace deckhand::cpu::decimal
