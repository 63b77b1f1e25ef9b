#include "kernel/iocs/compiler_file.hpp"

#include "devices/tape_drive.hpp"
#include "kernel/iocs/access_method.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/control_characters.hpp"
#include "kernel/iocs/disk_io.hpp"
#include "kernel/iocs/positioning.hpp"
#include "kernel/iocs/system_file.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/system_io.hpp"

#include <algorithm>

namespace deckhand::kernel::iocs {
namespace {

using Medium = CompilerDtf::Device;

constexpr std::uint32_t close_entry = 16;

bool met_exception(CompilerDtf dtf) {
    return dtf.unit_status().test(devices::unit_status::unit_exception);
}

/// Nothing after the extent's last.
std::optional<TrackAddress> track_after(CompilerDtf dtf, TrackAddress track) {
    if (track >= dtf.upper_limit().get())
        return std::nullopt;
    if (track.head < dtf.carry_limit().get().head)
        return TrackAddress{track.cylinder, static_cast<std::uint16_t>(track.head + 1)};
    return TrackAddress{static_cast<std::uint16_t>(track.cylinder + 1), dtf.lower_head().get()};
}

RecordId following(RecordId id) {
    return {id.track, static_cast<Byte>(id.record + 1)};
}

/// FORTRAN moves a file by changing the track of the search and the record number of the count.
RecordId place_of(CompilerDtf dtf) {
    return {dtf.position().get().track, dtf.record_id().get().record};
}

/// Runs the disk channel program, and leaves the count at the next record.
Routine<> run_at(Task& task, CompilerDtf dtf, RecordId id) {
    dtf.position().set(id);
    dtf.record_id().set(following(id));
    return run_through(task, dtf, dtf.ccw().get());
}

/// A track is read to its end, whatever the table expects it to hold: another program may have written it.
Routine<bool> read_from_disk(Task& task, CompilerDtf dtf) {
    for (RecordId id = place_of(dtf);;) {
        co_await run_at(task, dtf, id);
        if (!dtf.conditions().test(Ccb::no_record_found) || id.record == 1)
            co_return !met_exception(dtf) && !dtf.conditions().test(Ccb::no_record_found);
        dtf.conditions().turn_off(Ccb::no_record_found);
        const auto track = track_after(dtf, id.track);
        if (!track && dtf.state().test(CompilerDtf::continued))
            cancel(CancelCode::io_error,
                   fmt::format("{} goes on in another extent, and its table holds only one", dtf.filename()),
                   "copy the file into one extent");
        if (!track)
            co_return false;
        id = {*track, 1};
    }
}

/// The record after which the next goes. Nothing if the extent is full.
std::optional<RecordId> place_to_write(CompilerDtf dtf) {
    const RecordId last = place_of(dtf);
    if (last.record < dtf.track_limit().get())
        return last;
    const auto track = track_after(dtf, last.track);
    return track ? std::optional(RecordId{*track, 0}) : std::nullopt;
}

Routine<> write_to_disk(Task& task, CompilerDtf dtf) {
    const std::optional<RecordId> last = place_to_write(dtf);
    if (!last)
        co_return co_await refuse_full_extent(task, dtf);
    co_await run_at(task, dtf, *last);
    if (dtf.conditions().test(Ccb::track_overrun))
        cancel(CancelCode::io_error,
               fmt::format("a track of {} has no room for record {}, of {} bytes", dtf.filename(),
                           last->record + 1, dtf.record_length().get()));
}

/// A host file stands in for a tape that only goes forward.
void use_host_file(BoundFile& file, CompilerDtf dtf) {
    const CcwView ccw = dtf.data_ccw();
    const Byte command = ccw.command().get();
    dtf.flags_and_status().turn_off(~Ccb::requests);
    dtf.flags().turn_on(Ccb::complete);
    dtf.residual().set(0);
    if (command == devices::tape_command::backspace_block ||
        (command == devices::command::read && !file.is_input()))
        cancel(CancelCode::program_request,
               fmt::format("{} is a host file, which cannot be backspaced", dtf.filename()),
               "copy it to a tape with `deckhand volume put`, and attach that");
    if (command == devices::command::read)
        return file.perform(dtf, ccw);
    if (command != devices::command::write)
        return;
    const ByteView data = dtf.storage().view(ccw.data().get(), ccw.count().get());
    Bytes record(data.begin(), data.end());
    record.resize(std::max<std::size_t>(record.size(), dtf.record_length().get()), formats::ebcdic_blank);
    file.write(record);
}

/// Keeps what CLOSE must know to end the file.
void follow_tape(CompilerDtf dtf, Byte command) {
    namespace tape_command = devices::tape_command;
    const bool wrote = command == devices::command::write;
    const bool marked = command == tape_command::write_tape_mark ||
                        command == tape_command::forward_space_file ||
                        (command == devices::command::read && met_exception(dtf));
    const bool was_past = dtf.state().test(CompilerDtf::past_mark);
    dtf.state().turn(CompilerDtf::unmarked, wrote);
    dtf.state().turn(CompilerDtf::past_mark, marked);
    if (wrote || command == tape_command::write_tape_mark)
        dtf.state().turn_on(CompilerDtf::written);
    if (!dtf.mode().test(CompilerDtf::labelled))
        return;
    if (wrote || (command == devices::command::read && !marked))
        dtf.block_count().set(dtf.block_count().get() + 1);
    else if (command == tape_command::backspace_block && !was_past)
        dtf.block_count().set(dtf.block_count().get() - 1);
    if (wrote || command == tape_command::write_tape_mark)
        dtf.blocks_written().set(dtf.block_count().get());
}

/// The CCW may hold any command: FORTRAN spaces its tapes by PUT.
Routine<> use_tape(Task& task, CompilerDtf dtf) {
    if (BoundFile* file = bound_file_of(task, dtf))
        co_return use_host_file(*file, dtf);
    const Byte command = dtf.data_ccw().command().get();
    co_await run_through(task, dtf, dtf.ccw().get());
    follow_tape(dtf, command);
    if (command == devices::command::write && met_exception(dtf))
        cancel(CancelCode::io_error, fmt::format("{} has filled its reel", dtf.unit().name()),
               "a compiler's file has only one: attach a longer tape");
}

/// IBM's modules know channels 1, 9 and 12, and leave the line before they skip. A character that they do not
/// know spaces twice.
Routine<> print_record(Call call, CcwView ccw, Byte character) {
    namespace command = devices::command;
    constexpr std::string_view skips = "19C";
    constexpr std::string_view spaces = "+ 0-";
    constexpr Byte one_line = command::space(command::no_operation, 1);
    const auto send = [&](Byte code) {
        ccw.command().set(code);
        return call.perform(ccw);
    };
    const bool is_space = spaces.find(formats::from_ebcdic(character)) != spaces.npos;
    const bool is_skip = skips.find(formats::from_ebcdic(character)) != skips.npos;
    if (!is_space)
        co_await send(one_line);
    co_await send(is_space || is_skip ? printer_command_of(character).value() : one_line);
    co_await send(command::write);
}

Routine<> write_unit_record(Call call, CompilerDtf dtf) {
    const CcwView ccw = dtf.data_ccw();
    const Byte character = ByteField(dtf.storage(), ccw.data().get() - 1).get();
    if (dtf.device().get() == Medium::printer)
        co_return co_await print_record(call, ccw, character);
    ccw.command().set(punch_command_of(character).value_or(devices::command::write));
    co_await call.perform(ccw);
}

CompilerDtf opened(const Call& call) {
    const auto dtf = call.dtf<CompilerDtf>();
    if (!dtf.state().test(CompilerDtf::open) && dtf.device().get() != Medium::reader &&
        !dtf.has_control_characters())
        cancel(CancelCode::illegal_svc, fmt::format("the file on {} is not open", dtf.unit().name()),
               "OPEN it first");
    call.task().require_writable(dtf.data_ccw().address(), devices::Ccw::size, "channel program");
    return dtf;
}

void turn_areas(const Call& call, CompilerDtf dtf) {
    if (dtf.has_two_areas())
        swap_areas(dtf.data_ccw().data(), dtf.other_area());
    call.point(dtf.ioreg(), dtf.other_area().get() - (dtf.has_control_characters() ? 1 : 0));
}

/// Decks from Hercules have `^` for PL/I's not sign. A program that has the first standard work file open is
/// a compiler, and is reading source rather than data. What is between quotes stays as it is.
void restore_not_signs(const Call& call, CcwView ccw) {
    const auto is_work_file = [&](const OpenFile& file) {
        const DiskDtf dtf(ccw.storage(), file.dtf);
        return dtf.is_work() ? dtf.filename().get() == "IJSYS01"
                             : dtf.type().get() == DtfType::tape_work && dtf.unit().name() == "SYS001";
    };
    const auto length =
        static_cast<std::uint32_t>(std::min<std::size_t>(ccw.count().get(), formats::card_columns));
    std::string card = formats::from_ebcdic(ccw.storage().view(ccw.data().get(), length));
    if (card.find('^') == card.npos || std::ranges::none_of(call.task().job().open_files, is_work_file))
        return;
    constexpr char not_sign = '\xAC';
    for (char quote = 0; char& column : card) {
        if (quote == 0 && column == '^')
            column = not_sign;
        else if (quote == 0 && (column == '\'' || column == '"'))
            quote = column;
        else if (column == quote)
            quote = 0;
    }
    call.store(ccw.data().get(), formats::to_ebcdic(card));
}

Routine<> get_compiler_record(Call call) {
    const CompilerDtf dtf = opened(call);
    bool read = !dtf.open_flags().test(Dtf::ignored);
    if (read && dtf.device().get() == Medium::disk) {
        read = co_await read_from_disk(call.task(), dtf);
    } else if (read) {
        Routine<> reading =
            dtf.device().get() == Medium::tape ? use_tape(call.task(), dtf) : call.perform(dtf.data_ccw());
        co_await reading;
        read = !met_exception(dtf);
    }
    // The supervisor ends a system unit's cards. On other units that is for the module.
    if (read && !dtf.unit().is_system() && !bound_file_of(call.task(), dtf))
        read = TextField<2>(dtf.storage(), dtf.data_ccw().data().get()).get() != "/*";
    if (read && dtf.unit() == sysgen::sysipt)
        restore_not_signs(call, dtf.data_ccw());
    if (read)
        turn_areas(call, dtf);
    else
        call.reach_end_of_file(dtf.end_of_file_routine().get());
}

Routine<> put_compiler_record(Call call) {
    const CompilerDtf dtf = opened(call);
    turn_areas(call, dtf);
    if (dtf.open_flags().test(Dtf::ignored))
        return do_nothing(call);
    switch (dtf.device().get()) {
    case Medium::disk: return write_to_disk(call.task(), dtf);
    case Medium::tape: return use_tape(call.task(), dtf);
    default: return write_unit_record(call, dtf);
    }
}

Routine<> mark_end(Call call) {
    const CompilerDtf dtf = opened(call);
    return dtf.device().get() == Medium::disk ? end_compiler_file(call.task(), dtf) : do_nothing(call);
}

void open_compiler_file(Dtf file, SaveArea program) {
    const auto dtf = file.at<CompilerDtf>(0);
    if (const auto number = dtf.ioreg().loaded(); number && !dtf.is_input())
        program.gr(*number).set((dtf.other_area().get() - (dtf.has_control_characters() ? 1 : 0)).value());
}

Routine<> execute_on_system_file(Task& task, CompilerDtf dtf) {
    const std::shared_ptr<SystemFile> file = system_file_of(task, dtf.unit());
    task.require_writable(dtf.address(), Ccb::size, "CCB");
    co_await file->perform(task, dtf, CcwView(task.storage(), dtf.ccw().get()));
}

constexpr AccessMethod compiler_method(std::uint32_t size, bool (*describes)(Dtf),
                                       AddressConstants constants) {
    return {.type = DtfType::compiler,
            .name = "compiler",
            .dtf_size = size,
            .address_constants = constants,
            .suits = [](sysgen::DeviceClass device) { return device != sysgen::DeviceClass::console; },
            .open = open_compiler_file,
            .open_phase = "$$BOCP01",
            .close_phase = "$$BCCPT1",
            .entries = {{{entry::get, get_compiler_record},
                         {entry::put, put_compiler_record},
                         {close_entry, mark_end}}},
            .describes = describes};
}

template <DtfType Type, bool Input>
bool is_compiler_file(Dtf dtf) {
    return dtf.type().get() == Type && dtf.at<CompilerDtf>(0).is_input() == Input;
}

} // namespace

const std::array<AccessMethod, 4> compiler_methods = {
    compiler_method(CompilerDtf::short_size, is_compiler_file<DtfType::short_compiler, true>, {25, 33, 41}),
    compiler_method(CompilerDtf::short_size, is_compiler_file<DtfType::short_compiler, false>, {33, 41}),
    compiler_method(CompilerDtf::input_size, is_compiler_file<DtfType::compiler, true>,
                    {45, 65, 89, 97, 105, 113}),
    compiler_method(CompilerDtf::output_size, is_compiler_file<DtfType::compiler, false>,
                    {45, 65, 89, 97, 105, 113, 121}),
};

Routine<> end_compiler_file(Task& task, CompilerDtf dtf) {
    const std::optional<RecordId> last = place_to_write(dtf);
    if (!last)
        co_return;
    const std::vector<DiskRecord> mark(1, {following(*last)});
    co_await format_track(task, dtf.unit(), *last, mark);
    dtf.position().set(*last);
    dtf.record_id().set(following(*last));
}

Routine<> refuse_full_extent(Task& task, CompilerDtf dtf) {
    const std::string line = fmt::format("4887I SYS FILE EXTENT EXCEEDED {}", dtf.unit().name());
    co_await log(task, line);
    cancel(CancelCode::program_request, fmt::format("{} has filled its extent", dtf.filename()),
           dtf.unit() == sysgen::syslnk ? "compile the program in parts"
                                        : "give it more tracks in its first EXTENT statement");
}

/// Every EXCP comes through here, so it is no coroutine itself.
Routine<> execute_for_program(Task& task, Ccb ccb) {
    const auto dtf = ccb.at<CompilerDtf>(0);
    if (is_on_volume(task, ccb.unit()) &&
        std::ranges::count(task.job().open_files, ccb.address(), &OpenFile::dtf) != 0 && dtf.is_compilers())
        return execute_on_system_file(task, dtf);
    return task.system.channels.execute(task, ccb);
}

} // namespace deckhand::kernel::iocs
