// Bytes taken several at a time, for work in which their order does not matter.
#pragma once

#include "formats/bytes.hpp"

#include <cstdint>
#include <cstring>

namespace deckhand::cpu {

/// Sixteen bytes, in a vector register where the host has one.
using Lanes [[gnu::vector_size(16)]] = std::uint64_t;

template <class Piece>
Piece load_raw(const Byte* from) {
    Piece piece;
    std::memcpy(&piece, from, sizeof piece);
    return piece;
}

template <class Piece>
void store_raw(Byte* to, Piece piece) {
    std::memcpy(to, &piece, sizeof piece);
}

/// The piece folded into one word, each bit staying in its place within a byte.
inline std::uint64_t any_bits(Lanes piece) {
    return piece[0] | piece[1];
}

inline std::uint64_t any_bits(std::uint64_t piece) {
    return piece;
}

} // namespace deckhand::cpu
