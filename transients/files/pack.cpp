#include "transients/files/pack.hpp"

#include "devices/disk_drive.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/disk_io.hpp"
#include "kernel/mounting.hpp"
#include "kernel/supervisor.hpp"

#include <algorithm>

namespace deckhand::transients {
namespace {

namespace iocs = kernel::iocs;
using formats::DiskExtent;
using formats::DiskFileLabel;
using formats::DiskRecord;
using formats::Vtoc;

namespace disk_message {
constexpr LabelMessage vtoc_full{"00I", "NO LABEL SPACE IN VTOC"};
constexpr LabelMessage no_file{"01I", "NO FORMAT 1 LABEL FOUND"};
constexpr LabelMessage no_vtoc{"04I", "NO FORMAT 4 LBL IN VTOC"};
constexpr LabelMessage no_volume_label{"06I", "NO STANDARD VOL1 LABEL"};
constexpr LabelMessage equal_id{"33A", "EQUAL FILE ID IN VTOC"};
constexpr LabelMessage overlaps_own{"40A", "EXTENT OVERLAP ON ANOTHER"};
constexpr LabelMessage overlaps_vtoc{"41A", "EXTENT OVERLAP ON VTOC"};
constexpr LabelMessage overlaps_file{"44A", "OVERLAP ON UNEXPRD FILE"};
constexpr LabelMessage invalid_extent{"59I", "INVALID EXTENT"};
constexpr LabelMessage no_extents{"60I", "NO EXTENTS, ALL BYPASSED"};
constexpr LabelMessage one_track{"66A", "1 TRACK USER LBL EXTENT"};
constexpr LabelMessage invalid_unit{"83I", "INVALID LOGICAL UNIT"};
constexpr LabelMessage overlaps_secured{"98I", "OVLAP UNEXPRD SECRD FILE"};
constexpr LabelMessage secured{"99D", "DATA SECURED FILE ACCESSED"};
} // namespace disk_message

std::string tracks_of(const DiskExtent& extent, const formats::DiskGeometry& geometry) {
    return fmt::format("tracks {} to {}", geometry.relative(extent.lower), geometry.relative(extent.upper));
}

std::optional<formats::TrackAddress> label_track(const DiskFileLabel& label) {
    const auto found = std::ranges::find(label.extents, DiskExtent::user_labels, &DiskExtent::type);
    return found == label.extents.end() ? std::nullopt : std::optional(found->lower);
}

/// A pack that has yet to be named will do for input: it may have the file.
Routine<> get_pack(const LabelCheck& check, const VolumePart& part, Pack::Purpose purpose) {
    const kernel::Mounting mounting(check.task, part.unit);
    const std::string text = "WRONG PACK, MOUNT " + part.serial;
    while (!part.serial.empty()) {
        if (purpose == Pack::Purpose::output
                ? mounting.find_or_adopt(part.serial)
                : mounting.find(part.serial) ||
                      kernel::Volumes::is_provisional(
                          mounting.present().value_or(kernel::VolumeIdentity()).serial))
            break;
        const Complaint wrong{
            {"55A", text},
            fmt::format("{} needs volume {}, but {}", check.filename, part.serial, mounting.describe()),
            "attach its image with --attach CUU=FILE, or correct the serial in the EXTENT statement"};
        co_await check.ask(wrong, "NEWPAC");
    }
}

/// dasdinit makes none.
void provide_vtoc(const LabelCheck& check, sysgen::LogicalUnit unit) try {
    const auto* drive = kernel::device_of<devices::DiskDrive>(check.task, unit);
    if (drive && drive->pack() && drive->pack()->file().writable())
        formats::provide_vtoc(*drive->pack());
} catch (const formats::InputError& error) {
    iocs::fail_with(check.task, error, check.filename);
}

} // namespace

std::optional<sysgen::LogicalUnit> unit_of(kernel::Ccb ccb) {
    return ccb.unit_class().get() > sysgen::LogicalUnit::Class::programmer ? std::nullopt
                                                                           : std::optional(ccb.unit());
}

Routine<std::vector<VolumePart>> volumes_of(LabelCheck& check, std::optional<sysgen::LogicalUnit> unit) {
    const kernel::FileDefinition& file = check.definition;
    std::vector<VolumePart> parts;
    std::vector<kernel::Extent> extents = file.extents;
    if (extents.empty())
        extents.emplace_back();
    for (const kernel::Extent& extent : extents) {
        const auto own = extent.unit ? extent.unit : file.unit ? file.unit : unit;
        if (!own) {
            const Complaint none{disk_message::invalid_unit, check.filename + " has no logical unit",
                                 "name one in an EXTENT statement, or as the DTF's DEVADDR"};
            co_await check.refuse(none);
        } else if (parts.empty() || parts.back().unit != *own || parts.back().serial != extent.volume) {
            parts.push_back({*own, extent.volume});
        }
        parts.back().extents.push_back(extent);
    }
    co_return parts;
}

std::vector<DiskExtent> data_extents(const DiskFileLabel& label) {
    std::vector<DiskExtent> extents = label.extents;
    std::erase_if(extents, [](const DiskExtent& extent) { return extent.type == DiskExtent::user_labels; });
    return extents;
}

Routine<Pack> Pack::mount(LabelCheck& check, const VolumePart& part, Purpose purpose) {
    Task& task = check.task;
    check.unit = part.unit;
    task.system.channels.resolve(task, part.unit);
    if (!kernel::device_of<devices::DiskDrive>(task, part.unit)) {
        const Complaint unfit{
            disk_message::invalid_unit,
            fmt::format("{} is a disk file, and {} is not a disk", check.filename, part.unit.name()),
            fmt::format("put // ASSGN {},X'cuu' before the EXEC", part.unit.name())};
        co_await check.refuse(unfit);
    }
    co_await get_pack(check, part, purpose);
    const std::optional<formats::PackLabel> label = co_await iocs::read_pack_label(task, part.unit);
    if (purpose == Purpose::output)
        provide_vtoc(check, part.unit);
    std::optional<Vtoc> vtoc = co_await iocs::read_vtoc(task, part.unit);
    if (!vtoc) {
        const Complaint bare{label ? disk_message::no_vtoc : disk_message::no_volume_label,
                             fmt::format("{} cannot be opened: {} and no VTOC", check.filename,
                                         kernel::Mounting(task, part.unit).describe()),
                             label ? "no file has been written on the pack"
                                   : "make a labelled pack with `deckhand volume init`"};
        co_await check.refuse(bare);
    }
    co_return Pack(check, part, label.value().serial, std::move(vtoc).value());
}

Routine<Vtoc::File> Pack::find() const {
    const std::string& id = check_->definition.file_id;
    const std::optional<Vtoc::File> file = vtoc_.find(id);
    if (!file) {
        constexpr std::size_t most_named = 6;
        std::string others;
        const std::vector<Vtoc::File> files = vtoc_.files();
        for (std::size_t index = 0; index < std::min(files.size(), most_named); ++index)
            others += fmt::format("{}'{}'", index == 0 ? "it has " : ", ", files[index].label.file_id);
        const Complaint missing{
            disk_message::no_file, fmt::format("there is no file '{}' on volume {}", id, serial_),
            files.empty()
                ? "it has no files: to keep them between runs, use --system DIR or --attach CUU=FILE"
                : others + (files.size() > most_named ? " and others" : "")};
        co_await check_->refuse(missing);
    }
    co_return file.value();
}

Routine<> Pack::admit(const DiskFileLabel& label) const {
    if (label.secured) {
        const Complaint secured{disk_message::secured, fmt::format("'{}' is a secured file", label.file_id),
                                "--reply YES opens it"};
        co_await check_->ask(secured, "YES");
    }
    if (label.unfinished)
        check_->task.report(
            {.severity = formats::Severity::warning,
             .message = fmt::format("'{}' on volume {} was never closed, so it may be incomplete",
                                    label.file_id, serial_)});
}

Routine<DiskExtent> Pack::limits_of(const kernel::Extent& extent) const {
    constexpr std::uint32_t first_split_type = 8;
    const auto& drive = *kernel::device_of<devices::DiskDrive>(check_->task, part_.unit);
    const formats::DiskGeometry& geometry = drive.geometry();
    const bool split = extent.type >= first_split_type;
    const auto address = [](kernel::Extent::Track track) {
        return formats::TrackAddress{static_cast<std::uint16_t>(track.cylinder),
                                     static_cast<std::uint16_t>(track.head)};
    };
    DiskExtent limits{split ? DiskExtent::split_cylinder : static_cast<Byte>(extent.type),
                      static_cast<Byte>(extent.sequence)};
    if (extent.lower && extent.upper) {
        limits.lower = address(*extent.lower);
        limits.upper = address(*extent.upper);
    } else if (extent.first_track && extent.tracks) {
        limits.lower = geometry.track(*extent.first_track);
        limits.upper = geometry.track(*extent.first_track + *extent.tracks - 1);
        if (const std::uint32_t last_head = extent.split_track.value_or(geometry.heads - 1); split) {
            const std::uint32_t width = std::max(last_head + 1, limits.lower.head + 1U) - limits.lower.head;
            limits.upper = address({limits.lower.cylinder + (*extent.tracks - 1) / width, last_head});
        }
    } else {
        const Complaint none{disk_message::no_extents,
                             check_->filename + " is given no tracks to be written on",
                             fmt::format("follow its DLBL with // EXTENT {},serial,1,0,first track,tracks",
                                         part_.unit.name())};
        co_await check_->refuse(none);
    }
    const std::uint16_t cylinders = std::min(drive.pack()->cylinders(), geometry.cylinders);
    if (limits.lower == formats::TrackAddress() || limits.upper.cylinder >= cylinders ||
        limits.upper.head >= geometry.heads || limits.lower.head >= geometry.heads ||
        (split && limits.upper.head < limits.lower.head)) {
        const Complaint invalid{
            disk_message::invalid_extent,
            fmt::format("{} cannot have {}", check_->filename, tracks_of(limits, geometry)),
            fmt::format("files on this {} can have tracks 1 to {}, {} to a cylinder", geometry.name,
                        cylinders * geometry.heads - 1, geometry.heads)};
        co_await check_->refuse(invalid);
    }
    co_return limits;
}

Routine<> Pack::make_room(const DiskFileLabel& label) {
    const formats::DiskGeometry& geometry = iocs::geometry_of(check_->task, part_.unit);
    const std::vector<Vtoc::File> files = vtoc_.files();
    for (const Vtoc::File& other : files) {
        const auto clash =
            std::ranges::find_first_of(other.label.extents, label.extents, &DiskExtent::overlaps);
        const bool equal = other.label.file_id == label.file_id;
        if (equal ? replaces_own_label : clash == other.label.extents.end())
            continue;
        if (other.label.expires.is_after(label.created)) {
            const std::string kept = fmt::format("is kept until {}", day_of(other.label.expires));
            Complaint unexpired{
                disk_message::equal_id,
                fmt::format("'{}' is on volume {} already, and {}", label.file_id, serial_, kept),
                "--reply DELETE replaces it; a file whose DLBL gives 0 days can always be replaced"};
            if (!equal)
                unexpired = {disk_message::overlaps_file,
                             fmt::format("{} overlaps '{}', which has {} of volume {} and {}",
                                         check_->filename, other.label.file_id, tracks_of(*clash, geometry),
                                         serial_, kept),
                             "choose other tracks, or delete that file with --reply DELETE"};
            if (other.label.secured) {
                unexpired = {disk_message::overlaps_secured, unexpired.reason,
                             "a secured file cannot be deleted"};
                co_await check_->refuse(unexpired);
            }
            co_await check_->ask(unexpired, "DELETE");
        }
        if (!equal)
            vtoc_.erase(other.label.file_id);
    }
}

Routine<Vtoc::File> Pack::create(DiskFileLabel label, bool user_labels,
                                 std::optional<formats::Dscb> format_2) {
    Task& task = check_->task;
    const formats::DiskGeometry& geometry = iocs::geometry_of(task, part_.unit);
    label.file_id = check_->definition.file_id;
    label.created = kernel::label_date(task);
    label.expires = kernel::expiry_of(task, check_->definition);
    label.secured = check_->definition.secured;
    kernel::Mounting(task, part_.unit).warn_unless_kept(check_->definition);
    if (label.serial.empty())
        label.serial = serial_;
    label.extents.clear();
    for (const kernel::Extent& extent : part_.extents) {
        const DiskExtent limits = co_await limits_of(extent);
        const bool on_vtoc = limits.overlaps(vtoc_.extent());
        if (on_vtoc || std::ranges::any_of(label.extents,
                                           [&](const DiskExtent& other) { return other.overlaps(limits); })) {
            const Complaint overlap{
                on_vtoc ? disk_message::overlaps_vtoc : disk_message::overlaps_own,
                fmt::format("{} of {} overlap {}", tracks_of(limits, geometry), check_->filename,
                            on_vtoc ? "the VTOC, which has " + tracks_of(vtoc_.extent(), geometry)
                                    : "another of its extents")};
            co_await check_->refuse(overlap);
        }
        label.extents.push_back(limits);
    }
    co_await make_room(label);
    if (user_labels) {
        DiskExtent& first = label.extents.front();
        const auto second = first.after(first.lower, geometry);
        if (!second || first.type == DiskExtent::split_cylinder) {
            const Complaint cramped{
                disk_message::one_track,
                fmt::format("the first extent of {} has no track to spare for its user labels",
                            check_->filename)};
            co_await check_->refuse(cramped);
        }
        const formats::TrackAddress track = std::exchange(first.lower, second.value());
        label.extents.insert(label.extents.begin(), {DiskExtent::user_labels, 0, track, track});
    }
    co_return co_await put(label, format_2);
}

Routine<Vtoc::File> Pack::put(const DiskFileLabel& label, std::optional<formats::Dscb> format_2) {
    const std::optional<Vtoc::File> file = vtoc_.put(label, format_2);
    if (!file) {
        const Complaint full{
            disk_message::vtoc_full,
            fmt::format("the VTOC of volume {} has no room for '{}'", serial_, label.file_id)};
        co_await check_->refuse(full);
    }
    co_await iocs::write_vtoc_changes(check_->task, part_.unit, vtoc_);
    co_return file.value();
}

Routine<> Pack::erase() {
    vtoc_.erase(check_->definition.file_id);
    return iocs::write_vtoc_changes(check_->task, part_.unit, vtoc_);
}

// The track has the header labels and an end-of-file record, and then the same for the trailer labels.

Routine<> Pack::show_labels(const DiskFileLabel& label, cpu::Address routine, Occasion occasion) const {
    const auto track = label_track(label);
    if (!track || routine == cpu::Address())
        co_return;
    const std::vector<DiskRecord> records = co_await iocs::read_track(check_->task, part_.unit, *track);
    std::vector<Bytes> labels;
    for (const DiskRecord& record : records)
        if (formats::label_name(record.data).starts_with(occasion == Occasion::open ? "UHL" : "UTL"))
            labels.push_back(record.data);
    co_await show_user_labels(check_->task, routine, occasion, std::move(labels));
}

Routine<> Pack::write_labels(const DiskFileLabel& label, cpu::Address routine, Occasion occasion) const {
    const auto track = label_track(label);
    if (!track)
        co_return;
    const bool header = occasion == Occasion::open;
    std::vector<DiskRecord> records;
    if (!header) {
        records = co_await iocs::read_track(check_->task, part_.unit, *track);
        std::erase_if(records, [](const DiskRecord& record) {
            return !formats::read_text(record.key).starts_with("UHL");
        });
    }
    // The keys of trailer labels count from 0.
    const auto add = [&](std::string_view name, std::vector<Bytes> labels) {
        labels.emplace_back();
        for (unsigned number = name == "UHL" ? 1 : 0; Bytes & data : labels)
            records.push_back({{*track, static_cast<Byte>(records.size() + 1)},
                               formats::to_ebcdic(fmt::format("{}{}", name, number++)),
                               std::move(data)});
    };
    const std::string_view name = header ? "UHL" : "UTL";
    add(name, co_await build_user_labels(check_->task, routine, occasion, name));
    if (header)
        add("UTL", {});
    co_await iocs::format_track(check_->task, part_.unit, {*track, 0}, records);
}

Routine<std::vector<DiskExtent>> open_plain_file(LabelCheck& check, const VolumePart& part, bool input) {
    Pack pack = co_await Pack::mount(check, part, input ? Pack::Purpose::input : Pack::Purpose::output);
    Routine<Vtoc::File> labelling = input ? pack.find() : pack.create({}, false);
    const Vtoc::File file = co_await labelling;
    std::vector<DiskExtent> extents = data_extents(file.label);
    if (extents.empty())
        check.give_up("the label of " + check.filename + " has no extent", {});
    if (input)
        co_await pack.admit(file.label);
    co_return extents;
}

} // namespace deckhand::transients
