#include "cpu/arithmetic/editing.hpp"

#include "cpu/arithmetic/decimal.hpp"
#include "cpu/arithmetic/zoned.hpp"

#include <algorithm>
#include <bit>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace deckhand::cpu::decimal {
namespace {

constexpr Byte digit_selector = 0x20;
constexpr Byte significance_starter = 0x21;
constexpr Byte field_separator = 0x22;

} // namespace

Edited edit(std::span<Byte> pattern, ByteView source) {
    constexpr unsigned no_digit = 0xF;
    const Byte fill = pattern.front();
    Edited edited;
    bool significant = false;
    unsigned field_digits = 0; // All those of the current field, ORed.
    unsigned waiting = no_digit;
    std::size_t used = 0;

    for (Byte& character : pattern) {
        const Byte control = character;
        if (control != digit_selector && control != significance_starter) {
            if (control == field_separator) {
                significant = false;
                field_digits = 0;
            }
            character = significant ? control : fill;
            continue;
        }

        unsigned digit = waiting;
        bool plus_follows = false;
        waiting = no_digit;
        if (digit == no_digit) {
            if (used == source.size())
                return {.exception = ProgramException::addressing, .mark = edited.mark};
            const unsigned right = source[used] & 0xF;
            digit = source[used++] >> 4;
            if (is_sign(digit))
                return {.exception = ProgramException::data, .mark = edited.mark};
            if (is_sign(right))
                plus_follows = !is_minus(right);
            else
                waiting = right;
        }

        if (!significant && digit != 0) {
            edited.mark = static_cast<std::uint8_t>(&character - pattern.data());
            significant = true;
        }
        character = significant ? static_cast<Byte>(digit_zone | digit) : fill;
        field_digits |= digit;
        significant = (significant || control == significance_starter) && !plus_follows;
    }
    edited.code = sign_code(field_digits == 0, significant);
    return edited;
}

#ifdef __x86_64__

bool can_edit_at_once() {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
}

namespace {

/// A lane for each byte of the pattern. A comparison gives -1 where it holds.
using Row [[gnu::vector_size(longest_at_once)]] = std::int8_t;

[[gnu::target("avx2")]] inline std::uint32_t bits_of(Row truths) {
    return static_cast<std::uint32_t>(_mm256_movemask_epi8(__m256i(truths)));
}

[[gnu::target("avx2")]] inline Row running_sums(Row row) {
    row += Row(_mm256_slli_si256(__m256i(row), 1));
    row += Row(_mm256_slli_si256(__m256i(row), 2));
    row += Row(_mm256_slli_si256(__m256i(row), 4));
    row += Row(_mm256_slli_si256(__m256i(row), 8));
    // Those shifts stay within each half, so the left half's total is added to the right.
    const __m256i totals = _mm256_shuffle_epi8(__m256i(row), _mm256_set1_epi8(15));
    return row + Row(_mm256_permute2x128_si256(totals, totals, 0x08));
}

[[gnu::target("avx2")]] inline Row digits_at(const Byte* source, Row places) {
    const __m256i field =
        _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(source)));
    const __m256i pairs =
        _mm256_shuffle_epi8(field, __m256i(Row(_mm256_srli_epi16(__m256i(places), 1)) & 0xF));
    return ((places & 1) == 0 ? Row(_mm256_srli_epi16(pairs, 4)) : Row(pairs)) & 0xF;
}

/// With no sign before the last digit, significance is on for just one stretch of the pattern.
[[gnu::target("avx2,bmi,bmi2,lzcnt")]] EditedAtOnce edit_row(Byte* pattern, std::uint32_t length,
                                                             const Byte* source) {
    constexpr Row lanes = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                           16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
    const auto lane = [](auto number) { return static_cast<std::int8_t>(number); };
    const Row before = Row(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(pattern)));
    const Row is_inside = lanes < lane(length);
    const Row controls = before & is_inside;
    const Row is_starter = controls == significance_starter;
    const Row takes_digit = (controls == digit_selector) | is_starter;
    const Row digits = digits_at(source, takes_digit - running_sums(takes_digit)) & takes_digit;
    const auto count = static_cast<std::uint32_t>(std::popcount(bits_of(takes_digit)));
    if (bits_of((digits > 9) | (controls == field_separator)) != 0 ||
        (source < pattern + length && pattern < source + (count + 1) / 2)) [[unlikely]]
        return {};

    const unsigned after_last = source[count / 2] & 0xFU;
    const bool ends_with_plus = count % 2 != 0 && is_sign(after_last) && !is_minus(after_last);
    const std::uint32_t nonzero = bits_of(digits > 0);
    const std::uint32_t starters = bits_of(is_starter);
    const int first_digit = std::countr_zero(nonzero);
    const int first_shown = std::min(first_digit, std::countr_zero(starters) + 1);
    const auto end = ends_with_plus ? std::bit_width(bits_of(takes_digit)) : longest_at_once;

    const Row shown = takes_digit != 0 ? digits | lane(digit_zone) : before;
    const Row is_filled = ((lanes < lane(first_shown)) | (lanes >= lane(end))) & is_inside;
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(pattern),
                        __m256i(is_filled != 0 ? Row{} + before[0] : shown));
    return {sign_code(nonzero == 0, !ends_with_plus),
            static_cast<std::uint16_t>(first_digit <= std::countr_zero(starters) ? first_digit
                                                                                 : int{longest_at_once})};
}

} // namespace

EditedAtOnce edit_at_once(Byte* pattern, std::uint32_t length, const Byte* source) noexcept {
    return edit_row(pattern, length, source);
}

#else

bool can_edit_at_once() {
    return false;
}

EditedAtOnce edit_at_once(Byte*, std::uint32_t, const Byte*) noexcept {
    return {};
}

#endif

} // namespace deckhand::cpu::decimal
