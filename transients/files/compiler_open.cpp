// OPEN and CLOSE of a DTFCP.
#include "devices/tape_drive.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/compiler_file.hpp"
#include "kernel/iocs/disk_io.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/positioning.hpp"
#include "kernel/iocs/system_file.hpp"
#include "kernel/stand_ins.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"
#include "transients/files/pack.hpp"
#include "transients/files/phases.hpp"
#include "transients/files/tape_file.hpp"

namespace deckhand::transients {
namespace {

namespace iocs = kernel::iocs;
using iocs::CompilerDtf;

constexpr std::string_view compiler_opener = "$$BOCP01";

class CompilerFile {
public:
    explicit CompilerFile(Task& task)
        : task_(task), dtf_(file_in_hand(task, compiler_opener).at<CompilerDtf>(0)) {}

    Routine<> open();
    Routine<> close();

private:
    using Device = CompilerDtf::Device;

    Device unit_record_device() const;
    Routine<Device> choose_device() const;
    void make_over(Device device) const;
    Routine<formats::DiskExtent> find_extent() const;
    void enter(const formats::DiskExtent& extent) const;
    Routine<> open_tape() const;
    Routine<> close_tape() const;
    Routine<> call_label_phase(std::string phase, bool input) const;
    iocs::Rewind rewind() const {
        return dtf_.switches().test(CompilerDtf::no_rewind) ? iocs::Rewind::leave : iocs::Rewind::rewind;
    }

