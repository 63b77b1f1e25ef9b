// The work of TR and TRT, with a whole table. The field is 1 to 256 bytes, and may overlap the table.
#pragma once

#include "formats/bytes.hpp"

#include <cstddef>
#include <cstdint>

namespace deckhand::cpu::lookups {

inline constexpr std::uint32_t table_size = 256;

void translate(Byte* field, std::size_t length, const Byte* table) noexcept;

/// The first byte whose entry is not zero.
struct Found {
    std::size_t offset; ///< The field's length, if there is none.
    std::size_t entry;
};

Found scan(const Byte* field, std::size_t length, const Byte* table) noexcept;

} // namespace deckhand::cpu::lookups
