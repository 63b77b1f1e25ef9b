// Packed-decimal arithmetic, on all the digits of a word at once.
//
// A field is held right-justified in a `Word`: std::uint64_t for up to 8 bytes, Uint128 for up to 16. Taking
// off the sign frees the word's leftmost digit for a carry. Lengths are in bytes.
#pragma once

#include "cpu/arithmetic/words.hpp"

#include <array>
#include <cstdint>
#include <optional>

namespace deckhand::cpu::decimal {

inline constexpr unsigned plus_sign = 0xC;
inline constexpr unsigned minus_sign = 0xD;

constexpr bool is_sign(unsigned code) {
    return code > 9;
}

/// Of a valid sign: A, C, E and F are plus.
constexpr bool is_minus(unsigned sign) {
    return sign == 0xB || sign == minus_sign;
}

constexpr unsigned digits_in(unsigned length) {
    return 2 * length - 1;
}

template <class Word>
struct Number {
    Word digits;
    bool negative;
};

/// A 1 in every digit.
template <class Word>
inline constexpr Word units = ~Word{0} / 15;

template <class Word>
constexpr bool is_valid(Word field) {
    // A code is above 9 when its 8 bit is on together with its 4 or 2 bit. Only the last may be, and must.
    return (field & (field << 1 | field << 2) & units<Word> * 8) == 8;
}

template <class Word>
constexpr Number<Word> from_field(Word field) {
    return {field >> 4, is_minus(static_cast<unsigned>(field & 0xF))};
}

template <class Word>
constexpr Word to_field(Number<Word> number) {
    return number.digits << 4 | (number.negative ? minus_sign : plus_sign);
}

/// Adding 6 to every digit makes binary carries fall where decimal ones do. The 6 is then taken back from
/// the digits that did not carry.
template <class Word>
constexpr Word add_digits(Word first, Word second) {
    const Word biased = first + (units<Word> >> 4) * 6;
    const Word sum = biased + second;
    const Word no_carry = ~(sum ^ biased ^ second) & units<Word> << 4;
    return sum - (no_carry >> 2 | no_carry >> 3);
}

/// A digit that borrowed got 16 rather than 10, so it gives 6 back.
template <class Word>
constexpr Word subtract_digits(Word larger, Word smaller) {
    const Word difference = larger - smaller;
    const Word borrow = (difference ^ larger ^ smaller) & units<Word> << 4;
    return difference - (borrow >> 2 | borrow >> 3);
}

/// Joins neighbours: digits into pairs, pairs into fours, and so on.
constexpr std::uint64_t to_binary(std::uint64_t digits) {
    digits -= (digits >> 4 & 0x0F0F'0F0F'0F0F'0F0F) * (0x10 - 10);
    digits -= (digits >> 8 & 0x00FF'00FF'00FF'00FF) * (0x100 - 100);
    digits -= (digits >> 16 & 0x0000'FFFF'0000'FFFF) * (0x1'0000 - 10'000);
    return digits - (digits >> 32) * (0x1'0000'0000 - 100'000'000);
}

inline constexpr auto four_digits = [] {
    std::array<std::uint16_t, 10'000> table{};
    for (unsigned value = 1; value < table.size(); ++value)
        table[value] = static_cast<std::uint16_t>(unsigned{table[value / 10]} << 4 | value % 10);
    return table;
}();

/// The reverse, for a value of up to 16 digits.
constexpr std::uint64_t to_digits(std::uint64_t value) {
    const auto eight_digits = [](std::uint64_t part) {
        const auto narrow = static_cast<std::uint32_t>(part);
        return std::uint64_t{four_digits[narrow / 10'000]} << 16 | four_digits[narrow % 10'000];
    };
    constexpr std::uint64_t split = 100'000'000;
    return value < split ? eight_digits(value)
                         : eight_digits(value / split) << 32 | eight_digits(value % split);
}

inline constexpr std::uint64_t ten_to_the_16th = 10'000'000'000'000'000;

constexpr Uint128 to_binary(Uint128 digits) {
    if (high_half(digits) == 0)
        return to_binary(low_half(digits));
    return Uint128{to_binary(high_half(digits))} * ten_to_the_16th + to_binary(low_half(digits));
}

constexpr Uint128 to_digits(Uint128 value) {
    if (value < ten_to_the_16th)
        return to_digits(low_half(value));
    const Uint128 high = value / ten_to_the_16th;
    return join_halves(to_digits(low_half(high)), to_digits(low_half(value - high * ten_to_the_16th)));
}

/// Cuts a result to fit its field. Zero is plus, unless it is what an overflow left of a negative number.
template <class Word>
constexpr Coded<Word> fit(Number<Word> number, unsigned length, bool digits_lost = false) {
    const Word kept = low_bits(number.digits, 4 * digits_in(length));
    if (digits_lost || kept != number.digits) [[unlikely]]
        return {to_field<Word>({kept, number.negative}), overflow_code};
    return {to_field<Word>({kept, number.negative && kept != 0}), sign_code(kept == 0, number.negative)};
}

template <class Word>
constexpr Number<Word> negate(Number<Word> number) {
    return {number.digits, !number.negative};
}

template <class Word>
constexpr Number<Word> add(Number<Word> first, Number<Word> second) {
    if (first.negative == second.negative)
        return {add_digits(first.digits, second.digits), first.negative};
    if (first.digits >= second.digits)
        return {subtract_digits(first.digits, second.digits), first.negative};
    return {subtract_digits(second.digits, first.digits), second.negative};
}

template <class Word>
constexpr ConditionCode compare(Number<Word> first, Number<Word> second) {
    // Counting from the middle of the word's range puts the numbers in order, with both zeros alike.
    const auto rank = [](Number<Word> number) -> Word {
        const Word middle = Word{1} << (bits_in<Word> - 1);
        return number.negative ? middle - number.digits : middle + number.digits;
    };
    return comparison_code(rank(first), rank(second));
}

/// Whether MP and DP accept these lengths.
constexpr bool are_factor_lengths(unsigned first_length, unsigned second_length) {
    return second_length <= 8 && second_length < first_length;
}

/// MP's first operand; nothing unless the multiplicand starts with as many zero bytes as the multiplier has.
template <class Word>
constexpr std::optional<Word> multiply(Number<Word> first, unsigned first_length, Number<Word> second,
                                       unsigned second_length) {
    if (first.digits >> 4 * digits_in(first_length - second_length) != 0)
        return std::nullopt;
    const Word product = to_binary(first.digits) * to_binary(second.digits);
    return to_field<Word>({to_digits(product), first.negative != second.negative});
}

/// DP's first operand: the quotient, then the remainder. Nothing if the quotient does not fit.
template <class Word>
constexpr std::optional<Word> divide(Number<Word> first, unsigned first_length, Number<Word> second,
                                     unsigned second_length) {
    if (first.digits >> 4 * digits_in(first_length - second_length) >= second.digits)
        return std::nullopt;
    const Word dividend = to_binary(first.digits);
    const Word divisor = to_binary(second.digits);
    const Word quotient = dividend / divisor;
    const Word remainder = dividend - quotient * divisor;
    return to_field<Word>({to_digits(quotient), first.negative != second.negative}) << 8 * second_length |
           to_field<Word>({to_digits(remainder), first.negative});
}

/// SRP. `amount` is a six-bit two's-complement number of digits, positive to the left.
template <class Word>
constexpr Coded<Word> shift_and_round(Number<Word> number, unsigned length, unsigned amount,
                                      unsigned rounding) {
    const unsigned width = digits_in(length);
    if (amount < 32) {
        const Word kept = amount < width ? low_bits(number.digits, 4 * (width - amount)) : Word{0};
        return fit<Word>({kept == 0 ? kept : kept << 4 * amount, number.negative}, length,
                         kept != number.digits);
    }
    const unsigned places = 64 - amount;
    const Word with_guard = places <= width ? number.digits >> 4 * (places - 1) : Word{0};
    return fit<Word>({add_digits<Word>(with_guard, rounding) >> 4, number.negative}, length);
}

/// CVD.
constexpr std::uint64_t from_register(std::uint32_t bits) {
    const bool negative = bits >> 31 != 0;
    return to_field<std::uint64_t>({to_digits(std::uint64_t{negative ? 0 - bits : bits}), negative});
}

/// CVB. A number that is too large still gives its rightmost 32 bits.
constexpr Checked<std::uint32_t> to_register(Number<std::uint64_t> number) {
    const auto magnitude = static_cast<std::int64_t>(to_binary(number.digits));
    const std::int64_t value = number.negative ? -magnitude : magnitude;
    const bool fits = value == static_cast<std::int32_t>(value);
    return {static_cast<std::uint32_t>(value),
            fits ? ProgramException::none : ProgramException::fixed_point_divide};
}

} // namespace deckhand::cpu::decimal
