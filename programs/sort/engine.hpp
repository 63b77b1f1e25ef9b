// Carries out a plan: records in, records out. It knows no supervisor and no files but its own.
#pragma once

#include "formats/disk_geometry.hpp"
#include "programs/sort/plan.hpp"
#include "programs/sort/sorter.hpp"

namespace deckhand::sort {

/// For ADDROUT.
struct RecordAddress {
    Byte volume = 0;
    formats::RecordId block;
    std::uint16_t offset = 0;
};

/// A merge has met a record that belongs ahead of the one before it.
class SequenceError : public formats::FormatError {
public:
    SequenceError() : FormatError("is out of sequence") {}
};

/// A merge is a sort that checks its inputs, which are then read in turn: the result is the same, and a fault
/// is found before any output is written. The host's faults throw InputError.
class Engine {
public:
    struct Counts {
        std::uint64_t read = 0;
        std::uint64_t selected = 0;
        /// Pairs of records that SUM has had to leave apart.
        std::uint64_t overflows = 0;
    };

    /// The plan must outlive it. `poll` is called every few thousand records; its exceptions pass through.
    explicit Engine(const Plan& plan, std::function<void()> poll = {});

    /// How many of the longest records are sorted in memory at a time.
    std::size_t capacity() const;

    void begin_file() { last_key_.clear(); }
    /// Throws FormatError for a record that the plan cannot be applied to.
    void add(ByteView record, const RecordAddress& address = {});
    void finish();
    /// Valid until the next call.
    std::optional<ByteView> next();

    const Counts& counts() const { return counts_; }
    unsigned merge_passes() const { return sorter_.merge_passes(); }

private:
    void check(ByteView record) const;
    ByteView item_of(ByteView record, const RecordAddress& address);
    ByteView key_of(ByteView item) const { return item.subspan(key_.offset, key_.length); }
    std::optional<ByteView> next_total();
    bool add_to_total(ByteView record);

    const Plan& plan_;
    std::function<void()> poll_;
    formats::Pacer pacer_{poll_};
    /// What is sorted is the record alone if it holds its key as it is, and otherwise the key and the record.
    std::optional<Field> key_in_record_;
    KeyPlace key_;
    std::uint32_t record_offset_;
    std::size_t memory_;
    Sorter sorter_;
    Counts counts_;
    Bytes item_, last_key_, total_, trial_, output_;
    /// For SUM: the item after those in the total.
    std::optional<ByteView> waiting_;
};

} // namespace deckhand::sort
