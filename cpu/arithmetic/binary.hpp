// Fixed-point arithmetic. Values are the registers' unsigned bit patterns, so nothing here overflows in C++.
#pragma once

#include "cpu/arithmetic/words.hpp"

#include <cstdint>
#include <optional>
#include <type_traits>

namespace deckhand::cpu::binary {

using Word = std::uint32_t;
using Pair = std::uint64_t;

template <class Bits>
constexpr auto as_signed(Bits bits) {
    return static_cast<std::make_signed_t<Bits>>(bits);
}

template <class Bits>
constexpr Coded<Bits> tested(Bits value) {
    return {value, comparison_code(as_signed(value), as_signed(Bits{0}))};
}

constexpr Coded<Word> add(Word first, Word second) {
    std::int32_t sum = 0;
    if (__builtin_add_overflow(as_signed(first), as_signed(second), &sum)) [[unlikely]]
        return {first + second, overflow_code};
    return tested(static_cast<Word>(sum));
}

constexpr Coded<Word> subtract(Word first, Word second) {
    std::int32_t difference = 0;
    if (__builtin_sub_overflow(as_signed(first), as_signed(second), &difference)) [[unlikely]]
        return {first - second, overflow_code};
    return tested(static_cast<Word>(difference));
}

constexpr Coded<Word> complement(Word value) {
    return subtract(0, value);
}

constexpr Coded<Word> positive(Word value) {
    return as_signed(value) < 0 ? complement(value) : tested(value);
}

constexpr Coded<Word> negative(Word value) {
    return tested(as_signed(value) > 0 ? 0 - value : value);
}

/// The left bit of the code is the carry; the right one says that the result is not zero.
constexpr Coded<Word> logical_result(Word value, bool carry = false) {
    return {value, static_cast<ConditionCode>(2 * carry + (value != 0))};
}

constexpr Coded<Word> add_logical(Word first, Word second) {
    return logical_result(first + second, first + second < first);
}

constexpr Coded<Word> subtract_logical(Word first, Word second) {
    return logical_result(first - second, first >= second);
}

constexpr Pair multiply(Word first, Word second) {
    return static_cast<Pair>(std::int64_t{as_signed(first)} * as_signed(second));
}

/// The remainder on the left and the quotient on the right; nothing if the quotient does not fit.
constexpr std::optional<Pair> divide(Pair dividend, Word divisor) {
    constexpr Pair most_negative = Pair{1} << 63; // Divided by -1, it would trap the host.
    if (divisor == 0 || dividend == most_negative)
        return std::nullopt;
    const std::int64_t quotient = as_signed(dividend) / as_signed(divisor);
    const std::int64_t remainder = as_signed(dividend) % as_signed(divisor);
    if (quotient != static_cast<std::int32_t>(quotient))
        return std::nullopt;
    return static_cast<Pair>(remainder) << 32 | static_cast<Word>(quotient);
}

// Shifts, of a Word or a Pair, by 0 to 63 places.

template <class Bits>
constexpr Bits shift_left_logical(Bits value, unsigned places) {
    return static_cast<Bits>(Pair{value} << places);
}

template <class Bits>
constexpr Bits shift_right_logical(Bits value, unsigned places) {
    return static_cast<Bits>(Pair{value} >> places);
}

template <class Bits>
constexpr Coded<Bits> shift_right(Bits value, unsigned places) {
    return tested(static_cast<Bits>(std::int64_t{as_signed(value)} >> places));
}

/// The sign stays; it is an overflow to shift out a bit that is unlike it.
template <class Bits>
constexpr Coded<Bits> shift_left(Bits value, unsigned places) {
    constexpr Bits sign = Bits{1} << (bits_in<Bits> - 1);
    const Pair left_justified = Pair{value} << (64 - bits_in<Bits>);
    const Bits result = (value & sign) | (shift_left_logical(value, places) & ~sign);
    if (as_signed(left_justified << places) >> places != as_signed(left_justified))
        return {result, overflow_code};
    return tested(result);
}

} // namespace deckhand::cpu::binary
