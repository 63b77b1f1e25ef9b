// Which halfwords of storage an engine has decoded.
//
// System/370 programs keep data between their instructions and patch their own code, so watching by the page
// would make ordinary stores slow. Here each halfword has a mark, and a store to plain data costs one test.
// A halfword that the program keeps rewriting becomes volatile: engines then read it afresh each time they
// run it and leave it unmarked, so that storing there is as cheap as storing data. If it then stays the
// same for long, as generated code does, it settles and is decoded again.
//
// Ranges given to this class lie inside storage and do not wrap.
#pragma once

#include "cpu/address.hpp"
#include "cpu/lanes.hpp"

#include <boost/endian/conversion.hpp>

#include <bitset>
#include <cstdint>
#include <vector>

namespace deckhand::cpu {

/// An engine that keeps something it derived from storage.
class CodeObserver {
public:
    /// Drops all that was made from the halfwords in this range.
    virtual void forget(Address first, std::uint32_t length) = 0;

    /// Drops all that took these halfwords for data. A block may be half built at the time.
    virtual void notice_code(Address, std::uint32_t) {}

protected:
    ~CodeObserver() = default;
};

class CodeMap {
public:
    static constexpr std::size_t room_for(std::uint32_t storage_size) {
        return room_for_marks(storage_size) + storage_size / span_size;
    }

    /// `room` is that many zeros.
    CodeMap(Byte* room, std::uint32_t storage_size)
        : marks_(room), spans_(room + room_for_marks(storage_size)) {}

    /// One for each halfword, for generated code to test.
    const Byte* marks() const { return marks_; }
    static constexpr Byte decoded = 0x80;

    /// A summary that stays in the host's cache: a byte for each span of storage, zero if no code has ever
    /// been decoded there or in the next span.
    const Byte* spans() const { return spans_; }
    static constexpr std::uint32_t span_size = 256;

    void attach(CodeObserver& observer);
    void detach(CodeObserver& observer);

    void mark_decoded(Address first, std::uint32_t length);
    /// An engine will store here without looking, until it is told to `notice_code`. None of it is decoded.
    void mark_as_data(Address first, std::uint32_t length);
    bool is_volatile(Address first, std::uint32_t length) const {
        return was_patched(first, length, volatile_mark);
    }
    /// Whether it is volatile, or one more patch would make it so. Code that has settled is like that.
    bool is_suspect(Address first, std::uint32_t length) const {
        return was_patched(first, length, volatile_mark - one_patch);
    }

    /// Whether any of 1 to 2048 bytes is decoded.
    bool is_decoded(Address first, std::uint32_t length) const {
        const Byte* const marks = marks_ + first.value() / 2;
        const std::uint32_t count = (first.value() % 2 + length + 1) / 2;
        std::uint64_t seen = 0;
        if (count <= sizeof seen) {
            seen = boost::endian::load_little_u64(marks) << (64 - 8 * count);
        } else if (count <= sizeof(Lanes)) {
            seen = load_raw<std::uint64_t>(marks) | load_raw<std::uint64_t>(marks + count - sizeof seen);
        } else if (marked_regions_[first.value() / region_size] ||
                   marked_regions_[(first.value() + length - 1) / region_size]) {
            const std::size_t last = count - sizeof(Lanes);
            auto lanes = load_raw<Lanes>(marks + last);
            for (std::size_t at = 0; at < last; at += sizeof(Lanes))
                lanes |= load_raw<Lanes>(marks + at);
            seen = any_bits(lanes);
        }
        return (seen & decoded_in_each_byte) != 0;
    }

    /// The program is about to store here, which brings any decoded halfwords closer to being volatile.
    void patch(Address first, std::uint32_t length);

    /// The host is about to put something new here, which starts with a clean record.
    void replace(Address first, std::uint32_t length);

    /// The program has stopped rewriting this range. It is volatile no longer, until it is next patched.
    void settle(Address first, std::uint32_t length);

private:
    // A mark is the decoded bit, the data bit, and a count of the stores that have found it decoded.
    static constexpr Byte taken_for_data = 0x40;
    static constexpr Byte patches = 0x03;
    static constexpr Byte one_patch = 1;
    static constexpr Byte volatile_mark = 3 * one_patch;
    static constexpr std::uint64_t decoded_in_each_byte = std::uint64_t{0x0101'0101'0101'0101} * decoded;
    static constexpr std::uint32_t region_size = 2048;

    /// The marks are read a vector at a time, so some spare ones follow the last.
    static constexpr std::size_t room_for_marks(std::uint32_t storage_size) {
        return storage_size / 2 + sizeof(Lanes);
    }

    bool was_patched(Address first, std::uint32_t length, Byte times) const;

    template <class Update>
    void change(Address first, std::uint32_t length, Update update);

    Byte* marks_;
    Byte* spans_;
    std::bitset<Address::space / region_size> marked_regions_; ///< Lets long ranges skip what is all data.
    std::vector<CodeObserver*> observers_;
};

} // namespace deckhand::cpu
