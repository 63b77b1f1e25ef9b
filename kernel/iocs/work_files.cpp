// DTFMT and DTFSD with TYPEFLE=WORK. READ and WRITE are done at once, and CHECK tells how they went.
#include "devices/tape_drive.hpp"
#include "kernel/iocs/access_method.hpp"
#include "kernel/iocs/blocked_file.hpp"
#include "kernel/iocs/disk_io.hpp"
#include "kernel/iocs/positioning.hpp"

#include <fmt/core.h>

namespace deckhand::kernel::iocs {
namespace {

namespace tape_command = devices::tape_command;
namespace disk_command = devices::disk_command;
using devices::ccw_flag::suppress_length;
using devices::unit_status::unit_exception;

namespace work_entry {
constexpr std::uint32_t read = 4;
constexpr std::uint32_t check = 8;
constexpr std::uint32_t note = 12;
constexpr std::uint32_t point_to_read = 16;
constexpr std::uint32_t point_to_write = 20;
constexpr std::uint32_t point_to_start = 24;
constexpr std::uint32_t update = 28;
constexpr std::uint32_t write = 32;
} // namespace work_entry

struct WorkArea {
    Address address;
    std::uint16_t length = 0;
    /// It is a compiled program that has asked, and not a macro.
    bool compiled = false;
};

/// A macro that gives no length calls by `BAL 14,slot(15)`, and its register 0 is the area itself.
bool is_plain_macro(const Call& call) {
    constexpr std::uint16_t bal_14_by_15 = 0x45EF;
    return HalfField(call.task().storage(), Address(call.gr(14)) - 4).get() == bal_14_by_15;
}

/// A macro that gives a length puts it and the address in line, just ahead of where it returns. A compiled
/// program, whose records are undefined, keeps them elsewhere.
WorkArea area_operand(const Call& call, std::uint16_t block_size, bool fixed) {
    constexpr std::uint32_t list_size = 6;
    constexpr std::uint16_t whole_record = 0x8000;
    const Region& region = call.task().region;
    const Block list(call.task().storage(), call.work_area());
    const bool in_line = list.address() + list_size == Address(call.gr(14));
    if (!in_line && (fixed || is_plain_macro(call) || !region.holds(list.address(), list_size)))
        return {list.address(), block_size};
    const std::uint16_t length = list.at<HalfField>(4).get();
    const bool sound = length == whole_record || (length != 0 && length <= block_size);
    const Address area = list.at<WordAddressField>(0).get();
    if (!in_line && (!sound || !region.holds(area, 1)))
        return {list.address(), block_size};
    if (!sound)
        cancel(CancelCode::illegal_svc,
               fmt::format("the work file takes 1 to {} bytes, not {}", block_size, length));
    return {area, length == whole_record ? block_size : length, !in_line};
}

template <class View>
View opened(const Call& call) {
    const auto dtf = call.dtf<View>();
    if (!dtf.switches().test(View::open) || dtf.open_flags().test(Dtf::ignored))
        cancel(CancelCode::illegal_svc,
               fmt::format("the work file at {:06X} is not open", dtf.address().value()),
               "OPEN it first, on a unit that is not assigned IGN");
    return dtf;
}

void accept_errors(Dtf dtf, ErrorOption option, bool reading) {
    dtf.flags().turn(Ccb::accept_errors, reading && Remedy::of(option).kind != Remedy::Kind::none);
}

template <class View>
Routine<> check(Call call) {
    const auto dtf = opened<View>(call);
    const bool ended = dtf.unit_status().test(unit_exception);
    const bool failed = dtf.flags().test(Ccb::unrecoverable_error);
    dtf.unit_status().turn_off(unit_exception);
    dtf.flags().turn_off(Ccb::unrecoverable_error);
    if (const Remedy remedy = Remedy::of(dtf.error_option()); failed && remedy.kind == Remedy::Kind::routine)
        call.enter_error_routine(remedy.routine, dtf.data_ccw().data().get());
    else if (ended && dtf.end_of_file_routine().get() == Address())
        cancel(CancelCode::program_request, "the work file is at its end, and its DTF has no EOFADDR");
    else if (ended)
        call.exit_to(dtf.end_of_file_routine().get());
    co_return;
}

// A tape's block count is the number of the block behind the head.

void count_blocks(TapeWorkDtf dtf, bool forward) {
    dtf.block_count().set(dtf.block_count().get() + (forward ? 1 : ~0U));
}

/// What has been written is ended by a tape mark before the tape moves any other way.
Routine<> stop_writing(Task& task, TapeWorkDtf dtf) {
    if (!dtf.switches().test(TapeWorkDtf::writing))
        co_return;
    dtf.switches().turn_off(TapeWorkDtf::writing);
    // PL/I ends the file and moves the tape by channel programs of its own.
    if (!at_blank_tape(task, dtf.unit()))
        co_return;
    co_await move_tape(task, dtf.unit(), tape_command::write_tape_mark);
    co_await move_tape(task, dtf.unit(), tape_command::backspace_block);
}

Routine<> read_work_tape(Call call) {
    const auto dtf = opened<TapeWorkDtf>(call);
    const WorkArea area = area_operand(call, dtf.block_size().get(), dtf.has_fixed_records());
    const bool backward = dtf.switches().test(TapeWorkDtf::backward);
    co_await stop_writing(call.task(), dtf);
    if (backward && dtf.block_count().get() == 0)
        co_return dtf.unit_status().turn_on(unit_exception);
    // Backward, the program names the area's last byte.
    dtf.data_ccw().set({backward ? tape_command::read_backward : devices::command::read, area.address,
                        suppress_length, area.length});
    accept_errors(dtf, dtf.error_option(), true);
    co_await run_through(call.task(), dtf, dtf.data_ccw().address());
    dtf.record_length().set(area.length - dtf.residual().get());
    count_blocks(dtf, !backward);
}

Routine<> write_work_tape(Call call) {
    const auto dtf = opened<TapeWorkDtf>(call);
    const WorkArea area = area_operand(call, dtf.block_size().get(), dtf.has_fixed_records());
    // Such a program finds the start of the file as IBM's module does: by rewinding, and passing a tape mark.
    if (area.compiled && at_load_point(call.task(), dtf.unit()))
        co_await move_tape(call.task(), dtf.unit(), tape_command::write_tape_mark);
    dtf.data_ccw().set({devices::command::write, area.address, suppress_length, area.length});
    accept_errors(dtf, dtf.error_option(), false);
    co_await run_through(call.task(), dtf, dtf.data_ccw().address());
    dtf.switches().turn_on(TapeWorkDtf::writing);
    count_blocks(dtf, true);
}

Routine<> note_tape(Call call) {
    const auto dtf = opened<TapeWorkDtf>(call);
    const bool read_backward = dtf.data_ccw().command().get() == tape_command::read_backward;
    call.gr(1) = dtf.block_count().get() + (read_backward ? 1 : 0);
    co_return;
}

Routine<> space_to(Task& task, TapeWorkDtf dtf, std::uint32_t block) {
    co_await stop_writing(task, dtf);
    while (dtf.block_count().get() != block) {
        const bool forward = dtf.block_count().get() < block;
        if (!forward && at_load_point(task, dtf.unit()))
            cancel(CancelCode::io_error, "the work file's tape is not where its block count says");
        co_await move_tape(task, dtf.unit(),
                           forward ? tape_command::forward_space_block : tape_command::backspace_block);
        count_blocks(dtf, forward);
    }
}

template <bool ToRead>
Routine<> point_tape(Call call) {
    const auto dtf = opened<TapeWorkDtf>(call);
    const std::uint32_t block = Field<std::uint32_t, 3>(dtf.storage(), call.work_area() + 1).get();
    const bool before = ToRead && !dtf.switches().test(TapeWorkDtf::backward) && block != 0;
    return space_to(call.task(), dtf, block - (before ? 1 : 0));
}

Routine<> restart_tape(Call call) {
    const auto dtf = opened<TapeWorkDtf>(call);
    co_await stop_writing(call.task(), dtf);
    co_await move_tape(call.task(), dtf.unit(), tape_command::rewind);
    co_await pass_leading_labels(call.task(), dtf.unit());
    dtf.block_count().set(0);
}

/// PL/I rewinds its tapes before it opens them.
Routine<> control_work_tape(Call call) {
    const auto dtf = call.dtf<TapeWorkDtf>();
    const auto command = static_cast<Byte>(call.gr(0));
    dtf.switches().turn_off(TapeWorkDtf::writing);
    co_await move_tape(call.task(), dtf.unit(), command);
    if (command == tape_command::rewind || command == tape_command::rewind_unload)
        dtf.block_count().set(0);
    else if (command == tape_command::backspace_block)
        count_blocks(dtf, false);
    else if (command == tape_command::forward_space_block || command == tape_command::write_tape_mark)
        count_blocks(dtf, true);
}

Routine<> read_work_disk(Call call) {
    const auto dtf = opened<DiskDtf>(call);
    const WorkArea area = area_operand(call, dtf.work_block_size().get(), dtf.has_fixed_records());
    dtf.state().turn_off(DiskDtf::writing | DiskDtf::at_end);
    dtf.data_ccw().set({disk_command::read_data, area.address, suppress_length, area.length});
    accept_errors(dtf, dtf.error_option(), true);
    for (;;) {
        const RecordId last = dtf.position().get();
        dtf.position().set({last.track, static_cast<Byte>(last.record + 1)});
        co_await run_on_disk(call.task(), dtf);
        const bool missing = dtf.conditions().test(Ccb::no_record_found);
        if (!missing && !dtf.unit_status().test(unit_exception))
            co_return dtf.record_length().set(area.length - dtf.residual().get());
        dtf.position().set(last);
        if (missing && last.record != 0)
            co_await advance_track(call.task(), dtf, false);
        if (!missing || last.record == 0 || dtf.state().test(DiskDtf::at_end))
            co_return dtf.unit_status().turn_on(unit_exception);
    }
}

Routine<> write_work_disk(Call call) {
    const auto dtf = opened<DiskDtf>(call);
    const WorkArea area = area_operand(call, dtf.work_block_size().get(), dtf.has_fixed_records());
    dtf.state().turn_on(DiskDtf::writing);
    dtf.data_ccw().set({disk_command::write_count_key_and_data, dtf.count_area().address(),
                        devices::ccw_flag::chain_data, formats::Count::size});
    dtf.data_ccw().at<CcwView>(devices::Ccw::size).set({0, area.address, suppress_length, area.length});
    accept_errors(dtf, dtf.error_option(), false);
    return append_on_disk(call.task(), dtf, dtf.count_area().address(), 0, area.length, false);
}

Routine<> update_work_disk(Call call) {
    const auto dtf = opened<DiskDtf>(call);
    const WorkArea area = area_operand(call, dtf.work_block_size().get(), dtf.has_fixed_records());
    if (dtf.position().get().record == 0)
        cancel(CancelCode::illegal_svc, "WRITE UPDATE does not follow a READ");
    dtf.data_ccw().set({disk_command::write_data, area.address, suppress_length, area.length});
    accept_errors(dtf, dtf.error_option(), false);
    return run_on_disk(call.task(), dtf, true);
}

/// Register 1 gets CCHR, and after a WRITE register 0 what is left of the track.
Routine<> note_disk(Call call) {
    const auto dtf = opened<DiskDtf>(call);
    const RecordId id = dtf.position().get();
    if (dtf.state().test(DiskDtf::writing)) {
        const formats::DiskGeometry& geometry = geometry_of(call.task(), dtf.unit());
        const std::vector<DiskRecord> records = co_await read_track(call.task(), dtf.unit(), id.track);
        std::uint32_t left = geometry.track_capacity;
        for (const DiskRecord& record : records)
            left -= std::min(left, geometry.space(0, record.count().data_length));
        call.gr(0) = left;
    }
    call.gr(1) = std::uint32_t{id.track.cylinder} << 16 | std::uint32_t{id.track.head} << 8 | id.record;
}

Routine<> enter_first_extent(Task& task, DiskDtf dtf) {
    dtf.state().turn_off(DiskDtf::writing | DiskDtf::at_end);
    if (dtf.extent_number().get() == 0)
        co_return dtf.position().set({dtf.lower_limit().get(), 0});
    dtf.extent_number().set(DiskDtf::before_first);
    co_await call_file_phase(task, dtf, next_extent_phase, false);
}

template <bool ToRead>
Routine<> point_disk(Call call) {
    const auto dtf = opened<DiskDtf>(call);
    const Block noted(dtf.storage(), call.work_area());
    const RecordId id{{noted.at<HalfField>(0).get(), noted.at<ByteField>(2).get()},
                      noted.at<ByteField>(3).get()};
    const auto in_extent = [&] {
        return id.track >= dtf.lower_limit().get() && id.track <= dtf.upper_limit().get() &&
               id.track.head >= dtf.lower_head().get() && id.track.head <= dtf.upper_head().get();
    };
    dtf.state().turn_off(DiskDtf::writing | DiskDtf::at_end);
    if (!in_extent())
        co_await enter_first_extent(call.task(), dtf);
    while (!in_extent()) {
        co_await call_file_phase(call.task(), dtf, next_extent_phase, false);
        if (dtf.state().test(DiskDtf::at_end))
            cancel(CancelCode::io_error,
                   fmt::format("cylinder {}, head {} is not in {}", id.track.cylinder, id.track.head,
                               dtf.filename().get()),
                   "POINTR and POINTW take the address of what NOTE left in register 1");
    }
    dtf.position().set({id.track, static_cast<Byte>(id.record - (ToRead && id.record != 0 ? 1 : 0))});
}

Routine<> restart_disk(Call call) {
    const auto dtf = opened<DiskDtf>(call);
    if (dtf.state().test(DiskDtf::writing))
        co_await mark_end_on_disk(call.task(), dtf);
    co_await enter_first_extent(call.task(), dtf);
}

} // namespace

const AccessMethod tape_work_method = {
    .type = DtfType::tape_work,
    .name = "tape work",
    .dtf_size = TapeWorkDtf::size,
    .address_constants = {29, 33, 45},
    .suits = is_of_class<sysgen::DeviceClass::tape>,
    .open_phase = "$$BOMT06",
    .close_phase = "$$BCMT06",
    .entries = {{{entry::control, control_work_tape},
                 {work_entry::read, read_work_tape},
                 {work_entry::check, check<TapeWorkDtf>},
                 {work_entry::note, note_tape},
                 {work_entry::point_to_read, point_tape<true>},
                 {work_entry::point_to_write, point_tape<false>},
                 {work_entry::point_to_start, restart_tape},
                 {work_entry::write, write_work_tape}}},
};

const AccessMethod disk_work_method = {
    .type = DtfType::disk,
    .name = "disk work",
    .dtf_size = DiskDtf::work_size,
    .address_constants = {65, 69, 73, 81, 89, 97, 105, 113, 121, 129, 137},
    .suits = is_of_class<sysgen::DeviceClass::disk>,
    .open_phase = "$$BOSD00",
    .close_phase = "$$BOSDC1",
    .entries = {{{entry::control, do_nothing},
                 {work_entry::read, read_work_disk},
                 {work_entry::check, check<DiskDtf>},
                 {work_entry::note, note_disk},
                 {work_entry::point_to_read, point_disk<true>},
                 {work_entry::point_to_write, point_disk<false>},
                 {work_entry::point_to_start, restart_disk},
                 {work_entry::update, update_work_disk},
                 {work_entry::write, write_work_disk}}},
    .describes = [](Dtf dtf) { return dtf.at<DiskDtf>(0).is_work(); },
};

} // namespace deckhand::kernel::iocs
