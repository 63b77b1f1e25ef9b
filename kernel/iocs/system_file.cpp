#include "kernel/iocs/system_file.hpp"

#include "devices/tape_drive.hpp"
#include "formats/tape_deck.hpp"
#include "kernel/iocs/disk_io.hpp"
#include "kernel/iocs/positioning.hpp"
#include "kernel/job_stream.hpp"
#include "kernel/mounting.hpp"
#include "kernel/supervisor.hpp"

#include <algorithm>

namespace deckhand::kernel::iocs {
namespace {

namespace tape_command = devices::tape_command;
using formats::card_columns;

constexpr std::size_t usual_line = 120;
constexpr std::size_t longest_line = 132;

} // namespace

SystemFile::SystemFile(LogicalUnit unit, PubIndex pub, std::vector<formats::DiskExtent> extents)
    : unit_(unit), pub_(pub), extents_(extents.begin(), extents.end()), on_disk_(!extents.empty()) {
    if (on_disk_)
        position_.track = extents_.front().lower;
}

bool SystemFile::serves(LogicalUnit unit, PubIndex pub) const {
    return pub == pub_ &&
           (unit == unit_ || (is_input() && (unit == sysgen::sysrdr || unit == sysgen::sysipt)));
}

void SystemFile::give_up(const Task& task) const {
    for (const LogicalUnit unit : sysgen::file_units)
        if (serves(unit, task.assignments.current(unit)))
            restore_standard_device(task, unit);
}

Routine<> SystemFile::guarded(Task& task, Routine<> action) const {
    try {
        co_await action;
    } catch (const Termination& ending) {
        if (ending.code == CancelCode::io_error)
            give_up(task);
        throw;
    }
}

bool SystemFile::next_track(const Task& task, LogicalUnit unit) {
    const auto track = extents_.front().after(position_.track, geometry_of(task, unit));
    if (!track)
        extents_.pop_front();
    if (!extents_.empty())
        position_ = {track.value_or(extents_.front().lower)};
    return !extents_.empty();
}

Routine<std::optional<formats::Card>> SystemFile::read(Task& task, LogicalUnit unit) {
    if (const auto cards = substitute_cards(task, unit)) {
        const formats::Card* card = cards->take();
        co_return card ? std::optional(*card) : std::nullopt;
    }
    if (end_of_job_read_)
        throw reading_past_job();
    if (cards_.empty())
        co_await guarded(task, read_block(task, unit));
    std::optional<formats::Card> card;
    ended_ = cards_.empty();
    if (!ended_) {
        card = std::move(cards_.front());
        cards_.pop_front();
        meter_cards_read(task, 1);
    }
    if (pub_ == task.assignments.current(sysgen::sysrdr)) {
        end_of_job_read_ = !card || is_delimiter(*card, '&');
        if (task.partition.in_step)
            task.job().data_unfinished = !end_of_job_read_ && !is_delimiter(*card, '*');
    }
    co_return card;
}

Routine<> SystemFile::read_block(Task& task, LogicalUnit unit) {
    if (!on_disk_) {
        if (at_load_point(task, unit))
            co_await pass_leading_labels(task, unit);
        ChannelProgram program;
        program.receive(devices::command::read, formats::TapeImage::longest_block);
        const Completion completion = co_await program.run(task, unit);
        if (!completion.exception())
            take_cards(task, unit, completion.block());
    }
    while (cards_.empty() && !extents_.empty()) {
        const std::vector<DiskRecord> records = co_await read_track(task, unit, position_.track);
        next_track(task, unit);
        for (const DiskRecord& record : records) {
            if (record.data.empty())
                co_return extents_.clear();
            take_cards(task, unit, record.data);
        }
    }
}

void SystemFile::take_cards(const Task& task, LogicalUnit unit, ByteView block) {
    const std::optional<std::size_t> length = formats::card_record_length(block.size());
    if (!length)
        cancel(CancelCode::io_error,
               fmt::format("{} has a block of {} bytes, which cannot be cards", unit.name(), block.size()),
               "each record must have 80 bytes, or 81 with a control character");
    if (const devices::Device& drive = *task.system.channels.device(pub_); !origin_.file) {
        const std::string path = task.system.volumes.path(drive);
        origin_ = formats::Origin::of_file(path.empty() ? "drive " + drive.address().name() : path);
    }
    for (; !block.empty(); block = block.subspan(*length)) {
        ++origin_.line;
        std::ranges::copy(block.first(*length).last(card_columns),
                          cards_.emplace_back(formats::Card{.origin = origin_}).image.begin());
    }
}

Routine<> SystemFile::write(Task& task, Byte command, ByteView data) {
    constexpr Byte operation_bits = 0x07;
    constexpr Byte skip_bit = 0x80;
    constexpr int amount_shift = 3;
    const bool prints = (command & operation_bits) == devices::command::write;
    if (unit_ == sysgen::syspch) {
        if (prints) {
            ++task.jit().meters.cards_punched;
            co_await write_record(task, 'V', data.first(std::min(data.size(), card_columns)), card_columns);
        }
        co_return;
    }
    const unsigned amount = (command & ~skip_bit) >> amount_shift;
    const bool skips = (command & skip_bit) != 0;
    if ((!prints && (command & operation_bits) != devices::command::no_operation) ||
        (skips ? amount == 0 || amount > sysgen::CarriageTape::channels : amount > 3))
        cancel(CancelCode::io_error, fmt::format("X'{:02X}' is not a command for SYSLST", command),
               "check the control character");
    pages_.follow(task, command);
    if (prints)
        co_await write_line(task, data.first(std::min(data.size(), longest_line)));
    channel_ = skips ? amount : channel_;
    spaces_ = skips ? 0 : spaces_ + amount;
}

/// A control character gives one movement, so any more take blank lines.
Routine<> SystemFile::write_line(Task& task, ByteView text) {
    constexpr std::string_view skips = "123456789ABC";
    constexpr std::string_view spaces = "+ 0-";
    constexpr unsigned most_spaces = 3;
    while (text.size() > usual_line && text.back() == formats::ebcdic_blank)
        text = text.first(text.size() - 1);
    for (bool last = false; !last;) {
        const unsigned lines = channel_ != 0 ? 0 : std::min(spaces_, most_spaces);
        const char control =
            channel_ != 0 ? skips[channel_ - 1] : spaces[written_ == 0 ? std::max(lines, 1U) : lines];
        channel_ = 0;
        spaces_ -= lines;
        last = spaces_ == 0;
        ++task.jit().meters.lines;
        const ByteView line = last ? text : ByteView();
        co_await write_record(task, control, line, line.size() > usual_line ? longest_line : usual_line);
    }
}

Routine<> SystemFile::write_record(Task& task, char control, ByteView data, std::size_t length) {
    Bytes record(1 + length, formats::ebcdic_blank);
    record.front() = formats::to_ebcdic(control);
    std::ranges::copy(data, record.begin() + 1);
    Routine<> writing = on_disk_ ? write_on_disk(task, record) : write_on_tape(task, record);
    co_await guarded(task, std::move(writing));
    ++written_;
}

/// A labelled tape keeps its VOL1.
Routine<> SystemFile::write_on_tape(Task& task, const Bytes& record) {
    const auto volume = at_load_point(task, unit_) ? Mounting(task, unit_).present() : std::nullopt;
    if (volume && !volume->serial.empty()) {
        if (volume->first_file && volume->first_file->expires.is_after(label_date(task)))
            cancel(CancelCode::io_error,
                   fmt::format("{} would overwrite {}, which has not expired", unit_.name(),
                               volume->first_file->file_id),
                   "assign it to another tape");
        co_await read_label(task, unit_);
        written_ = 0;
        const formats::LabelImage header = formats::TapeFileLabel{.file_id = unit_.name(),
                                                                  .serial = volume->serial,
                                                                  .created = label_date(task)}
                                               .pack();
        co_await write_label(task, unit_, header);
        co_await move_tape(task, unit_, tape_command::write_tape_mark);
    }
    co_await write_label(task, unit_, record);
}

/// Each record is followed by an end-of-file record, so that the file is whole without a CLOSE.
Routine<> SystemFile::write_on_disk(Task& task, const Bytes& record) {
    for (bool room = !extents_.empty(); room; room = next_track(task, unit_)) {
        const RecordId next{position_.track, static_cast<Byte>(position_.record + 1)};
        const std::array<DiskRecord, 2> records{
            {{next, {}, record}, {{next.track, static_cast<Byte>(next.record + 1)}}}};
        const bool fitted = co_await format_track(task, unit_, position_, records);
        if (fitted) {
            position_ = next;
            co_return;
        }
        co_await format_track(task, unit_, position_, {});
    }
    cancel(CancelCode::io_error, fmt::format("the disk file of {} is full", unit_.name()),
           "give it more tracks in its EXTENT statement");
}

Routine<> SystemFile::close(Task& task, LogicalUnit unit) {
    if (!on_disk_ && written_ != 0 && at_blank_tape(task, unit)) {
        const auto volume = Mounting(task, unit).present();
        co_await move_tape(task, unit, tape_command::write_tape_mark);
        if (auto trailer = volume ? volume->first_file : std::nullopt;
            trailer && trailer->file_id == unit.name()) {
            trailer->name = "EOF1";
            trailer->block_count = written_;
            const formats::LabelImage label = trailer->pack();
            co_await write_label(task, unit, label);
            co_await move_tape(task, unit, tape_command::write_tape_mark);
        }
        co_await move_tape(task, unit, tape_command::write_tape_mark);
    }
}

Routine<> SystemFile::perform(Task& task, Dtf dtf, CcwView ccw) {
    dtf.flags_and_status().turn_off(~Ccb::requests);
    dtf.flags().turn_on(Ccb::complete);
    dtf.unit_status().set(devices::unit_status::done);
    if (!is_input()) {
        const ByteView data = task.storage().view(ccw.data().get(), ccw.count().get());
        co_return co_await write(task, ccw.command().get(), data);
    }
    const std::optional<formats::Card> card = co_await read(task, dtf.unit());
    if (card) {
        const auto length =
            static_cast<std::uint32_t>(std::min<std::size_t>(ccw.count().get(), card_columns));
        task.require_writable(ccw.data().get(), length, "I/O area");
        task.storage().write(ccw.data().get(), ByteView(card->image).first(length));
    }
    if (!card || is_delimiter(*card, '*') || is_delimiter(*card, '&')) {
        dtf.flags().turn_on(Ccb::end_of_file);
        dtf.unit_status().turn_on(devices::unit_status::unit_exception);
    }
}

bool is_on_volume(const Task& task, LogicalUnit unit) {
    const devices::Device* device = std::ranges::count(sysgen::file_units, unit) != 0
                                        ? task.system.channels.device(task.assignments.current(unit))
                                        : nullptr;
    return device && sysgen::holds_volumes(device->device_class());
}

std::shared_ptr<SystemFile> find_system_file(const Task& task, LogicalUnit unit) {
    for (const auto& file : task.partition.system_files)
        if (file->serves(unit, task.assignments.current(unit)))
            return file;
    return nullptr;
}

std::shared_ptr<SystemFile> system_file_of(const Task& task, LogicalUnit unit) {
    if (!is_on_volume(task, unit))
        return nullptr;
    if (auto file = find_system_file(task, unit))
        return file;
    if (!device_of<devices::TapeDrive>(task, unit)) {
        restore_standard_device(task, unit);
        cancel(CancelCode::job_control_open_failure,
               fmt::format("{} is on a disk, and has no file there", unit.name()),
               "only job control's ASSGN opens one");
    }
    return task.partition.system_files.emplace_back(
        std::make_shared<SystemFile>(unit, task.assignments.current(unit)));
}

void restore_standard_device(const Task& task, LogicalUnit unit) {
    task.assignments.reset(unit);
    if (!is_on_volume(task, unit))
        return;
    const auto standard = task.system.configuration.partition(task.id).device_of(unit);
    task.assignments.assign(unit, standard ? task.system.nucleus.find_pub(*standard).value()
                                           : PubIndex::unassigned);
}

} // namespace deckhand::kernel::iocs
