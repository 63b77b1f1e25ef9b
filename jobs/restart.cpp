// RSTRT. A checkpoint comes from outside, so all of it is checked before any of it is put in place.
#include "devices/disk_drive.hpp"
#include "devices/tape_drive.hpp"
#include "formats/number.hpp"
#include "jobs/verbs.hpp"
#include "kernel/execution.hpp"
#include "kernel/iocs/positioning.hpp"
#include "kernel/loader.hpp"
#include "kernel/metering.hpp"
#include "kernel/mounting.hpp"
#include "kernel/supervisor.hpp"
#include "statements/operands.hpp"
#include "transients/checkpoint/media.hpp"
#include "transients/files/mounted_files.hpp"

#include <algorithm>

namespace deckhand::jobs {
namespace {

using cpu::Address;
using formats::Checkpoint;
using sysgen::LogicalUnit;
using transients::unit_with_code;

[[noreturn]] void cannot_restart(const std::string& message, std::string reason, std::string hint = {}) {
    throw Refusal{message + " - CANNOT RESTART", std::move(reason), std::move(hint)};
}

[[noreturn]] void refuse_checkpoint(std::string_view fault) {
    cannot_restart("0R06I  INVALID CHKPT RECORDS", fmt::format("the checkpoint {}", fault),
                   "restart from an earlier one");
}

template <class Drive>
void require_drive(const Task& task, LogicalUnit unit, const std::string& message, std::string_view kind) {
    if (!task.assignments.exists(unit) || !kernel::device_of<Drive>(task, unit))
        cannot_restart(message, fmt::format("{} is not assigned to a {}", unit.name(), kind),
                       "give the job the ASSGN statements that it had; RSTRT needs a filename for a disk, "
                       "and none for a tape");
}

Routine<transients::StoredCheckpoint> fetch_checkpoint(Task& task, const Statement& statement) {
    statement.allow_operands(3);
    const LogicalUnit unit = statements::unit_operand(task, statement, 0);
    const std::uint16_t number = formats::parse_number<std::uint16_t>(statement.operand(1)).value_or(0);
    if (number == 0 || number > formats::CheckpointMarker::highest_number)
        statement.refuse_syntax(1, "the checkpoint's number, from 1 to 9999");

    std::optional<transients::StoredCheckpoint> found;
    LogicalUnit searched = unit;
    if (statement.operand(2).empty()) {
        require_drive<devices::TapeDrive>(task, unit, "0R00I  RSTRT UNIT NOT A TAPE", "tape");
        found = co_await transients::find_checkpoint(task, unit, number);
    } else {
        require_drive<devices::DiskDrive>(task, unit, "0R00I  RSTRT UNIT NOT A DISK", "disk");
        const transients::MountRequest request{.filename = std::string(statement.operand(2)),
                                               .unit = unit,
                                               .family = transients::LabelCheck::Family::input};
        const transients::MountedFile file = co_await transients::find_mounted_file(task, request);
        for (auto extent = file.extents.begin(); !found && extent != file.extents.end(); ++extent) {
            searched = extent->unit;
            found = co_await transients::find_checkpoint(task, searched, *extent, number);
        }
    }
    if (!found)
        cannot_restart(
            fmt::format("0R03I  CHKPT NO. {:04} NOT FOUND", number),
            fmt::format("there is no checkpoint {}: {}", number, kernel::Mounting(task, searched).describe()),
            "attach the volume that it was taken on; 0C00I gave its number");
    co_return std::move(*found);
}

bool is_coherent(const Checkpoint& checkpoint) {
    const Checkpoint::Range partition = checkpoint.partition;
    const auto inside = [&](std::uint64_t start, std::uint64_t length) {
        return start >= partition.start && start + length <= partition.end;
    };
    const Checkpoint::Range area = checkpoint.getvis_area;
    std::uint32_t free_from = area.start;
    return inside(partition.start, kernel::caller_area_size + kernel::GetvisArea::unit) &&
           inside(checkpoint.partition_end, 1) &&
           checkpoint.user_area.size() == kernel::Comreg::user_end - kernel::Comreg::user_start &&
           (checkpoint.file == 0 || inside(checkpoint.file, kernel::iocs::DiskDtf::physical_size)) &&
           (area.end == 0 || inside(area.start, area.end - area.start)) &&
           std::ranges::all_of(checkpoint.storage,
                               [&](const auto& part) { return inside(part.address, part.bytes.size()); }) &&
           std::ranges::all_of(
               checkpoint.open_files,
               [&](const auto& file) { return inside(file.address, kernel::iocs::Dtf::common_size); }) &&
           std::ranges::all_of(checkpoint.free_storage, [&](Checkpoint::Range range) {
               return std::exchange(free_from, range.end) <= range.start && range.start < range.end &&
                      range.end <= area.end;
           });
}

Checkpoint checked(const Task& task, ByteView bytes) try {
    Checkpoint checkpoint = Checkpoint::unpack(bytes);
    const auto [start, end] = checkpoint.partition;
    if (!is_coherent(checkpoint))
        refuse_checkpoint("names storage outside its partition");
    if (start != task.region.program_start.value())
        cannot_restart("0R02I  PARTITION START CHANGED",
                       fmt::format("the program's partition started at {:06X}, and this one starts at {:06X}",
                                   start, task.region.program_start.value()),
                       "restart it in the same partition");
    if (!task.region.holds(Address(start), end - start))
        cannot_restart("0R01I  INSUFFICIENT CORE SPACE FOR PROGRAM",
                       fmt::format("the program's partition ended at {:06X}, and this one ends at {:06X}",
                                   end - 1, task.region.last_byte().value()),
                       "restart it with the same sysgen file and ALLOC");
    for (const Checkpoint::File& file : checkpoint.open_files)
        if (!task.assignments.exists(unit_with_code(file.unit)))
            refuse_checkpoint("has a file on a logical unit that this system lacks");
    return checkpoint;
} catch (const formats::FormatError& error) {
    refuse_checkpoint(error.what());
}

template <class Drive>
void require_volume(Task& task, const Checkpoint::Volume& volume, std::string_view kind) {
    const LogicalUnit unit = unit_with_code(volume.unit);
    require_drive<Drive>(task, unit, fmt::format("0R10I  {} NOT ASSIGNED AS AT CHKPT", unit.name()), kind);
    const kernel::Mounting mounting(task, unit);
    if (mounting.present().value_or(kernel::VolumeIdentity()).serial != volume.serial &&
        (volume.serial.empty() || !mounting.find(volume.serial)))
        cannot_restart(
            fmt::format("0R16I  WRONG VOLUME ON {}", unit.name()),
            fmt::format("the program needs {}, but {}",
                        volume.serial.empty() ? "a volume with no label" : "volume " + volume.serial,
                        mounting.describe()),
            "attach the volume that was there at the checkpoint");
}

Routine<> reposition(Task& task, Checkpoint::Volume tape) {
    namespace command = devices::tape_command;
    for (const auto& [code, times] : {std::pair{command::rewind, 1U},
                                      {command::forward_space_file, tape.files},
                                      {command::forward_space_block, tape.blocks}}) {
        for (std::uint32_t done = 0; done < times; ++done)
            co_await kernel::iocs::move_tape(task, unit_with_code(tape.unit), code);
    }
}

void restore_getvis_area(Task& task, const Checkpoint& checkpoint) {
    kernel::GetvisArea& area = task.partition.getvis;
    area.top = checkpoint.partition.end;
    if (checkpoint.getvis_area.end != 0)
        area.bounds = {checkpoint.getvis_area.start, checkpoint.getvis_area.end};
    for (const auto& [start, end] : checkpoint.free_storage)
        area.free[start] = end;
    for (const auto& [name, address, entry, length] : checkpoint.loaded_phases)
        area.phases[name] = {Address(address), Address(entry), length};
}

void restore(Task& task, const Checkpoint& checkpoint) {
    const kernel::Comreg comreg = task.comreg;
    const std::vector<kernel::PhaseRef>& earlier = task.partition.last_linked;
    if (task.job().linked.empty() && !earlier.empty() && earlier.front()->name == checkpoint.program &&
        !kernel::find_phase(task, checkpoint.program))
        task.job().linked = earlier;
    statements::begin_step(task, checkpoint.program);
    for (const auto& [address, bytes] : checkpoint.storage)
        task.storage().write(Address(address), bytes);
    restore_getvis_area(task, checkpoint);
    for (const auto& [address, unit] : checkpoint.open_files)
        task.job().open_files.push_back({Address(address), unit_with_code(unit)});

    task.storage().write(comreg.address() + kernel::Comreg::user_start, checkpoint.user_area);
    comreg.partition_end().set(Address(checkpoint.partition_end));
    comreg.last_phase_end().set(Address(checkpoint.last_phase_end));
    kernel::meter_phase(task, Address(checkpoint.last_phase_end));
    comreg.longest_phase_end().set(Address(checkpoint.longest_phase_end));
    comreg.label_area_length().set(static_cast<std::uint16_t>(checkpoint.label_area_length));
    comreg.last_checkpoint().set(static_cast<std::uint16_t>(checkpoint.number));
    task.state = {kernel::restored_psw(task, checkpoint.psw), checkpoint.gr, checkpoint.fr};
}

} // namespace

Routine<> restart(Task& task, const Statement& statement) {
    const transients::StoredCheckpoint stored = co_await fetch_checkpoint(task, statement);
    const Checkpoint checkpoint = checked(task, stored.bytes);
    for (const Checkpoint::Volume& pack : checkpoint.packs)
        require_volume<devices::DiskDrive>(task, pack, "disk");
    for (const Checkpoint::Volume& tape : checkpoint.tapes) {
        require_volume<devices::TapeDrive>(task, tape, "tape");
        co_await reposition(task, tape);
    }
    restore(task, checkpoint);
    if (checkpoint.file != 0)
        kernel::iocs::DiskDtf(task.storage(), Address(checkpoint.file)).position().set(stored.last_record);
    // The step ends job control as any other does: by a FETCH, or by the terminator.
    co_await kernel::run_guest(task);
}

} // namespace deckhand::jobs
