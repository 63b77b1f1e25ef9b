// What the handlers work on while a program runs.
#pragma once

#include "cpu/arithmetic/words.hpp"
#include "cpu/cpu.hpp"
#include "cpu/interpreter/block_cache.hpp"
#include "cpu/interpreter/decoder.hpp"
#include "cpu/storage.hpp"

#include <array>
#include <cstdint>
#include <limits>

namespace deckhand::cpu::interpreter {

/// Unwinds from a handler to the run loop, once the interruption has been recorded in the `Core`.
struct ProgramCheck {};

/// The parts of the PSW that change what an instruction does.
struct Mode {
    Storage::KeySet key = 0;
    std::uint8_t program_mask = 0;
    std::uint8_t unused = 0; ///< So that generated code can compare the whole as a word.

    bool operator==(const Mode&) const = default;
};

struct Core {
    Core(Storage& main_storage, TodClock& tod_clock)
        : bytes(main_storage.base()), reach(main_storage.reach()), storage(main_storage), clock(tod_clock),
          blocks(main_storage), visits(main_storage.size() / 2) {}

    /// What is left of the slice. It may be overdrawn, until the program next reaches a place to pause.
    std::int64_t work_left() const { return budget - static_cast<std::int64_t>(instructions + extra_work); }
    bool is_running() const { return reason == Stop::Reason::budget && !(may_pause && work_left() <= 0); }

    /// Whether a store here is allowed, does not wrap and changes no decoded code.
    bool is_plain_data(Address address, std::uint32_t length) const {
        const Storage::KeySet* const rights = storage.store_rights();
        const std::uint32_t first = address.value() / Storage::block_size;
        const std::uint32_t last = (address.value() + length - 1) / Storage::block_size;
        return (rights[first] & rights[last] & mode.key) != 0 && !storage.code().is_decoded(address, length);
    }

    /// The end of TRT, which stopped at offset `at` for the table's `entry`, or else at the length.
    ConditionCode note_scan(Address field, std::uint32_t length, std::uint32_t at, std::size_t entry) {
        if (at == length)
            return 0;
        gr[1] = (gr[1] & ~Address::mask) | (field + at).value();
        gr[2] = (gr[2] & ~0xFFU) | static_cast<Byte>(entry);
        return at + 1 == length ? 2 : 1;
    }

    std::array<std::uint32_t, zero_register + 1> gr{};
    ConditionCode condition_code = 0;
    Mode mode;
    std::array<std::uint64_t, 4> fr{};

    /// Work that may be done before the handlers return. A block pays as control leaves it.
    std::int32_t fuel = 0;
    /// What long operands have cost, in instructions' worth.
    std::uint64_t extra_work = 0;
    std::uint64_t instructions = 0;
    std::int64_t budget = 0;

    // Why the handlers returned. The instruction address is not kept up while they run.
    Address resume_address;
    Stop::Reason reason = Stop::Reason::budget;
    std::uint16_t interruption_code = 0;
    std::uint8_t ilc = 0;
    bool may_pause = true; ///< The last instruction was one after which a slice can end: see Cpu::run.

    Byte* const bytes;
    const std::uint32_t reach;
    Storage& storage;
    TodClock& clock;
    const Decoder& decoder = Decoder::instance();
    BlockCache blocks;
    /// For each halfword, how often control has been transferred there. At `hot` the handlers return instead.
    SparseArray<Byte> visits;
    unsigned hot = std::numeric_limits<unsigned>::max();
    std::array<Instruction, 3> lone_block{}; ///< See run_alone.
};

} // namespace deckhand::cpu::interpreter
