// The channel command word and the channel status word, and the bits in them.
#pragma once

#include "cpu/address.hpp"
#include "formats/bytes.hpp"

#include <array>

namespace deckhand::devices {

namespace ccw_flag {
inline constexpr Byte chain_data = 0x80;
inline constexpr Byte chain_command = 0x40;
inline constexpr Byte suppress_length = 0x20;
inline constexpr Byte skip = 0x10;
inline constexpr Byte must_be_zero = 0x07;
} // namespace ccw_flag

namespace unit_status {
inline constexpr Byte status_modifier = 0x40;
inline constexpr Byte channel_end = 0x08;
inline constexpr Byte device_end = 0x04;
inline constexpr Byte unit_check = 0x02;
inline constexpr Byte unit_exception = 0x01;
inline constexpr Byte done = channel_end | device_end;
} // namespace unit_status

namespace channel_status {
inline constexpr Byte incorrect_length = 0x40;
inline constexpr Byte program_check = 0x20;
inline constexpr Byte protection_check = 0x10;
inline constexpr Byte control_check = 0x04;
} // namespace channel_status

/// Sense byte 0.
namespace sense_bit {
inline constexpr Byte command_reject = 0x80;
inline constexpr Byte intervention_required = 0x40;
inline constexpr Byte bus_out_check = 0x20;
inline constexpr Byte equipment_check = 0x10;
inline constexpr Byte data_check = 0x08;
inline constexpr Byte overrun = 0x04;
inline constexpr Byte channel_9 = 0x01;
} // namespace sense_bit

namespace command {
inline constexpr Byte write = 0x01;
inline constexpr Byte read = 0x02;
inline constexpr Byte no_operation = 0x03;
inline constexpr Byte sense = 0x04;
inline constexpr Byte seek = 0x07;
inline constexpr Byte transfer_in_channel = 0x08;
inline constexpr Byte write_line = 0x09; ///< Printer and console alike.
inline constexpr Byte read_inquiry = 0x0A;

// A printer's universal character set.
inline constexpr Byte gate_load = 0xEB;
inline constexpr Byte load_train = 0xFB;
inline constexpr Byte load_train_and_fold = 0xF3;
inline constexpr Byte block_data_check = 0x73;
inline constexpr Byte allow_data_check = 0x7B;

/// A printer's carriage commands: made of `write` (move after printing) or `no_operation` (move at once).
constexpr Byte space(Byte when, unsigned lines) {
    return static_cast<Byte>(when | lines << 3);
}
constexpr Byte skip(Byte when, unsigned channel) {
    return static_cast<Byte>(0x80 | when | channel << 3);
}
} // namespace command

struct Ccw {
    static constexpr std::uint32_t size = 8;

    Byte command = 0;
    cpu::Address data;
    Byte flags = 0;
    std::uint16_t count = 0;

    static Ccw unpack(ByteView bytes) {
        return {bytes[0], cpu::Address(read_big_endian(bytes.subspan(1, 3))), bytes[4],
                read_big_endian<std::uint16_t>(bytes.subspan(6, 2))};
    }

    std::array<Byte, size> pack() const {
        std::array<Byte, size> bytes{command, 0, 0, 0, flags};
        write_big_endian(std::span(bytes).subspan(1, 3), data.value());
        write_big_endian(std::span(bytes).subspan(6, 2), count);
        return bytes;
    }

    bool has(Byte flag) const { return (flags & flag) != 0; }
};

struct Csw {
    cpu::Key key{};
    cpu::Address next_ccw; ///< The last CCW used, plus 8.
    Byte unit = 0;
    Byte channel = 0;
    std::uint16_t residual = 0;

    std::uint64_t pack() const {
        return std::uint64_t{static_cast<Byte>(key)} << 60 | std::uint64_t{next_ccw.value()} << 32 |
               std::uint64_t{unit} << 24 | std::uint64_t{channel} << 16 | residual;
    }

    static Csw unpack(std::uint64_t bits) {
        return {static_cast<cpu::Key>(bits >> 60), cpu::Address(static_cast<std::uint32_t>(bits >> 32)),
                static_cast<Byte>(bits >> 24), static_cast<Byte>(bits >> 16),
                static_cast<std::uint16_t>(bits)};
    }

    cpu::Address last_ccw() const { return next_ccw - Ccw::size; }
};

} // namespace deckhand::devices
