// The drive's commands and their rules, and how it moves. Those that move records are in disk_records.cpp.
#include "devices/disk_drive.hpp"

#include <algorithm>
#include <utility>

namespace deckhand::devices {
namespace {

/// The file mask has two bits for writes and two for seeks. A Permit has a bit for each value of the two.
using Permit = Byte;
namespace permit {
constexpr Permit always = 0b1111;
constexpr Permit update = 0b1101;
constexpr Permit format = 0b1001;
constexpr Permit home_address = 0b1000;
constexpr Permit seek = 0b0001;
constexpr Permit seek_cylinder = 0b0011;
constexpr Permit seek_head = 0b0111;
} // namespace permit

constexpr Byte reserved_mask_bit = 0x20;

bool permits_write(Byte mask, Permit permit) {
    return (permit >> (mask >> 6) & 1) != 0;
}

bool permits_seek(Byte mask, Permit permit) {
    return (permit >> (mask >> 3 & 3) & 1) != 0;
}

} // namespace

struct DiskDrive::Command {
    enum Kind : Byte { control, seek, search, read, write };

    Byte code;
    Kind kind;
    Byte (DiskDrive::*run)(Transfer&);
    Permit permit = permit::always;
    /// The grant that a write must have.
    Byte needs = 0;
    /// The grants that outlast the command.
    Byte keeps = 0;
};

const DiskDrive::Command* DiskDrive::find_command(Byte code) {
    namespace c = disk_command;
    using enum Command::Kind;
    using D = DiskDrive;
    // clang-format off
    static constexpr auto commands = std::to_array<Command>({
        {c::search_id_equal,                   search,  &D::search_id},
        {command::seek,                        seek,    &D::seek,               permit::seek},
        {c::seek_cylinder,                     seek,    &D::seek,               permit::seek_cylinder},
        {c::seek_head,                         seek,    &D::seek,               permit::seek_head},
        {c::recalibrate,                       seek,    &D::recalibrate,        permit::seek},
        {c::search_id_high,                    search,  &D::search_id},
        {c::search_id_equal_or_high,           search,  &D::search_id},
        {c::search_key_equal,                  search,  &D::search_key},
        {c::search_key_high,                   search,  &D::search_key},
        {c::search_key_equal_or_high,          search,  &D::search_key},
        {c::search_key_and_data_equal,         search,  &D::search_key},
        {c::search_key_and_data_high,          search,  &D::search_key},
        {c::search_key_and_data_equal_or_high, search,  &D::search_key},
        {c::search_home_address_equal,         search,  &D::search_home_address},
        {c::read_data,                         read,    &D::read_data,          permit::always, 0, next_record},
        {c::read_key_and_data,                 read,    &D::read_key_and_data,  permit::always, 0, next_record},
        {c::read_count_key_and_data,           read,    &D::read_record},
        {c::read_count,                        read,    &D::read_count},
        {c::read_record_zero,                  read,    &D::read_record_zero},
        {c::read_home_address,                 read,    &D::read_home_address},
        {c::write_data,                        write,   &D::update_record,      permit::update, data, next_record},
        {c::write_key_and_data,                write,   &D::update_record,      permit::update, key_and_data, next_record},
        {c::write_count_key_and_data,          write,   &D::write_record,       permit::format, next_record},
        {c::write_special_count_key_and_data,  write,   &D::write_record,       permit::format, next_record},
        {c::erase,                             write,   &D::write_record,       permit::format, next_record},
        {c::write_record_zero,                 write,   &D::write_record,       permit::home_address, record_zero},
        {c::write_home_address,                write,   &D::write_home_address, permit::home_address},
        {c::read_multiple,                     control, &D::read_multiple},
        {c::read_ipl,                          control, &D::read_ipl},
        {c::set_file_mask,                     control, &D::set_file_mask},
        {c::space_count,                       control, &D::space_count},
        {c::set_sector,                        control, &D::sector},
        {c::read_sector,                       control, &D::sector},
        {c::reserve,                           control, &D::reserve},
        {c::release,                           control, &D::reserve},
        {c::restore,                           control, &D::no_operation},
        {command::no_operation,                control, &D::no_operation},
    });
    // clang-format on
    const auto found = std::ranges::find_if(commands, [&](const Command& each) {
        const bool switches_heads = each.kind == search || each.kind == read;
        return code == each.code || (switches_heads && code == (each.code | c::multi_track));
    });
    return found == commands.end() ? nullptr : &*found;
}

void DiskDrive::mount(std::shared_ptr<formats::PackImage> pack) {
    run_out();
    pack_ = std::move(pack);
    count_mount();
    chain_ = {};
    move_to({});
    signal_device_end();
}

void DiskDrive::run_out() {
    if (pack_)
        pack_->flush();
}

void DiskDrive::unload() {
    run_out();
    pack_.reset();
}

Device::Ending DiskDrive::perform(Transfer& transfer) {
    // The pack has turned since the last program, and may have lost records that the host refused.
    if (!transfer.chained() || (passed_ != 0 && passed_ > track().size())) {
        chain_ = {};
        move_to(address_);
    }
    const Command* command = find_command(transfer.command());
    if (command == nullptr)
        return check(sense_bit::command_reject);
    const Byte mask = chain_.file_mask.value_or(0);
    if (command->kind == Command::seek && !permits_seek(mask, command->permit))
        return check(0, disk_sense::file_protected);
    if (command->kind == Command::write) {
        if ((chain_.grants & command->needs) != command->needs)
            return check(sense_bit::command_reject, disk_sense::invalid_sequence);
        if (!permits_write(mask, command->permit))
            return check(sense_bit::command_reject, disk_sense::file_protected);
        if (!in_use().file().writable())
            return check(sense_bit::command_reject, disk_sense::write_inhibited);
    }
    chain_.grants &= command->keeps;
    // Only commands that pass over data fields, and move none, go on counting index points.
    if (command->kind != Command::search && transfer.command() != disk_command::read_count)
        chain_.index_passed = false;

    const Byte status = (this->*command->run)(transfer);
    // What has been written is with the host when the program ends, as it would be on a real pack. A chain of
    // writes to one track gets there together, so that a kill does not fall between them.
    const bool chains =
        (status & ~unit_status::status_modifier) == unit_status::done && transfer.chains_command();
    if (!chains || (command->kind != Command::write && command->kind != Command::search))
        in_use().flush();
    return status;
}

Bytes DiskDrive::sense_data() const {
    auto [first, second] = sense_bytes();
    if (!ready())
        first |= sense_bit::intervention_required;
    if (!has_sectors()) {
        constexpr Byte on_line = 0x40;
        constexpr Byte ready_2311 = 0x88;
        constexpr Byte at_end_of_cylinder = 0x04;
        if (second == disk_sense::write_inhibited)
            second = disk_sense::file_protected;
        const unsigned state = on_line | (type().name == "2311" ? ready_2311 : 0U) |
                               (second == disk_sense::end_of_cylinder ? at_end_of_cylinder : 0U);
        return {first, second, 0, static_cast<Byte>(ready() ? state : 0), 0, 0};
    }
    // The 3330 tells why it has rejected a command by a number in byte 7.
    enum Reason : Byte { none, invalid_command, invalid_sequence, invalid_argument = 4 };
    Reason reason = first == sense_bit::command_reject && second == 0 ? invalid_command : none;
    if (second == disk_sense::invalid_sequence)
        reason = invalid_sequence;
    if ((first & disk_sense::seek_check) != 0)
        reason = invalid_argument;
    const unsigned drive = address().unit & 7U;
    Bytes sense{static_cast<Byte>(first & ~disk_sense::seek_check),
                static_cast<Byte>(second & ~disk_sense::invalid_sequence),
                0,
                0,
                static_cast<Byte>((drive ^ 7) << 3 | drive),
                static_cast<Byte>(address_.cylinder),
                static_cast<Byte>(address_.cylinder >> 8 << 6 | address_.head),
                reason};
    sense.resize(24);
    return sense;
}

Byte DiskDrive::no_operation(Transfer& /*transfer*/) {
    return unit_status::done;
}

Byte DiskDrive::seek(Transfer& transfer) {
    std::array<Byte, 6> bbcchh{};
    const bool whole = transfer.take(bbcchh).size() == bbcchh.size();
    if (transfer.failed())
        return unit_status::done;
    auto address = formats::TrackAddress::unpack(std::span(bbcchh).subspan(2));
    if (transfer.command() == disk_command::seek_head)
        address.cylinder = address_.cylinder;
    if (!whole || bbcchh[0] != 0 || bbcchh[1] != 0 || !in_use().holds(address))
        return check(sense_bit::command_reject | disk_sense::seek_check);
    move_to(address);
    return unit_status::done;
}

Byte DiskDrive::recalibrate(Transfer& /*transfer*/) {
    move_to({});
    return unit_status::done;
}

Byte DiskDrive::set_file_mask(Transfer& transfer) {
    if (chain_.file_mask)
        return check(sense_bit::command_reject, disk_sense::invalid_sequence);
    const Byte mask = take_padded(transfer, 1).front();
    chain_.file_mask = mask;
    return (mask & reserved_mask_bit) == 0 ? unit_status::done : check(sense_bit::command_reject);
}

/// No time passes while the pack turns, so every record is as near as sector 0.
Byte DiskDrive::sector(Transfer& transfer) {
    if (!has_sectors())
        return check(sense_bit::command_reject);
    if (transfer.command() == disk_command::set_sector)
        take_padded(transfer, 1);
    else
        transfer.give(std::array<Byte, 1>{});
    return unit_status::done;
}

/// There is no other system to keep out.
Byte DiskDrive::reserve(Transfer& transfer) {
    if (chain_.file_mask)
        return check(sense_bit::command_reject, disk_sense::invalid_sequence);
    transfer.give(sense_data());
    return unit_status::done;
}

Byte DiskDrive::space_count(Transfer& transfer) {
    if (!next_count(transfer, true))
        return refused;
    take_padded(transfer, 3); // The lengths, for a count that cannot be read. Ours always can.
    return unit_status::done;
}

void DiskDrive::move_to(formats::TrackAddress address) {
    address_ = address;
    passed_ = 0;
    field_ = Field::home_address;
}

bool DiskDrive::refuse(Byte condition) {
    check(0, condition);
    return false;
}

bool DiskDrive::next_head() {
    if (!permits_seek(chain_.file_mask.value_or(0), permit::seek_head))
        return refuse(disk_sense::file_protected);
    if (address_.head + 1 == in_use().geometry().heads)
        return refuse(disk_sense::end_of_cylinder);
    move_to({address_.cylinder, static_cast<std::uint16_t>(address_.head + 1)});
    return true;
}

/// A multi-track command goes on to the next head there.
bool DiskDrive::to_index(const Transfer& transfer) {
    if ((transfer.command() & disk_command::multi_track) != 0)
        return next_head();
    move_to(address_);
    return true;
}

bool DiskDrive::next_count(const Transfer& transfer, bool with_record_zero) {
    const bool multi_track = (transfer.command() & disk_command::multi_track) != 0;
    for (;;) {
        const std::size_t index = std::max<std::size_t>(passed_, with_record_zero ? 0 : 1);
        if (index < track().size()) {
            passed_ = index + 1;
            field_ = Field::count;
            return true;
        }
        in_use().require_whole(address_);
        passed_ = track().size();
        field_ = Field::data;
        if (!multi_track && std::exchange(chain_.index_passed, true))
            return refuse(disk_sense::no_record_found);
        if (!to_index(transfer))
            return false;
    }
}

/// To the rest of a record that overflows its track.
bool DiskDrive::next_segment() {
    if (!next_head())
        return false;
    if (track().size() < 2)
        return refuse(disk_sense::no_record_found);
    passed_ = 2;
    field_ = Field::data;
    return true;
}

} // namespace deckhand::devices
