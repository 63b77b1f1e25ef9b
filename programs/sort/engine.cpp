#include "programs/sort/engine.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>

namespace deckhand::sort {
namespace {

using formats::Descriptor;
using formats::FormatError;

/// Under `ulimit`, leaves most of what is allowed to the rest of the system.
std::size_t affordable(std::size_t memory) {
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
        if (rlimit limit{}; getrlimit(resource, &limit) == 0)
            memory = std::min<std::size_t>(memory, limit.rlim_cur / 8);
    return std::max(memory, 2 * run_buffer_size);
}

void append(Bytes& bytes, ByteView more) {
    bytes.insert(bytes.end(), more.begin(), more.end());
}

} // namespace

Engine::Engine(const Plan& plan, std::function<void()> poll)
    : plan_(plan), poll_(std::move(poll)),
      key_in_record_(plan.addresses == Plan::Addresses::no ? plan.key.place_in_record() : std::nullopt),
      key_{key_in_record_ ? key_in_record_->offset : 0, plan.key.length()},
      record_offset_(key_in_record_ ? 0 : key_.length), memory_(affordable(plan.memory)),
      sorter_(key_, memory_, pacer_) {}

std::size_t Engine::capacity() const {
    const Side& side = plan_.addresses == Plan::Addresses::no ? plan_.input : plan_.output;
    return Batch::capacity(memory_, record_offset_ + side.format.record_size);
}

void Engine::add(ByteView record, const RecordAddress& address) {
    pacer_.step();
    ++counts_.read;
    if (plan_.condition && plan_.condition->holds(record, plan_.alternate) == plan_.omitting)
        return;
    check(record);
    const ByteView item = item_of(record, address);
    if (plan_.merging) {
        if (std::ranges::lexicographical_compare(key_of(item), last_key_))
            throw SequenceError();
        last_key_.clear();
        append(last_key_, key_of(item));
    }
    sorter_.add(item);
    ++counts_.selected;
}

/// Whatever could go wrong with the record on its way out is found now, while its place is known.
void Engine::check(ByteView record) const {
    const formats::RecordFormat& format = plan_.input.format;
    if (record.size() > format.record_size)
        throw FormatError(
            fmt::format("has {} bytes, and RECORD LENGTH is {}", record.size(), format.record_size));
    if (format.has_descriptors())
        if (const Byte flags = Descriptor::unpack(record).flags;
            flags != 0 && flags <= (Descriptor::more_follows | Descriptor::continues))
            throw FormatError("is a segment of a spanned record, and INPFIL has no SPAN");
    if (plan_.layout)
        plan_.layout->needed().in(record);
    if (plan_.sums)
        for (const Field& field : *plan_.sums)
            if (!field.is_valid(record))
                throw FormatError(fmt::format("has no decimal number to sum at byte {}", field.offset + 1));
}

ByteView Engine::item_of(ByteView record, const RecordAddress& address) {
    if (key_in_record_) {
        key_in_record_->in(record);
        return record;
    }
    item_.resize(key_.length);
    plan_.key.encode(record, plan_.alternate, item_);
    if (plan_.addresses == Plan::Addresses::no) {
        append(item_, record);
        return item_;
    }
    append(item_, std::array<Byte, 3>{address.volume});
    append(item_, address.block.pack());
    append(item_, std::array{static_cast<Byte>(address.offset >> 8), static_cast<Byte>(address.offset)});
    if (plan_.addresses == Plan::Addresses::with_keys)
        for (const Field& field : plan_.key.fields)
            append(item_, field.in(record));
    return item_;
}

void Engine::finish() {
    sorter_.finish();
    if (plan_.sums)
        waiting_ = sorter_.next();
}

std::optional<ByteView> Engine::next() {
    pacer_.step();
    const std::optional<ByteView> item = plan_.sums ? next_total() : sorter_.next();
    if (!item)
        return std::nullopt;
    const ByteView record = item->subspan(record_offset_);
    if (!plan_.layout)
        return record;
    plan_.layout->build(record, output_);
    return output_;
}

/// The first item with the next key, and the sums of those that follow it.
std::optional<ByteView> Engine::next_total() {
    if (!waiting_)
        return std::nullopt;
    total_.assign(waiting_->begin(), waiting_->end());
    while ((waiting_ = sorter_.next()) && std::ranges::equal(key_of(*waiting_), key_of(total_)) &&
           add_to_total(waiting_->subspan(record_offset_)))
        pacer_.step();
    return total_;
}

bool Engine::add_to_total(ByteView record) {
    trial_ = total_;
    const std::span<Byte> sums = std::span(trial_).subspan(record_offset_);
    for (const Field& field : *plan_.sums)
        if (!field.store(sums, field.value(sums) + field.value(record))) {
            ++counts_.overflows;
            return false;
        }
    total_.swap(trial_);
    return true;
}

} // namespace deckhand::sort
