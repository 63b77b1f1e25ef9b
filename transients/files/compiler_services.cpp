// What the compilers ask of the system before they open their files.
#include "formats/source_library.hpp"
#include "kernel/stand_ins.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/system_io.hpp"
#include "transients/files/phases.hpp"

namespace deckhand::transients {

/// Register 0 points at a list of units, a halfword each as a CCB has them, which the caller's SVC 2 ends.
/// Work files may share a disk, but not a tape.
Routine<NextPhase> check_work_units(Task& task) {
    constexpr std::uint32_t unit_size = 2;
    constexpr std::uint32_t most_units = 16;
    std::map<const devices::Device*, sysgen::LogicalUnit> tapes;
    const kernel::Block list(task.storage(), cpu::Address(task.state.gr[0]));
    for (std::uint32_t at = 0; at < most_units * unit_size; at += unit_size) {
        const sysgen::LogicalUnit unit{list.at<kernel::Field<sysgen::LogicalUnit::Class>>(at).get(),
                                       list.at<kernel::ByteField>(at + 1).get()};
        if (!task.assignments.exists(unit))
            break;
        const devices::Device* device = kernel::device_of(task, unit);
        if (!device || device->device_class() != sysgen::DeviceClass::tape)
            continue;
        const sysgen::LogicalUnit first = tapes.emplace(device, unit).first->second;
        if (first == unit)
            continue;
        const std::string line =
            fmt::format("4885I {} AND {} ARE ASSIGNED TO THE SAME PHYSICAL UNIT", first.name(), unit.name());
        co_await kernel::log(task, line);
        kernel::cancel(kernel::CancelCode::program_request,
                       fmt::format("the work files on {} and {} would share tape {}", first.name(),
                                   unit.name(), device->address().name()),
                       "assign each to a drive of its own, or leave them on the disk");
    }
    co_return std::nullopt;
}

/// Register 2 points at the caller's table of libraries, which gets the system's.
Routine<NextPhase> open_source_library(Task& task) {
    constexpr std::uint32_t directory_at = 4, flags_at = 9, table_size = 10;
    constexpr Byte system_library_present = 0x40;
    const kernel::Block table(task.storage(), cpu::Address(task.state.gr[2]));
    if (!task.region.holds(table.address(), table_size))
        kernel::cancel(kernel::CancelCode::invalid_address,
                       fmt::format("{:06X} is not in the partition", table.address().value()),
                       "register 2 must point at ten bytes for $$BOPNLB");
    const formats::DiskExtent extent = kernel::show_source_library(task, sysgen::sysres);
    task.storage().write(table.address() + directory_at, formats::library_address({extent.lower, 1}));
    table.at<kernel::ByteField>(flags_at).turn_on(system_library_present);
    co_return std::nullopt;
}

} // namespace deckhand::transients