    Task& task_;
    const CompilerDtf dtf_;
};

CompilerDtf::Device CompilerFile::unit_record_device() const {
    return dtf_.is_input() ? Device::reader : dtf_.unit() == sysgen::syspch ? Device::punch : Device::printer;
}

Routine<CompilerDtf::Device> CompilerFile::choose_device() const {
    using enum sysgen::DeviceClass;
    const sysgen::LogicalUnit unit = dtf_.unit();
    if (iocs::bound_file_of(task_, dtf_))
        co_return unit.is_system() ? unit_record_device() : Device::tape;
    const devices::Device* device = task_.system.channels.device(task_.system.channels.resolve(task_, unit));
    dtf_.open_flags().turn(iocs::Dtf::ignored, device == nullptr);
    if (!device || iocs::is_on_volume(task_, unit))
        co_return unit_record_device();
    const sysgen::DeviceClass kind = device->device_class();
    if (kind == disk && !dtf_.is_short())
        co_return Device::disk;
    if (kind == tape && !unit.is_system())
        co_return Device::tape;
    if (unit != sysgen::syslnk && (dtf_.is_input() ? kind == reader : kind == printer || kind == punch))
        co_return kind == punch ? Device::punch : unit_record_device();
    co_await refuse_device(task_, dtf_, dtf_.is_input() ? "compiler input" : "compiler output", *device);
    co_return Device::disk;
}

/// For any device but a disk, the channel program is the data CCW alone.
void CompilerFile::make_over(Device device) const {
    const bool was_split = dtf_.has_control_characters();
    const iocs::CcwView ccw = dtf_.own_data_ccw();
    dtf_.device().set(device);
    dtf_.ccw().set(ccw.address());
    ccw.command().set(dtf_.is_input() ? devices::command::read : devices::command::write);
    ccw.flags().set(devices::ccw_flag::suppress_length);
    if (dtf_.has_control_characters() && !was_split) {
        ccw.data().set(ccw.data().get() + 1);
        ccw.count().set(ccw.count().get() - 1);
        dtf_.other_area().set(dtf_.other_area().get() + 1);
    }
    if (dtf_.is_short())
        return;
    dtf_.data_ccw_offset().set(0);
    dtf_.preparation().set(dtf_.has_control_characters() ? CompilerDtf::Preparation::control_character
                                                         : CompilerDtf::Preparation::nothing);
}

Routine<formats::DiskExtent> CompilerFile::find_extent() const {
    if (dtf_.unit() == sysgen::syslnk) {
        kernel::collect_syslnk(task_);
        co_return kernel::provide_stand_in(task_, sysgen::syslnk);
    }
    if (dtf_.unit() == sysgen::sysslb)
        co_return kernel::show_source_library(task_, sysgen::sysslb);
    const bool input = dtf_.is_input();
    LabelCheck check(task_, input ? LabelCheck::Family::input : LabelCheck::Family::output, dtf_.filename());
    co_await check.define();
    const std::vector<VolumePart> parts = co_await volumes_of(check, dtf_.unit());
    const std::vector<formats::DiskExtent> extents = co_await open_plain_file(check, parts.front(), input);
    dtf_.set_unit(parts.front().unit);
    dtf_.state().turn(CompilerDtf::continued, input && extents.size() + parts.size() > 2);
    co_return extents.front();
}

/// The table is assembled for a 2311, and FORTRAN counts on its figure for that disk being left alone.
void CompilerFile::enter(const formats::DiskExtent& extent) const {
    const formats::DiskGeometry& geometry = iocs::geometry_of(task_, dtf_.unit());
    const bool split = (extent.type & formats::DiskExtent::split_cylinder) != 0;
    const Byte first = dtf_.is_input() ? 1 : 0;
    dtf_.device_code().set(geometry.dtf_code);
    dtf_.lower_head().set(split ? extent.lower.head : 0);
    dtf_.carry_limit().set({iocs::DiskDtf::no_carry,
                            static_cast<std::uint16_t>(split ? extent.upper.head : geometry.heads - 1)});
    dtf_.upper_limit().set(extent.upper);
    dtf_.position().set({extent.lower, first});
    dtf_.record_id().set({extent.lower, first});
    if (geometry.dtf_code != 0)
        dtf_.track_limit().set(
            static_cast<Byte>(geometry.records_per_track(0, dtf_.record_length().get()) + first));
}

/// The label phases are given a DTFPH in the LTA, which takes the file's place while they run.
Routine<> CompilerFile::call_label_phase(std::string phase, bool input) const {
    using iocs::TapeDtf;
    constexpr std::uint32_t place_in_lta = 256;
    constexpr std::uint32_t table_size = 112;
    constexpr std::uint32_t label_fields_size = 14;
    cpu::Storage& storage = task_.storage();
    const TapeDtf table(storage, kernel::Nucleus::lta() + place_in_lta);
    storage.fill(table.address(), table_size, 0);
    table.set_unit(dtf_.unit());
    table.type().set(input ? iocs::DtfType::tape_input : iocs::DtfType::tape_output);
    table.switches().turn(TapeDtf::input, input);
    table.filename().set(dtf_.filename());
    table.version().set(TapeDtf::third_version);
    table.options().set(TapeDtf::standard_labels);
    table.options().turn(TapeDtf::no_rewind, rewind() == iocs::Rewind::leave);
    table.state().set(TapeDtf::physical);
    table.state().turn(TapeDtf::open, dtf_.mode().test(CompilerDtf::labelled));
    table.block_count().set(dtf_.blocks_written().get());
    const cpu::Address fields = table.address() + table.size() - label_fields_size;
    storage.write(fields, storage.view(dtf_.label_fields().address(), label_fields_size));
    task_.state.gr[2] = table.address().value();
    co_await kernel::call_subphase(task_, std::move(phase));
    storage.write(dtf_.label_fields().address(), storage.view(fields, label_fields_size));
    iocs::forget_open_file(task_, table);
}

/// It has standard labels if the table allows them and the job has a TLBL for it.
Routine<> CompilerFile::open_tape() const {
    const auto definition = kernel::find_definition(task_, dtf_.filename());
    dtf_.mode().turn_off(CompilerDtf::labelled);
    if (dtf_.is_short() || !dtf_.label_request().test(CompilerDtf::standard_labels) || !definition ||
        !definition->is_tape()) {
        co_await start_unlabelled_reel(task_, dtf_.unit(), rewind(), !dtf_.is_input());
        co_return;
    }
    dtf_.block_count().set(0);
    dtf_.blocks_written().set(0);
    co_await call_label_phase("$$BOMT01", dtf_.is_input());
    dtf_.mode().turn_on(CompilerDtf::labelled);
}

/// FORTRAN may have ended the file with a tape mark already, and then gone back into it.
Routine<> CompilerFile::close_tape() const {
    namespace tape_command = devices::tape_command;
    const bool followed = iocs::has_our_module(dtf_);
    const bool written = dtf_.state().test(CompilerDtf::written);
    const bool unmarked = followed ? dtf_.state().test(CompilerDtf::unmarked) : !dtf_.is_input();
    if (!dtf_.mode().test(CompilerDtf::labelled)) {
        if (unmarked)
            co_await iocs::move_tape(task_, dtf_.unit(), tape_command::write_tape_mark);
        if (rewind() != iocs::Rewind::leave)
            co_await iocs::move_tape(task_, dtf_.unit(), tape_command::rewind);
        co_return;
    }
    if (written && !unmarked) {
        if (!dtf_.state().test(CompilerDtf::past_mark))
            co_await iocs::move_tape(task_, dtf_.unit(), tape_command::forward_space_file);
        co_await iocs::move_tape(task_, dtf_.unit(), tape_command::backspace_file);
    }
    co_await call_label_phase("$$BCMT01", !written && !unmarked);
}

Routine<> CompilerFile::open() {
    const Device device = co_await choose_device();
    dtf_.state().turn_off(CompilerDtf::written | CompilerDtf::unmarked | CompilerDtf::past_mark);
    if (device == Device::disk) {
        const formats::DiskExtent extent = co_await find_extent();
        enter(extent);
    } else {
        make_over(device);
    }
    dtf_.state().turn_on(CompilerDtf::open);
    if (iocs::bound_file_of(task_, dtf_) || dtf_.open_flags().test(iocs::Dtf::ignored))
        co_return;
    if (device == Device::tape)
        co_await open_tape();
    if (!kernel::stand_in_for(task_, dtf_.unit()))
        iocs::note_open_file(task_, dtf_, dtf_.unit());
}

Routine<> CompilerFile::close() {
    if (!dtf_.state().test(CompilerDtf::open))
        co_return;
    dtf_.state().turn_off(CompilerDtf::open);
    // A module with two areas leaves its last record on the way.
    while (task_.system.channels.awaited_device(task_, dtf_.address()))
        co_await task_.wait(kernel::Awaited::own_requests);
    if (dtf_.unit() == sysgen::syslnk)
        kernel::collect_syslnk(task_);
    else if (dtf_.device().get() == Device::disk && !dtf_.is_input())
        co_await iocs::end_compiler_file(task_, dtf_);
    else if (dtf_.device().get() == Device::tape)
        co_await close_tape();
}

} // namespace

Routine<NextPhase> open_compiler_file(Task& task) {
    CompilerFile file(task);
    co_await file.open();
    co_return std::nullopt;
}

Routine<NextPhase> close_compiler_file(Task& task) {
    CompilerFile file(task);
    co_await file.close();
    co_return std::nullopt;
}

/// A module calls it with the DTF in register 3.
Routine<NextPhase> report_full_extent(Task& task) {
    co_await iocs::refuse_full_extent(task, file_in_hand(task, compiler_opener, 3).at<CompilerDtf>(0));
    co_return std::nullopt;
}

} // namespace deckhand::transients
