// The two small values that name a place in storage and the right to change it.
#pragma once

#include <compare>
#include <cstdint>

namespace deckhand::cpu {

/// A 24-bit storage address. Arithmetic wraps from X'FFFFFF' to 0, as the machine's does.
class Address {
public:
    static constexpr std::uint32_t space = 1U << 24;
    static constexpr std::uint32_t mask = space - 1;

    constexpr Address() = default;
    explicit constexpr Address(std::uint32_t bits) : value_(bits & mask) {}

    constexpr std::uint32_t value() const { return value_; }
    constexpr bool is_aligned(std::uint32_t boundary) const { return value_ % boundary == 0; }

    constexpr Address operator+(std::uint32_t offset) const { return Address(value_ + offset); }
    constexpr Address operator-(std::uint32_t offset) const { return Address(value_ - offset); }
    constexpr Address& operator+=(std::uint32_t offset) { return *this = *this + offset; }

    /// How far one must count up from `origin` to get here.
    constexpr std::uint32_t operator-(Address origin) const { return (value_ - origin.value_) & mask; }

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a pointer in the generated comparison with 0.
    constexpr auto operator<=>(const Address&) const = default;

private:
    std::uint32_t value_ = 0;
};

/// A protection key, 0 to 15. Key 0 may store anywhere.
enum class Key : std::uint8_t {};

} // namespace deckhand::cpu
