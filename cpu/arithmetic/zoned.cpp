#include "cpu/arithmetic/zoned.hpp"

namespace deckhand::cpu::decimal {
namespace {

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

} // namespace deckhand::cpu::decimal
