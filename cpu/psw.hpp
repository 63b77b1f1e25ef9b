// The program status word in basic-control mode, and the reasons for a program interruption.
#pragma once

#include "cpu/address.hpp"

#include <cstdint>
#include <string_view>

namespace deckhand::cpu {

struct Psw {
    std::uint8_t system_mask = 0;
    Key key{};
    bool machine_check = false;
    bool wait = false;
    bool problem_state = false;
    std::uint16_t interruption_code = 0;
    std::uint8_t ilc = 0; ///< Length of the interrupted instruction, in halfwords.
    std::uint8_t condition_code = 0;
    std::uint8_t program_mask = 0;
    Address address{};

    /// In an old PSW, where the instruction that was interrupted starts.
    Address interrupted_address() const { return address - 2U * ilc; }

    /// The doubleword as it lies in storage. Bit 12, extended-control mode, is written as 0 and not read.
    std::uint64_t pack() const;
    static Psw unpack(std::uint64_t bits);

    bool operator==(const Psw&) const = default;
};

/// The bits of `Psw::program_mask`. Each lets its exception interrupt.
namespace program_mask {
inline constexpr std::uint8_t fixed_point_overflow = 8;
inline constexpr std::uint8_t decimal_overflow = 4;
inline constexpr std::uint8_t exponent_underflow = 2;
inline constexpr std::uint8_t significance = 1;
} // namespace program_mask

enum class ProgramException : std::uint16_t {
    none = 0x00,
    operation = 0x01,
    privileged_operation = 0x02,
    execute = 0x03,
    protection = 0x04,
    addressing = 0x05,
    specification = 0x06,
    data = 0x07,
    fixed_point_overflow = 0x08,
    fixed_point_divide = 0x09,
    decimal_overflow = 0x0A,
    decimal_divide = 0x0B,
    exponent_overflow = 0x0C,
    exponent_underflow = 0x0D,
    significance = 0x0E,
    floating_point_divide = 0x0F,
};

/// As messages spell it: "DATA", "FIXED-POINT OVERFLOW".
std::string_view name(ProgramException exception);

} // namespace deckhand::cpu
