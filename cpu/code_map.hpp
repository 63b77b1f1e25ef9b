// Which halfwords of storage an engine has decoded.
//
// System/370 programs keep data between their instructions and patch their own code, so watching by the page
// would make ordinary stores slow. Here each halfword has a mark, and a store to plain data costs one test.
// A halfword that the program keeps rewriting becomes volatile: engines then read it afresh each time they
// run it and leave it unmarked, so that storing there is as cheap as storing data.
//
// Ranges given to this class lie inside storage and do not wrap.
#pragma once

#include "cpu/address.hpp"
#include "cpu/pages.hpp"

#include <boost/endian/conversion.hpp>

#include <bitset>
#include <cstdint>
#include <vector>

namespace deckhand::cpu {

/// An engine that keeps something it derived from storage.
class CodeObserver {
public:
    /// Decoded halfwords in this range are about to change: drop all that was made from them.
    virtual void forget(Address first, std::uint32_t length) = 0;

protected:
    ~CodeObserver() = default;
};

class CodeMap {
public:
    explicit CodeMap(std::uint32_t storage_size);

    void attach(CodeObserver& observer);
    void detach(CodeObserver& observer);

    void mark_decoded(Address first, std::uint32_t length);
    bool is_volatile(Address first, std::uint32_t length) const;

    /// Whether any of one or more bytes is decoded. Meant for operands: it looks at every mark.
    bool is_decoded(Address first, std::uint32_t length) const {
        const Byte* marks = marks_.data() + first.value() / 2;
        std::uint32_t count = (first.value() % 2 + length + 1) / 2;
        std::uint64_t seen = 0;
        for (; count > 8; count -= 8, marks += 8)
            seen |= boost::endian::load_little_u64(marks);
        seen |= boost::endian::load_little_u64(marks) << (64 - 8 * count);
        return (seen & decoded_in_each_byte) != 0;
    }

    /// The program is about to store here, which brings any decoded halfwords closer to being volatile.
    void patch(Address first, std::uint32_t length);

    /// The host is about to put something new here, which starts with a clean record.
    void replace(Address first, std::uint32_t length);

private:
    // A mark is the decoded bit, and above it a count of the times a store has found that bit on.
    static constexpr Byte decoded = 1;
    static constexpr Byte one_patch = 2;
    static constexpr Byte volatile_mark = 3 * one_patch;
    static constexpr std::uint64_t decoded_in_each_byte = 0x0101'0101'0101'0101;
    static constexpr std::uint32_t region_size = 2048;

    template <class Update>
    void change(Address first, std::uint32_t length, Update update);

    SparseArray<Byte> marks_;
    std::bitset<Address::space / region_size> marked_regions_; ///< Lets long ranges skip what is all data.
    std::vector<CodeObserver*> observers_;
};

} // namespace deckhand::cpu
