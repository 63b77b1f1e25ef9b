#include "cpu/arithmetic/zoned.hpp"

#include "cpu/arithmetic/decimal.hpp"

namespace deckhand::cpu::decimal {
namespace {

constexpr unsigned digit_zone = 0xF0;

constexpr Byte digit_selector = 0x20;
constexpr Byte significance_starter = 0x21;
constexpr Byte field_separator = 0x22;

constexpr Byte from_nibbles(unsigned left, unsigned right) {
    return static_cast<Byte>(left << 4 | (right & 0xF));
}

constexpr Byte swap_nibbles(unsigned byte) {
    return from_nibbles(byte, byte >> 4);
}

/// Reads a field from the right, and then zeros.
class LeftwardReader {
public:
    explicit LeftwardReader(ByteView field) : field_(field), unread_(field.size()) {}

    unsigned next() { return unread_ == 0 ? 0 : field_[--unread_]; }

private:
    ByteView field_;
    std::size_t unread_;
};

} // namespace

void pack(std::span<Byte> result, ByteView source) {
    LeftwardReader zoned(source);
    result.back() = swap_nibbles(zoned.next());
    for (std::size_t at = result.size() - 1; at-- > 0;) {
        const unsigned right = zoned.next();
        result[at] = from_nibbles(zoned.next(), right);
    }
}

void unpack(std::span<Byte> result, ByteView source) {
    LeftwardReader packed(source);
    result.back() = swap_nibbles(packed.next());
    for (std::size_t left = result.size() - 1; left > 0;) {
        const unsigned digits = packed.next();
        result[--left] = static_cast<Byte>(digit_zone | digits);
        if (left > 0)
            result[--left] = static_cast<Byte>(digit_zone | digits >> 4);
    }
}

void move_with_offset(std::span<Byte> result, ByteView source) {
    LeftwardReader packed(source);
    unsigned carried = result.back();
    for (std::size_t at = result.size(); at-- > 0;) {
        const unsigned digits = packed.next();
        result[at] = from_nibbles(digits, carried);
        carried = digits >> 4;
    }
}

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

} // namespace deckhand::cpu::decimal
