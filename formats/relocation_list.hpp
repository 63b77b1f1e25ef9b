// What the loader needs to move a phase from where it was linked.
#pragma once

#include "formats/bytes.hpp"

#include <optional>

namespace deckhand::formats {

struct RelocationList {
    /// An address constant of three or four bytes. One with several terms has an item for each.
    struct Item {
        std::uint32_t offset = 0;
        Byte length = 0;
        bool negative = false;
    };

    /// Where programs started in the partition that the phase was linked for.
    std::uint32_t partition_start = 0;
    std::vector<Item> items;

    /// The text as it would be if it had been linked `displacement` higher, which may be negative.
    Bytes applied_to(Bytes text, std::uint32_t displacement) const;

    /// Big-endian words: the start, then each item as a flag byte (X'80' if negative, plus the length) and a
    /// three-byte offset.
    Bytes pack() const;
    /// Nothing unless every item lies within a text of this size.
    static std::optional<RelocationList> unpack(ByteView bytes, std::size_t text_size);
};

} // namespace deckhand::formats
