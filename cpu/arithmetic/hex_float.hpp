// Hexadecimal floating point: a sign, a characteristic that is a power of 16 in excess-64, and a fraction.
// Results are truncated, never rounded; addition keeps one guard digit.
#pragma once

#include "cpu/arithmetic/words.hpp"
#include "cpu/psw.hpp"

#include <algorithm>
#include <cstdint>

namespace deckhand::cpu::hex_float {

/// A number taken apart. While it is worked on, the characteristic may be out of range.
template <class Fraction, unsigned FractionBits>
struct Number {
    using Word = Fraction;
    static constexpr unsigned width = FractionBits;

    Word fraction{};
    int characteristic = 0;
    bool negative = false;
};

using Short = Number<std::uint64_t, 24>;
using Long = Number<std::uint64_t, 56>;
using Extended = Number<Uint128, 112>;

inline constexpr int excess = 64;
inline constexpr int characteristic_mask = 0x7F;
inline constexpr unsigned digit_bits = 4;
inline constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63;

/// From a register's contents, of which a short number is the left half.
template <class Float>
constexpr Float from_bits(std::uint64_t bits) {
    return {low_bits(bits, Long::width) >> (Long::width - Float::width),
            static_cast<int>(bits >> Long::width) & characteristic_mask, (bits & sign_bit) != 0};
}

template <class Float>
constexpr std::uint64_t to_bits(Float number) {
    return std::uint64_t{number.negative} << 63 |
           static_cast<std::uint64_t>(number.characteristic) << Long::width |
           number.fraction << (Long::width - Float::width);
}

/// The two registers of an extended number.
struct Halves {
    std::uint64_t high;
    std::uint64_t low;
};

/// The sign and characteristic of the low half are not looked at.
constexpr Extended from_halves(Halves halves) {
    const auto high = from_bits<Long>(halves.high);
    return {Uint128{high.fraction} << Long::width | low_bits(halves.low, Long::width), high.characteristic,
            high.negative};
}

/// The low half is a number in its own right, 14 digits smaller, unless the whole was made a true zero.
constexpr Halves to_halves(Checked<Extended> result) {
    const Extended number = result.value;
    if (number.fraction == 0 && number.characteristic == 0 && result.exception == ProgramException::none)
        return {0, 0};
    const Long high{low_half(number.fraction >> Long::width), number.characteristic, number.negative};
    const Long low{low_bits(low_half(number.fraction), Long::width),
                   (number.characteristic - 14) & characteristic_mask, number.negative};
    return {to_bits(high), to_bits(low)};
}

template <class Float>
constexpr ConditionCode condition_code(Float number) {
    return sign_code(number.fraction == 0, number.negative);
}

template <class Float>
constexpr Float negate(Float number) {
    return {number.fraction, number.characteristic, !number.negative};
}

/// Normalises a fraction that is not zero and has its point `Point` bits from the right, then truncates it.
template <class Float, unsigned Point, class Word>
constexpr Float normalize(Word fraction, int characteristic, bool negative) {
    constexpr int whole_digits = (bits_in<Word> - Point) / digit_bits;
    const unsigned zero_digits = leading_zeros(fraction) / digit_bits;
    const Word justified = fraction << zero_digits * digit_bits;
    return {static_cast<typename Float::Word>(justified >> (bits_in<Word> - Float::width)),
            characteristic + whole_digits - static_cast<int>(zero_digits), negative};
}

/// The fraction must not be zero.
template <class Float>
constexpr Float prenormalize(Float number) {
    if (number.fraction >> (Float::width - digit_bits) != 0) [[likely]]
        return number;
    return normalize<Float, Float::width>(number.fraction, number.characteristic, number.negative);
}

/// A characteristic out of range wraps, except that an underflow which may not interrupt gives a true zero.
template <class Float>
constexpr Checked<Float> check_range(Float number, std::uint8_t mask) {
    if ((number.characteristic & ~characteristic_mask) == 0) [[likely]]
        return {number};
    const Float wrapped{number.fraction, number.characteristic & characteristic_mask, number.negative};
    if (number.characteristic > 0)
        return {wrapped, ProgramException::exponent_overflow};
    if ((mask & program_mask::exponent_underflow) != 0)
        return {wrapped, ProgramException::exponent_underflow};
    return {Float{}};
}

/// The result of an addition whose fraction is zero.
template <class Float>
constexpr Checked<Float> lose_significance(int characteristic, std::uint8_t mask) {
    if ((mask & program_mask::significance) != 0)
        return {Float{0, characteristic, false}, ProgramException::significance};
    return {Float{}};
}

/// The manual's intermediate sum: its fraction has a guard digit, and may have a carry.
template <class Float>
constexpr Float intermediate_sum(Float first, Float second) {
    using Word = typename Float::Word;
    const int characteristic = std::max(first.characteristic, second.characteristic);
    const auto aligned = [characteristic](Float number) -> Word {
        const auto places = static_cast<unsigned>(characteristic - number.characteristic) * digit_bits;
        return number.fraction << digit_bits >> std::min(places, bits_in<Word> - 1);
    };
    if (first.negative == second.negative)
        return {aligned(first) + aligned(second), characteristic, first.negative};
    const Word difference = aligned(first) - aligned(second);
    const bool crossed_zero = difference >> (bits_in<Word> - 1) != 0;
    return {crossed_zero ? Word{0} - difference : difference, characteristic, first.negative != crossed_zero};
}

template <class Float>
constexpr ConditionCode compare(Float first, Float second) {
    return condition_code(intermediate_sum(first, negate(second)));
}

template <class Float>
constexpr Checked<Float> add(Float first, Float second, std::uint8_t mask) {
    const Float sum = intermediate_sum(first, second);
    if (sum.fraction == 0)
        return lose_significance<Float>(sum.characteristic, mask);
    return check_range(
        normalize<Float, Float::width + digit_bits>(sum.fraction, sum.characteristic, sum.negative), mask);
}

/// Moves a carry out of the fraction's left end into the characteristic.
template <class Float>
constexpr Float absorb_carry(Float number) {
    if (number.fraction >> Float::width == 0)
        return number;
    return {number.fraction >> digit_bits, number.characteristic + 1, number.negative};
}

template <class Float>
constexpr Checked<Float> add_unnormalized(Float first, Float second, std::uint8_t mask) {
    Float sum = intermediate_sum(first, second);
    sum.fraction >>= digit_bits;
    if (sum.fraction == 0)
        return lose_significance<Float>(sum.characteristic, mask);
    return check_range(absorb_carry(sum), mask);
}

// The product of two fractions, cut to the width of the result and one digit more.

constexpr std::uint64_t guarded_product(Short first, Short second, Long) {
    return first.fraction * second.fraction << (Long::width + digit_bits - 2 * Short::width);
}

constexpr std::uint64_t guarded_product(Long first, Long second, Long) {
    return low_half(Uint128{first.fraction} * second.fraction >> (Long::width - digit_bits));
}

constexpr Uint128 guarded_product(Long first, Long second, Extended) {
    return Uint128{first.fraction} * second.fraction << digit_bits;
}

constexpr Uint128 guarded_product(Extended first, Extended second, Extended) {
    constexpr unsigned half = Long::width;
    const auto high = [](Extended number) { return Uint128{low_half(number.fraction >> half)}; };
    const auto low = [](Extended number) { return Uint128{low_bits(low_half(number.fraction), half)}; };
    const Uint128 middle =
        high(first) * low(second) + low(first) * high(second) + (low(first) * low(second) >> half);
    return (high(first) * high(second) << digit_bits) + (middle >> (half - digit_bits));
}

template <class Product, class Float>
constexpr Checked<Product> multiply(Float first, Float second, std::uint8_t mask) {
    if (first.fraction == 0 || second.fraction == 0)
        return {Product{}};
    first = prenormalize(first);
    second = prenormalize(second);
    const auto fraction = guarded_product(first, second, Product{});
    const bool is_normal = fraction >> Product::width != 0;
    return check_range(Product{fraction >> digit_bits * is_normal,
                               first.characteristic + second.characteristic - excess - !is_normal,
                               first.negative != second.negative},
                       mask);
}

/// Of short or long numbers. Dividing by zero leaves the dividend as it was.
template <class Float>
constexpr Checked<Float> divide(Float first, Float second, std::uint8_t mask) {
    if (second.fraction == 0)
        return {first, ProgramException::floating_point_divide};
    if (first.fraction == 0)
        return {Float{}};
    first = prenormalize(first);
    second = prenormalize(second);
    using Dividend = std::conditional_t<2 * Float::width <= 64, std::uint64_t, Uint128>;
    const auto quotient =
        static_cast<std::uint64_t>((Dividend{first.fraction} << Float::width) / second.fraction);
    return check_range(absorb_carry(Float{quotient, first.characteristic - second.characteristic + excess,
                                          first.negative != second.negative}),
                       mask);
}

template <class Float>
constexpr Checked<Float> halve(Float number, std::uint8_t mask) {
    if (number.fraction == 0)
        return {Float{}};
    const auto guarded_half = number.fraction << (digit_bits - 1);
    return check_range(
        normalize<Float, Float::width + digit_bits>(guarded_half, number.characteristic, number.negative),
        mask);
}

/// LRER and LRDR, which do not normalise.
template <class Narrow, class Float>
constexpr Checked<Narrow> round(Float number) {
    const auto halves = static_cast<std::uint64_t>(number.fraction >> (Float::width - Narrow::width - 1));
    return check_range(absorb_carry(Narrow{(halves + 1) / 2, number.characteristic, number.negative}), 0);
}

} // namespace deckhand::cpu::hex_float
