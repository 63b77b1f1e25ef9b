#include "transients/files/tape_file.hpp"

#include "devices/tape_drive.hpp"
#include "kernel/iocs/positioning.hpp"
#include "kernel/supervisor.hpp"

#include <fmt/core.h>

namespace deckhand::transients {

namespace iocs = kernel::iocs;
namespace tape_command = devices::tape_command;

bool Reel::at_load_point() const {
    return iocs::at_load_point(check_.task, unit_);
}

bool Reel::at_blank_tape() const {
    mounting.present();
    return iocs::at_blank_tape(check_.task, unit_);
}

Routine<bool> Reel::move(Byte command) const {
    return iocs::move_tape(check_.task, unit_, command);
}

Routine<> Reel::finish(iocs::Rewind rewind) const {
    if (rewind != iocs::Rewind::leave)
        co_await move(rewind == iocs::Rewind::unload ? tape_command::rewind_unload : tape_command::rewind);
}

Routine<std::vector<Bytes>> Reel::read_labels() const {
    // More than any group has. The tape is then among data.
    constexpr std::size_t most_labels = 64;
    std::vector<Bytes> labels;
    while (labels.size() < most_labels && !at_blank_tape()) {
        std::optional<Bytes> label = co_await iocs::read_label(check_.task, unit_);
        if (!label)
            break;
        labels.push_back(std::move(*label));
    }
    co_return labels;
}

Routine<> Reel::write_labels(std::vector<Bytes> labels) const {
    for (const Bytes& label : labels)
        co_await iocs::write_label(check_.task, unit_, label);
    co_await move(tape_command::write_tape_mark);
}

Routine<> Reel::require_ring() const {
    while (mounting.present() &&
           !dynamic_cast<devices::TapeDrive&>(mounting.drive()).tape()->file().writable()) {
        const Complaint ringless{tape_message::no_ring, mounting.describe() + ", and it cannot be written",
                                 "attach it without ,ro, and see that its file is writable"};
        co_await check_.ask(ringless, "NEWTAP");
    }
}

/// The system's own scratch tape is anybody's, once its files have expired.
Routine<> Reel::require_unlabelled() const {
    for (bool changed = true; changed && at_load_point();) {
        co_await require_ring();
        const kernel::VolumeIdentity volume = mounting.present().value_or(kernel::VolumeIdentity());
        const bool kept =
            volume.first_file && volume.first_file->expires.is_after(kernel::label_date(check_.task));
        if (volume.serial.empty() || (!kept && kernel::Volumes::is_provisional(volume.serial)))
            break;
        const Complaint labelled{tape_message::labelled,
                                 mounting.describe() + ", and a file with no labels would erase its label",
                                 "--reply IGNORE lets it"};
        changed = co_await question(labelled);
    }
}

Routine<bool> Reel::question(Complaint complaint) const {
    const std::string answer = co_await check_.ask(std::move(complaint), "NEWTAP", "IGNORE");
    co_return answer == "NEWTAP";
}

TapeFile::TapeFile(Task& task, std::size_t gr)
    : task_(task), dtf_(file_in_hand(task, "$$BOMT01", gr).at<iocs::TapeDtf>(0)),
      check_(task, LabelCheck::Family::tape, dtf_.filename().get()), reel_(check_, dtf_.unit()) {
    if (dtf_.has_label_fields())
        set_ = {.serial = dtf_.set_serial().get(),
                .volume_sequence = dtf_.volume_sequence().get(),
                .file_sequence = dtf_.file_sequence().get()};
    else if (dtf_.state().test(iocs::TapeDtf::open))
        set_ = reel_.mounting.present().value_or(kernel::VolumeIdentity()).first_file.value_or(set_);
}

formats::TapeFileLabel TapeFile::label(std::string name) const {
    const kernel::FileDefinition& file = check_.definition;
    return {.name = std::move(name),
            .file_id = file.file_id.empty() ? file.filename : file.file_id,
            .serial = set_.serial,
            .volume_sequence = set_.volume_sequence,
            .file_sequence = set_.file_sequence,
            .generation = file.generation.value_or(1),
            .version = file.version.value_or(1),
            .created = kernel::label_date(task_),
            .expires = kernel::expiry_of(task_, file),
            .block_count = dtf_.block_count().get()};
}

void TapeFile::remember(formats::TapeFileLabel label) {
    task_.system.tape_statistics.name_volume(
        task_.assignments.current(dtf_.unit()),
        reel_.mounting.present().value_or(kernel::VolumeIdentity()).serial);
    set_ = std::move(label);
    if (!dtf_.has_label_fields())
        return;
    dtf_.set_serial().set(set_.serial);
    dtf_.volume_sequence().set(set_.volume_sequence);
    dtf_.file_sequence().set(set_.file_sequence);
}

/// Register 1 has the unit, as a CCB would.
Routine<> TapeFile::call_label_routine(Occasion occasion) const {
    const std::uint32_t unit =
        std::uint32_t{static_cast<Byte>(dtf_.unit_class().get())} << 8 | dtf_.unit_number().get();
    co_await visit_routine(task_, label_routine(), static_cast<Byte>(occasion), unit);
}

std::optional<formats::TapeFileLabel> file_label_in(const std::vector<Bytes>& labels) {
    for (const Bytes& block : labels)
        if (!formats::label_name(block).starts_with("VOL"))
            return formats::TapeFileLabel::unpack(block);
    return std::nullopt;
}

std::vector<Bytes> labels_named(std::vector<Bytes> labels, std::string_view name) {
    std::erase_if(labels, [&](const Bytes& label) { return !formats::label_name(label).starts_with(name); });
    return labels;
}

} // namespace deckhand::transients
