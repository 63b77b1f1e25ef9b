// The control blocks of what tasks wait for: events, resources, tracks and error recovery.
#pragma once

#include "kernel/control_blocks.hpp"

namespace deckhand::kernel {

/// An event control block. A TECB and a CCB are posted at the same bit.
struct Ecb : Block {
    using Block::Block;
    static constexpr std::uint32_t size = 4;

    // flags()
    static constexpr Byte posted = 0x80;
    static constexpr Byte ended_abnormally = 0x40;

    auto flags() const { return at<ByteField>(2); }
};

/// A resource control block.
struct Rcb : Block {
    using Block::Block;
    static constexpr std::uint32_t size = 8;

    // flags()
    static constexpr Byte wanted = 0x80;

    /// As TS leaves it: the high bit is on while the resource is held.
    auto lock() const { return at<Field<std::int8_t>>(0); }
    auto flags() const { return at<ByteField>(4); }
    /// The ECB of the subtask that holds it, or zero for the main task.
    auto owner() const { return at<AddressField>(5); }
};

/// An entry of the track hold table.
struct TrackHold : Block {
    using Block::Block;
    static constexpr std::uint32_t size = 12;
    static constexpr Byte most_repeats = 15;

    /// IBM chains a device's entries from its PUB. We keep the PUB's index where that link would be.
    auto pub() const { return at<Field<PubIndex>>(0); }
    auto ccb() const { return at<AddressField>(1); }
    /// BBCCHH.
    using TrackField = Field<std::uint64_t, 6>;
    auto track() const { return at<TrackField>(4); }
    /// Nobody, in a free entry.
    auto owner() const { return at<Field<Pik>>(10); }
    auto repeats() const { return at<ByteField>(11); }
};

/// An entry of the error queue.
struct ErrorEntry : Block {
    using Block::Block;
    static constexpr std::uint32_t size = 22;

    // flags()
    static constexpr Byte not_operational = 0x01;

    auto csw() const { return at<Field<std::uint64_t>>(0); }
    /// Zero in a free entry.
    auto pub() const { return at<HalfAddressField>(8); }
    auto flags() const { return at<ByteField>(10); }
    /// The nn of 0Pnn.
    auto message() const { return at<ByteField>(11); }
    auto sense() const { return at<ByteField>(12); }

    bool is_free() const { return pub().get() == Address(); }
};

} // namespace deckhand::kernel
