// Packed fields in storage, as the words that decimal.hpp works on.
#pragma once

#include "cpu/arithmetic/words.hpp"
#include "cpu/lanes.hpp"

#include <type_traits>

namespace deckhand::cpu::decimal {

using Narrow = std::uint64_t; ///< Holds a field of up to 8 bytes.
using Wide = Uint128;

/// Reads a whole doubleword, into the slack that storage allows for it, and drops the excess.
template <class Digits>
Digits load_field(const Byte* bytes, std::uint32_t length) {
    if constexpr (std::is_same_v<Digits, Wide>)
        if (length > 8)
            return join_halves(load_field<Narrow>(bytes, length - 8), load_big<Narrow>(bytes + length - 8));
    return load_big<Narrow>(bytes) >> (64 - 8 * length);
}

/// Writes a whole doubleword, with what follows the field as it was, so that the host can hand the store
/// straight to the next load of the same field.
inline void store_field(Byte* bytes, std::uint32_t length, Narrow value) {
    const unsigned excess_bits = 64 - 8 * length;
    store_big(bytes, value << excess_bits | low_bits(load_big<Narrow>(bytes), excess_bits));
}

inline void store_field(Byte* bytes, std::uint32_t length, Wide value) {
    if (length <= 8)
        return store_field(bytes, length, low_half(value));
    store_field(bytes, length - 8, high_half(value));
    store_big(bytes + length - 8, low_half(value));
}

} // namespace deckhand::cpu::decimal
