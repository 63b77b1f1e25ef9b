#include "bench/baselines.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

namespace deckhand::bench {
namespace {

/// Keeps the compiler from working out what the workloads must compute.
template <class Number>
Number opaque(Number value) {
    const volatile Number hidden = value;
    return hidden;
}

std::uint32_t next_random(std::uint32_t& seed) {
    return seed = seed * 20077 + 12345;
}

std::uint32_t sieve() {
    std::vector<char> flags(opaque(100'000U));
    std::uint32_t primes = 0;
    for (int round = 0; round < 60; ++round) {
        std::ranges::fill(flags, 0);
        for (std::size_t number = 2; number < flags.size(); ++number) {
            if (flags[number] != 0)
                continue;
            ++primes;
            for (std::size_t multiple = 2 * number; multiple < flags.size(); multiple += number)
                flags[multiple] = 1;
        }
    }
    return primes;
}

std::uint32_t bits() {
    std::uint32_t number = opaque(1U);
    std::uint32_t ones = 0;
    std::uint32_t crc = 0;
    for (int count = 0; count < 300'000; ++count) {
        number ^= number << 13;
        number ^= number >> 17;
        number ^= number << 5;
        for (std::uint32_t left = number; left != 0; left &= left - 1)
            ++ones;
        crc ^= number;
        for (int bit = 0; bit < 8; ++bit)
            crc = crc >> 1 ^ ((0 - (crc & 1)) & 0xEDB8'8320);
    }
    return ones + crc;
}

std::uint32_t multiply_divide() {
    const auto prime = opaque<std::int64_t>(1'000'003);
    const auto ten = opaque<std::int32_t>(10);
    std::int32_t total = 0;
    for (std::int64_t number = 100'000; number > 0; --number) {
        std::int64_t power = 1;
        std::int64_t square = number;
        for (unsigned exponent = opaque(1001U); exponent != 0; exponent /= 2) {
            if (exponent % 2 != 0)
                power = power * square % prime;
            square = square * square % prime;
        }
        for (auto digits = static_cast<std::int32_t>(power); digits != 0; digits /= ten)
            total += digits % ten;
    }
    return static_cast<std::uint32_t>(total);
}

std::uint32_t search() {
    struct Entry {
        std::uint32_t key;
        std::uint32_t value;
    };
    std::vector<Entry> table(opaque(2000U));
    for (std::uint32_t at = 0; at < table.size(); ++at)
        table[at] = {3 * at, at};
    const char* const wanted = opaque("ONE TWO SIX TEN JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC ");
    std::uint32_t seed = 0;
    std::uint32_t total = 0;
    for (int count = 0; count < 150'000; ++count) {
        const std::uint32_t key = next_random(seed) >> 20;
        const auto found = std::ranges::lower_bound(table, key, {}, &Entry::key);
        total += found != table.end() && found->key == key ? found->value : 0;
        std::uint32_t left = 12;
        while (left != 0 && std::memcmp(wanted + 4 * (key % 16), wanted + 4 * (16 - left), 3) != 0)
            --left;
        total += left;
    }
    return total;
}

std::uint32_t shell_sort() {
    std::vector<std::int32_t> table(opaque(2000U));
    std::uint32_t seed = 0;
    std::uint32_t total = 0;
    for (int round = 0; round < 100; ++round) {
        std::ranges::generate(table, [&] { return static_cast<std::int32_t>(next_random(seed)); });
        for (std::size_t gap = 364; gap != 0; gap /= 3) {
            for (std::size_t next = gap; next < table.size(); ++next) {
                const std::int32_t value = table[next];
                std::size_t at = next;
                for (; at >= gap && table[at - gap] > value; at -= gap)
                    table[at] = table[at - gap];
                table[at] = value;
            }
        }
        total += static_cast<std::uint32_t>(table[table.size() / 2]);
    }
    return total;
}

} // namespace

std::optional<Baseline> time_baseline(std::string_view workload) {
    constexpr auto baselines =
        std::to_array<std::pair<std::string_view, std::uint32_t (*)()>>({{"bits", bits},
                                                                         {"multiply_divide", multiply_divide},
                                                                         {"search", search},
                                                                         {"sieve", sieve},
                                                                         {"sort", shell_sort}});
    for (const auto& [name, function] : baselines) {
        if (name == workload) {
            const auto began = std::chrono::steady_clock::now();
            const std::uint32_t answer = opaque(function)();
            return Baseline{answer, std::chrono::steady_clock::now() - began};
        }
    }
    return std::nullopt;
}

} // namespace deckhand::bench
