#include "tests/cpu/dice.hpp"

#include <algorithm>

namespace deckhand::cpu::reference {

std::uint32_t Dice::integer() {
    const auto any = static_cast<std::uint32_t>(bits());
    switch (below(6)) {
    case 0: return one_of<std::uint32_t>({0, 0, 1, 0xFFFF'FFFF, 0x8000'0000, 0x7FFF'FFFF});
    case 1: return any >> below(32);
    case 2: return ~(any >> below(32));
    case 3: return (1U << below(32)) - any % 2;
    default: return any;
    }
}

std::uint64_t Dice::floating() {
    constexpr std::uint64_t all_digits = 0x00FF'FFFF'FFFF'FFFF;
    std::uint64_t fraction = bits() & all_digits;
    switch (below(8)) {
    case 0: fraction = 0; break;
    case 1: fraction = all_digits; break;
    case 2: fraction >>= below(56); break;
    case 3: fraction = std::uint64_t{1} << below(56); break;
    default: break;
    }
    const std::uint64_t characteristic = one_of({below(3), between(125, 127), below(128), between(60, 70)});
    return std::uint64_t{below(2)} << 63 | characteristic << 56 | fraction;
}

std::uint64_t Dice::floating_near(std::uint64_t other) {
    const std::uint64_t sign = std::uint64_t{below(2)} << 63;
    switch (below(4)) {
    case 0: return other ^ sign;
    case 1: return other ^ sign ^ (floating() & ~std::uint64_t{0} >> 8) >> 20;
    default: {
        const std::uint64_t apart = one_of({below(3), below(32)});
        return ((other >> 56) + (sign != 0 ? apart : 0 - apart)) << 56 |
               (floating() & ~std::uint64_t{0} >> 8);
    }
    }
}

void Dice::fill(std::span<Byte> field) {
    std::uint64_t pool = 0;
    for (std::size_t at = 0; at < field.size(); ++at, pool >>= 8) {
        if (at % 8 == 0)
            pool = bits();
        field[at] = static_cast<Byte>(pool);
    }
}

void Dice::fill_packed(std::span<Byte> field, unsigned digits) {
    const auto set_nibble = [field](std::size_t from_right, unsigned value) {
        Byte& byte = field[field.size() - 1 - from_right / 2];
        byte = static_cast<Byte>(from_right % 2 == 0 ? (byte & 0xF0) | value : (byte & 0x0F) | value << 4);
    };
    std::ranges::fill(field, Byte{0});
    const std::size_t most = std::min<std::size_t>(digits, 2 * field.size() - 1);
    const std::size_t used = one_in(3) ? most : below(most + 1);
    const bool nines = one_in(6);
    for (std::size_t at = 1; at <= used; ++at)
        set_nibble(at, nines ? 9 : below(10));
    set_nibble(0, between(0xA, 0xF));
    if (one_in(16)) {
        const std::size_t at = one_in(2) ? 0 : below(2 * field.size());
        set_nibble(at, at == 0 ? below(10) : between(0xA, 0xF));
    }
}

} // namespace deckhand::cpu::reference
