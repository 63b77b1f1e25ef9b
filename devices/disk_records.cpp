// The commands of a disk drive that search, read and write.
#include "devices/disk_drive.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace deckhand::devices {
namespace {

using formats::Count;
using formats::Track;

// In the code of a search.
constexpr Byte on_equal = 0x20;
constexpr Byte on_high = 0x40;
constexpr Byte with_data = 0x04;

void append(Bytes& buffer, ByteView bytes) {
    buffer.insert(buffer.end(), bytes.begin(), bytes.end());
}

} // namespace

/// A field that the CCWs do not fill is written out with zeros.
ByteView DiskDrive::take_padded(Transfer& transfer, std::size_t length) {
    buffer_.assign(length, 0);
    transfer.take(buffer_);
    return buffer_;
}

/// A short argument is compared as far as it goes, but lets nothing be written.
Byte DiskDrive::compare(Transfer& transfer, ByteView field, Byte grants) {
    buffer_.resize(field.size());
    const ByteView argument = transfer.take(buffer_);
    if (argument.empty())
        return unit_status::done;
    const int order = std::memcmp(field.data(), argument.data(), argument.size());
    if (order < 0 || (transfer.command() & (order == 0 ? on_equal : on_high)) == 0)
        return unit_status::done;
    if ((transfer.command() & on_high) == 0 && argument.size() == field.size())
        chain_.grants = grants;
    return unit_status::done | unit_status::status_modifier;
}

Byte DiskDrive::search_home_address(Transfer& transfer) {
    if (!to_index(transfer))
        return refused;
    const Byte status = compare(transfer, track().home_address().subspan(1), record_zero);
    const bool missed = status == unit_status::done && (transfer.command() & disk_command::multi_track) == 0;
    if (std::exchange(chain_.index_passed, missed) && missed)
        return check(0, disk_sense::no_record_found);
    return status;
}

Byte DiskDrive::search_id(Transfer& transfer) {
    if (!next_count(transfer, true))
        return refused;
    return compare(transfer, record().count.id.pack(), key_and_data | data | next_record);
}

Byte DiskDrive::search_key(Transfer& transfer) {
    if (field_ != Field::count && !next_count(transfer))
        return refused;
    if ((transfer.command() & with_data) == 0) {
        field_ = Field::key;
        return compare(transfer, record().key(), data | next_record);
    }
    field_ = Field::data;
    if (record().data().empty())
        return unit_status::done | unit_status::unit_exception;
    return compare(transfer, record().key_and_data, next_record);
}

/// Reads from a field of the current record to its end, which may be on a later track.
Byte DiskDrive::give_from(Field first, Transfer& transfer) {
    const Track::Record head = record();
    const ByteView bytes = first == Field::data ? head.data() : head.key_and_data;
    field_ = Field::data;
    chain_.index_passed = false;
    count_record();
    if (first != Field::count && !head.overflows) {
        transfer.give(bytes);
    } else {
        buffer_.clear();
        if (first == Field::count)
            append(buffer_, head.count.pack());
        append(buffer_, bytes);
        bool whole = true;
        while (record().overflows && (whole = next_segment()))
            append(buffer_, record().data());
        transfer.give(buffer_);
        if (!whole)
            return refused;
    }
    return record().data().empty() ? unit_status::done | unit_status::unit_exception : unit_status::done;
}

Byte DiskDrive::read_ipl(Transfer& transfer) {
    if (chain_.file_mask)
        return check(sense_bit::command_reject, disk_sense::invalid_sequence);
    move_to({});
    return read_data(transfer);
}

Byte DiskDrive::read_home_address(Transfer& transfer) {
    if (!to_index(transfer))
        return refused;
    transfer.give(track().home_address());
    return unit_status::done;
}

Byte DiskDrive::read_record_zero(Transfer& transfer) {
    return to_index(transfer) && next_count(transfer, true) ? give_from(Field::count, transfer) : refused;
}

Byte DiskDrive::read_count(Transfer& transfer) {
    if (!next_count(transfer))
        return refused;
    transfer.give(record().count.pack());
    return unit_status::done;
}

Byte DiskDrive::read_record(Transfer& transfer) {
    return next_count(transfer) ? give_from(Field::count, transfer) : refused;
}

Byte DiskDrive::read_key_and_data(Transfer& transfer) {
    return field_ == Field::count || next_count(transfer) ? give_from(Field::key, transfer) : refused;
}

Byte DiskDrive::read_data(Transfer& transfer) {
    const bool oriented = field_ == Field::count || field_ == Field::key;
    return oriented || next_count(transfer) ? give_from(Field::data, transfer) : refused;
}

Byte DiskDrive::read_multiple(Transfer& transfer) {
    in_use().require_whole(address_);
    const Track& records = track();
    buffer_.clear();
    for (std::size_t index = std::max<std::size_t>(passed_, 1); index < records.size(); ++index) {
        append(buffer_, records[index].count.pack());
        append(buffer_, records[index].key_and_data);
        count_record();
    }
    passed_ = records.size();
    field_ = Field::data;
    transfer.give(buffer_);
    return unit_status::done;
}

/// An image knows its tracks by their home addresses, and has no bad ones to flag. So nothing is stored.
Byte DiskDrive::write_home_address(Transfer& transfer) {
    take_padded(transfer, Track::home_address_size);
    move_to(address_);
    chain_.grants = record_zero;
    return unit_status::done;
}

Byte DiskDrive::write_record(Transfer& transfer) {
    const Count count = Count::unpack(take_padded(transfer, Count::size));
    const ByteView bytes = take_padded(transfer, std::size_t{count.key_length} + count.data_length);
    if (transfer.failed())
        return unit_status::done;
    field_ = Field::data;
    const std::size_t used = track().bytes_used();
    if (transfer.command() == disk_command::erase) {
        track().erase(passed_);
        count_growth(used, track().bytes_used());
        return unit_status::done;
    }
    if (!track().fits(passed_, count))
        return check(0, disk_sense::track_overrun);
    const bool overflows = transfer.command() == disk_command::write_special_count_key_and_data;
    track().format(passed_++, count, bytes, overflows);
    count_growth(used, track().bytes_used());
    count_record();
    if (!overflows)
        chain_.grants = next_record;
    return unit_status::done;
}

Byte DiskDrive::update_record(Transfer& transfer) {
    field_ = Field::data;
    if (record().data().empty()) {
        take_padded(transfer, 0);
        return unit_status::done | unit_status::unit_exception;
    }
    count_record();
    ByteView field = transfer.command() == disk_command::write_data ? record().data() : record().key_and_data;
    for (;; field = record().data()) {
        const ByteView bytes = take_padded(transfer, field.size());
        if (transfer.failed())
            return unit_status::done;
        track().update(passed_ - 1, bytes);
        if (!record().overflows)
            return unit_status::done;
        if (!next_segment())
            return refused;
    }
}

} // namespace deckhand::devices
