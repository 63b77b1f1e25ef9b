// Seeded random values, weighted towards those at which instructions go wrong.
#pragma once

#include "formats/bytes.hpp"

#include <cstdint>
#include <initializer_list>
#include <random>
#include <span>

namespace deckhand::cpu::reference {

/// Uses only the engine's raw output, which is the same with every C++ library.
class Dice {
public:
    explicit Dice(std::uint64_t seed) : engine_(seed) {}

    std::uint64_t bits() { return engine_(); }
    std::uint32_t below(std::size_t limit) { return static_cast<std::uint32_t>(bits() % limit); }
    std::uint32_t between(std::uint32_t least, std::uint32_t most) { return least + below(most - least + 1); }
    bool one_in(unsigned chances) { return below(chances) == 0; }
    Byte byte() { return static_cast<Byte>(bits()); }

    template <class Value>
    Value one_of(std::initializer_list<Value> values) {
        return values.begin()[below(values.size())];
    }

    std::uint32_t integer();
    std::uint64_t floating();

    /// A floating-point number close enough to `other` to cancel or carry with it.
    std::uint64_t floating_near(std::uint64_t other);

    void fill(std::span<Byte> field);

    /// A packed number of up to `digits` digits; now and then an invalid one.
    void fill_packed(std::span<Byte> field, unsigned digits);

private:
    std::mt19937_64 engine_;
};

} // namespace deckhand::cpu::reference
