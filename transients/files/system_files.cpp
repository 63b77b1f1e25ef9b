#include "transients/files/system_files.hpp"

#include "kernel/iocs/disk_io.hpp"
#include "kernel/iocs/system_file.hpp"
#include "kernel/transient_area.hpp"
#include "transients/files/pack.hpp"

namespace deckhand::transients {
namespace {

namespace iocs = kernel::iocs;

Routine<std::vector<formats::DiskExtent>> open_extents(Task& task, sysgen::LogicalUnit unit) {
    const bool input = unit == sysgen::sysrdr || unit == sysgen::sysipt;
    LabelCheck check(task, input ? LabelCheck::Family::input : LabelCheck::Family::output,
                     input                    ? "IJSYSIN"
                     : unit == sysgen::syslst ? "IJSYSLS"
                                              : "IJSYSPH");
    co_await check.define();
    for (kernel::Extent& extent : check.definition.extents)
        extent.unit = unit;
    const std::vector<VolumePart> parts = co_await volumes_of(check, unit);
    if (parts.size() != 1)
        kernel::cancel(kernel::CancelCode::job_control_open_failure,
                       check.filename + " must be on one volume");
    std::vector<formats::DiskExtent> extents = co_await open_plain_file(check, parts.front(), input);
    if (!input) {
        const std::vector<formats::DiskRecord> end_of_file(1, {{extents.front().lower, 1}});
        co_await iocs::format_track(task, unit, {extents.front().lower, 0}, end_of_file);
    }
    co_return extents;
}

} // namespace

Routine<> open_system_file(Task& task, sysgen::LogicalUnit unit) {
    auto& files = task.partition.system_files;
    std::erase(files, iocs::find_system_file(task, unit));
    try {
        // It is the LTA that keeps two partitions from changing a VTOC at once.
        co_await kernel::claim_transient_area(task);
        std::vector<formats::DiskExtent> extents = co_await open_extents(task, unit);
        kernel::abandon_transient_area(task);
        files.push_back(
            std::make_shared<iocs::SystemFile>(unit, task.assignments.current(unit), std::move(extents)));
    } catch (const kernel::Termination&) {
        for (const sysgen::LogicalUnit each : sysgen::file_units)
            if (task.assignments.current(each) == task.assignments.current(unit) &&
                !iocs::find_system_file(task, each) && each != unit)
                iocs::restore_standard_device(task, each);
        iocs::restore_standard_device(task, unit);
        throw;
    }
}

} // namespace deckhand::transients
