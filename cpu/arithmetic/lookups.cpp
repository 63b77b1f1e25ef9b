#include "cpu/arithmetic/lookups.hpp"

#include <bit>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace deckhand::cpu::lookups {
namespace {

#ifdef __x86_64__

// AVX-512's byte permutation looks 64 bytes up in half a table at once.

constexpr std::size_t vector_size = 64;

/// Below this, loading the table costs more than it saves.
constexpr std::size_t worth_vectors = 12;

bool has_vectors() {
    return __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512bw");
}

__mmask64 first_lanes(std::size_t count) {
    return count >= vector_size ? ~__mmask64{0} : (__mmask64{1} << count) - 1;
}

[[gnu::target("avx512vbmi,avx512bw")]] inline __m512i look_up(const Byte* bytes, __mmask64 lanes,
                                                              const Byte* table) {
    const __m512i indexes = _mm512_maskz_loadu_epi8(lanes, bytes);
    const __m512i low =
        _mm512_permutex2var_epi8(_mm512_loadu_si512(table), indexes, _mm512_loadu_si512(table + 64));
    const __m512i high =
        _mm512_permutex2var_epi8(_mm512_loadu_si512(table + 128), indexes, _mm512_loadu_si512(table + 192));
    return _mm512_mask_blend_epi8(_mm512_movepi8_mask(indexes), low, high);
}

[[gnu::target("avx512vbmi,avx512bw")]] void translate_vectors(Byte* field, std::size_t length,
                                                              const Byte* table) {
    for (std::size_t at = 0; at < length; at += vector_size) {
        const __mmask64 lanes = first_lanes(length - at);
        _mm512_mask_storeu_epi8(field + at, lanes, look_up(field + at, lanes, table));
    }
}

[[gnu::target("avx512vbmi,avx512bw")]] Found scan_vectors(const Byte* field, std::size_t length,
                                                          const Byte* table) {
    for (std::size_t at = 0; at < length; at += vector_size) {
        const __mmask64 lanes = first_lanes(length - at);
        const __m512i entries = look_up(field + at, lanes, table);
        if (const __mmask64 found = _mm512_mask_test_epi8_mask(lanes, entries, entries); found != 0) {
            const std::size_t offset = at + static_cast<std::size_t>(std::countr_zero(found));
            return {offset, table[field[offset]]};
        }
    }
    return {length, 0};
}

#endif

} // namespace

void translate(Byte* field, std::size_t length, const Byte* table) noexcept {
#ifdef __x86_64__
    if (length >= worth_vectors && (field + length <= table || table + table_size <= field) && has_vectors())
        return translate_vectors(field, length, table);
#endif
#pragma GCC unroll 8
    for (std::size_t at = 0; at < length; ++at)
        field[at] = table[field[at]];
}

Found scan(const Byte* field, std::size_t length, const Byte* table) noexcept {
#ifdef __x86_64__
    if (length >= worth_vectors && has_vectors())
        return scan_vectors(field, length, table);
#endif
    const auto entry = [&](std::size_t offset) { return table[field[offset]]; };
    std::size_t at = 0;
    while (at + 4 <= length && (entry(at) | entry(at + 1) | entry(at + 2) | entry(at + 3)) == 0)
        at += 4;
    for (; at < length; ++at)
        if (entry(at) != 0)
            return {at, entry(at)};
    return {length, 0};
}

} // namespace deckhand::cpu::lookups
