// One pack of a disk file: getting it mounted, and finding or making the file's labels on it.
#pragma once

#include "formats/vtoc.hpp"
#include "transients/files/label_check.hpp"

namespace deckhand::transients {

/// The extents that the label statements give on one volume.
struct VolumePart {
    sysgen::LogicalUnit unit;
    /// Empty for whichever is on the drive.
    std::string serial;
    std::vector<kernel::Extent> extents;
};

/// In order. `unit` is the DTF's, if it has one. Refuses a file that has no unit.
Routine<std::vector<VolumePart>> volumes_of(LabelCheck& check, std::optional<sysgen::LogicalUnit> unit);

/// Nothing for a disk DTF with no DEVADDR.
std::optional<sysgen::LogicalUnit> unit_of(kernel::Ccb ccb);

/// All but the track of user labels.
std::vector<formats::DiskExtent> data_extents(const formats::DiskFileLabel& label);

/// Finds or writes the label of a file that CLOSE will add nothing to, and gives its extents: one at least.
Routine<std::vector<formats::DiskExtent>> open_plain_file(LabelCheck& check, const VolumePart& part,
                                                          bool input);

class Pack {
public:
    enum class Purpose { input, output };

    static Routine<Pack> mount(LabelCheck& check, const VolumePart& part, Purpose purpose);

    const std::string& serial() const { return serial_; }

    /// Refuses an extent that the pack cannot have.
    Routine<formats::DiskExtent> limits_of(const kernel::Extent& extent) const;

    /// create() is to keep the file, and so does not ask before it replaces an unexpired label of that id.
    bool replaces_own_label = false;

    /// Refuses a file that is not there.
    Routine<formats::Vtoc::File> find() const;
    /// Asks before a secured file is read, and warns of one that was never closed.
    Routine<> admit(const formats::DiskFileLabel& label) const;
    /// Checks the part's extents, deletes the expired files that they overlap, and writes the label, of which
    /// the statements give the id, the dates and the extents.
    Routine<formats::Vtoc::File> create(formats::DiskFileLabel label, bool user_labels,
                                        std::optional<formats::Dscb> format_2 = {});
    Routine<formats::Vtoc::File> put(const formats::DiskFileLabel& label,
                                     std::optional<formats::Dscb> format_2 = {});
    Routine<> erase();

    /// Header labels at Occasion::open, and otherwise trailer labels.
    Routine<> show_labels(const formats::DiskFileLabel& label, cpu::Address routine, Occasion occasion) const;
    Routine<> write_labels(const formats::DiskFileLabel& label, cpu::Address routine,
                           Occasion occasion) const;

private:
    Pack(LabelCheck& check, VolumePart part, std::string serial, formats::Vtoc vtoc)
        : check_(&check), part_(std::move(part)), serial_(std::move(serial)), vtoc_(std::move(vtoc)) {}

    Routine<> make_room(const formats::DiskFileLabel& label);

    LabelCheck* check_;
    VolumePart part_;
    std::string serial_;
    formats::Vtoc vtoc_;
};

} // namespace deckhand::transients
