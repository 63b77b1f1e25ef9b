// Unsigned words of up to 128 bits, and what the arithmetic routines share.
#pragma once

#include "cpu/psw.hpp"

#include <bit>
#include <cstdint>

#ifndef __SIZEOF_INT128__
#include <boost/multiprecision/cpp_int.hpp>
#endif

namespace deckhand::cpu {

#ifdef __SIZEOF_INT128__
__extension__ using Uint128 = unsigned __int128;
#else
using Uint128 = boost::multiprecision::uint128_t;
#endif

template <class Word>
inline constexpr unsigned bits_in = 8 * sizeof(Word);
template <>
inline constexpr unsigned bits_in<Uint128> = 128;

constexpr Uint128 join_halves(std::uint64_t high, std::uint64_t low) {
    return Uint128{high} << 64 | low;
}

constexpr std::uint64_t high_half(Uint128 value) {
    return static_cast<std::uint64_t>(value >> 64);
}

constexpr std::uint64_t low_half(Uint128 value) {
    return static_cast<std::uint64_t>(value & ~std::uint64_t{0});
}

constexpr unsigned leading_zeros(std::uint64_t value) {
    return static_cast<unsigned>(std::countl_zero(value));
}

constexpr unsigned leading_zeros(Uint128 value) {
    return high_half(value) != 0 ? leading_zeros(high_half(value)) : 64 + leading_zeros(low_half(value));
}

/// The rightmost `count` bits, which must be fewer than the word has.
template <class Word>
constexpr Word low_bits(Word value, unsigned count) {
    return value & ((Word{1} << count) - 1);
}

using ConditionCode = std::uint8_t;
inline constexpr ConditionCode overflow_code = 3;

/// 0 equal, 1 first operand low, 2 first operand high.
template <class Number>
constexpr ConditionCode comparison_code(Number first, Number second) {
    return static_cast<ConditionCode>((first != second) + (first > second));
}

/// 0 zero, 1 less than zero, 2 greater than zero.
constexpr ConditionCode sign_code(bool zero, bool negative) {
    return static_cast<ConditionCode>(zero ? 0 : 2 - negative);
}

/// A result, and the condition code that goes with it.
template <class Value>
struct Coded {
    Value value;
    ConditionCode code;
};

/// A result, and the exception that goes with it, if any.
template <class Value>
struct Checked {
    Value value;
    ProgramException exception = ProgramException::none;
};

} // namespace deckhand::cpu
