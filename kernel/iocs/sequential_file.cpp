#include "kernel/iocs/sequential_file.hpp"

#include "kernel/iocs/blocked_file.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/disk_io.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/positioning.hpp"
#include "kernel/iocs/system_file.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/system_io.hpp"
#include "kernel/transient_area.hpp"

namespace deckhand::kernel::iocs {
namespace {

using Kind = formats::RecordFormat::Kind;
using Medium = SequentialFile::Medium;

/// What a file takes of the partition ahead of its I/O area.
struct FileTables : Block {
    using Block::Block;
    static constexpr std::uint32_t size = 256;

    Dtf dtf() const { return at<Dtf>(0); }
    Address module() const { return address() + 192; }
    /// For OPEN and CLOSE: the DTF's address, and the SVC 2 that ends a list.
    auto list() const { return at<WordAddressField>(248); }
    auto end_of_list() const { return at<HalfField>(252); }
    Address area() const { return address() + size; }
};

void describe_tape(TapeDtf dtf, const FileSpecification& file) {
    const bool input = file.direction == Direction::input;
    dtf.type().set(!file.labelled ? DtfType::unlabelled_tape
                   : input        ? DtfType::tape_input
                                  : DtfType::tape_output);
    dtf.version().set(TapeDtf::third_version);
    dtf.switches().turn(TapeDtf::input, input);
    dtf.switches().turn(TapeDtf::spanned, file.format.kind == Kind::spanned);
    dtf.options().turn(TapeDtf::standard_labels, file.labelled);
    dtf.options().turn(TapeDtf::no_tape_mark, !file.tape_mark);
    dtf.options().turn(TapeDtf::no_rewind, file.at_open == Rewind::leave);
    dtf.state().turn(TapeDtf::variable_records, file.format.has_descriptors());
    dtf.state().turn(TapeDtf::undefined_records, file.format.kind == Kind::undefined);
}

void describe_disk(DiskDtf dtf, const FileSpecification& file) {
    dtf.type().set(DtfType::disk);
    dtf.switches().turn(DiskDtf::input, file.direction == Direction::input);
    dtf.error_option().flags().turn(DiskDtf::fixed_records, file.format.kind == Kind::fixed);
    if (file.direction == Direction::output)
        dtf.key_length().set(file.key_length);
}

Routine<> call_with_list(Task& task, FileTables tables, std::string phase) {
    task.state.gr[0] = tables.list().address().value();
    co_await call_transient(task, std::move(phase));
}

} // namespace

Medium SequentialFile::medium_of(Task& task, std::string_view filename, LogicalUnit unit) {
    if (host_file_for(task, filename, unit))
        return Medium::host;
    // A utility's name may have a label from an earlier step, when its unit is a reader or a printer.
    const devices::Device* device = task.assignments.exists(unit) ? device_of(task, unit) : nullptr;
    if (const auto file = find_definition(task, filename);
        file && !file->extents.empty() && (!device || device->device_class() == sysgen::DeviceClass::disk))
        unit = file->extents.front().unit.value_or(unit);
    device = task.system.channels.device(task.system.channels.resolve(task, unit));
    if (!device)
        return Medium::ignored;
    switch (is_on_volume(task, unit) ? sysgen::required_class(unit).value() : device->device_class()) {
    case sysgen::DeviceClass::tape: return Medium::tape;
    case sysgen::DeviceClass::disk: return Medium::disk;
    case sysgen::DeviceClass::reader:
    case sysgen::DeviceClass::punch: return Medium::cards;
    case sysgen::DeviceClass::printer:
    case sysgen::DeviceClass::console: break;
    }
    return Medium::printer;
}

Routine<SequentialFile> SequentialFile::open(Task& task, FileSpace& space, FileSpecification specification) {
    constexpr std::uint32_t doubleword = 8;
    constexpr std::uint16_t svc_2 = 0x0A02;
    const Medium medium = medium_of(task, specification.filename, specification.unit);
    SequentialFile file(task, std::move(specification), medium);
    const FileSpecification& wanted = file.specification_;
    if (!file.has_dtf())
        co_return file;

    const FileTables tables(task.storage(), space.next);
    const std::uint32_t size =
        FileTables::size +
        (formats::Count::size + wanted.format.block_size + doubleword - 1) / doubleword * doubleword;
    if (wanted.format.block_size == 0 || wanted.format.block_size > formats::RecordFormat::longest_block ||
        !task.region.holds(space.next, size))
        cancel(CancelCode::invalid_address,
               fmt::format("there is no room for a block of {}, which has {} bytes", wanted.filename,
                           wanted.format.block_size),
               "a block has up to 32767 bytes, and must fit in the partition");
    space.next += size;
    task.storage().fill(tables.address(), FileTables::size, 0);
    task.storage().write(
        tables.module(),
        generate_logic_module(fmt::format("IJG{}IZZZ", "FVPU"[static_cast<std::size_t>(wanted.format.kind)]))
            .value());
    tables.list().set(tables.address());
    tables.end_of_list().set(svc_2);

    const Dtf dtf = tables.dtf();
    dtf.set_unit(wanted.unit);
    dtf.module().set(tables.module());
    dtf.at<TapeDtf>(0).filename().set(wanted.filename);
    medium == Medium::tape ? describe_tape(dtf.at<TapeDtf>(0), wanted)
                           : describe_disk(dtf.at<DiskDtf>(0), wanted);
    BlockedFile(task, dtf).define(wanted.format, tables.area(), wanted.key_length != 0);
    file.dtf_ = dtf.address();
    co_await call_with_list(task, tables, "$$BOPEN");
    co_return file;
}

Routine<std::optional<ByteView>> SequentialFile::read() {
    if (medium_ == Medium::ignored)
        co_return std::nullopt;
    if (!has_dtf()) {
        const CardInput input = co_await read_card(*task_, specification_.unit);
        card_ = input.card.image;
        if (input.kind != CardInput::Kind::card)
            co_return std::nullopt;
        co_return ByteView(card_).first(
            std::min<std::size_t>(card_.size(), specification_.format.block_size));
    }
    co_await pace();
    const BlockedFile file(*task_, Dtf(task_->storage(), dtf_));
    const std::optional<Arrival> block = co_await file.read();
    if (!block)
        co_return std::nullopt;
    if (block->cut)
        cancel(CancelCode::io_error,
               fmt::format("a block of {} is longer than its block size, {}", file.filename(),
                           file.block_size()),
               "give the size with which the file was written");
    co_return task_->storage().view(block->start, block->length);
}

Routine<> SequentialFile::write(ByteView block) {
    const std::size_t most = medium_ == Medium::cards     ? formats::card_columns
                             : medium_ == Medium::printer ? devices::Printer::print_positions
                                                          : specification_.format.block_size;
    if (block.empty() || block.size() > most)
        cancel(CancelCode::io_error, fmt::format("{} cannot take a block of {} bytes, but only up to {}",
                                                 specification_.filename, block.size(), most));
    if (!has_dtf())
        co_return co_await send(*task_, specification_.unit,
                                medium_ == Medium::printer ? devices::command::write_line
                                                           : devices::command::write,
                                block.first(std::min<std::size_t>(block.size(), Nucleus::io_area_size)));
    co_await pace();
    const BlockedFile file(*task_, Dtf(task_->storage(), dtf_));
    task_->storage().write(file.area(), block);
    co_await file.write(static_cast<std::uint32_t>(block.size()));
}

/// A host file never makes the program wait, so it must give others their turn.
Routine<> SequentialFile::pace() {
    constexpr std::uint32_t blocks_in_a_turn = 64;
    if (medium_ == Medium::host && ++blocks_ % blocks_in_a_turn == 0)
        co_await task_->yield();
}

Routine<> SequentialFile::close() {
    if (!has_dtf())
        co_return;
    const FileTables tables(task_->storage(), dtf_);
    if (const auto dtf = tables.at<TapeDtf>(0); medium_ == Medium::tape) {
        dtf.options().turn(TapeDtf::no_rewind, specification_.at_close == Rewind::leave);
        dtf.options().turn(TapeDtf::unload, specification_.at_close == Rewind::unload);
    }
    co_await call_with_list(*task_, tables, "$$BCLOSE");
}

formats::RecordId SequentialFile::block_address() const {
    const formats::RecordId next = DiskDtf(task_->storage(), dtf_).position().get();
    return {next.track, static_cast<Byte>(next.record - 1)};
}

LogicalUnit SequentialFile::unit() const {
    return Dtf(task_->storage(), dtf_).unit();
}

unsigned SequentialFile::volume_number() const {
    return DiskDtf(task_->storage(), dtf_).volume_number().get();
}

Routine<SequentialFile::FileMark> SequentialFile::file_mark() const {
    const DiskDtf dtf(task_->storage(), dtf_);
    const formats::RecordId last = dtf.position().get();
    FileMark mark{.id = {last.track, static_cast<Byte>(last.record + 1)}};
    if (const auto record = co_await read_disk_record(*task_, dtf.unit(), mark.id); !record)
        mark.id = {dtf.next_track().value_or(last.track), 1};
    if (const std::optional<formats::Vtoc> vtoc = co_await read_vtoc(*task_, dtf.unit()))
        for (const formats::Vtoc::File& file : vtoc->files())
            for (const formats::DiskExtent& extent : file.label.extents)
                if (extent.holds(mark.id.track))
                    mark.extent_sequence = extent.sequence;
    co_return mark;
}

} // namespace deckhand::kernel::iocs
