// Bytes taken several at a time: as they lie, or as a big-endian number.
#pragma once

#include "formats/bytes.hpp"

#include <boost/endian/conversion.hpp>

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

template <class Value>
Value load_big(const Byte* from) {
    return boost::endian::endian_load<Value, sizeof(Value), boost::endian::order::big>(from);
}

template <class Value>
void store_big(Byte* to, Value value) {
    boost::endian::endian_store<Value, sizeof(Value), boost::endian::order::big>(to, value);
}

/// The piece folded into one word, each bit staying in its place within a byte.
inline std::uint64_t any_bits(Lanes piece) {
    return piece[0] | piece[1];
}

inline std::uint64_t any_bits(std::uint64_t piece) {
    return piece;
}

} // namespace deckhand::cpu
