#include "devices/tape_drive.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/positioning.hpp"
#include "kernel/supervisor.hpp"
#include "transients/files/phases.hpp"
#include "transients/files/tape_file.hpp"

namespace deckhand::transients {

namespace iocs = kernel::iocs;
namespace tape_command = devices::tape_command;
using formats::TapeFileLabel;
using iocs::TapeDtf;

/// The TLBL's serial is that of the set's first reel.
Routine<> TapeFile::choose_volume() {
    const kernel::FileDefinition& file = check_.definition;
    const kernel::Mounting& mounting = reel_.mounting;
    const std::uint32_t number = file.volume_sequence.value_or(1);
    const auto in_set = [&](const std::string& serial) {
        return [&serial, number](const kernel::VolumeIdentity& volume) {
            return number <= 1 ? volume.serial == serial
                               : volume.first_file && volume.first_file->serial == serial &&
                                     volume.first_file->volume_sequence == number;
        };
    };
    if (file.volume.empty()) {
        // A drive is left with a file's last reel.
        const auto header = mounting.present().value_or(kernel::VolumeIdentity()).first_file;
        if (header && header->volume_sequence != number && !file.file_sequence && reel_.at_load_point() &&
            !is_backward() &&
            (header->file_id == label("").file_id || (file.file_id.empty() && dtf_.is_input())))
            mounting.find(in_set(header->serial));
        co_return;
    }
    // A file may follow another on a later reel of the set.
    if (const auto volume = mounting.present();
        volume && volume->first_file && volume->first_file->serial == file.volume && !reel_.at_load_point())
        co_return;
    for (bool changed = true;
         changed && !(dtf_.is_input() ? mounting.find(in_set(file.volume))
                                      : mounting.find_or_adopt(in_set(file.volume), file.volume));) {
        const Complaint wrong{
            tape_message::wrong_serial,
            fmt::format("{} needs volume {}, but {}", check_.filename, file.volume, mounting.describe()),
            "attach its image with --attach CUU=FILE, or correct the serial in the TLBL statement"};
        changed = co_await reel_.question(wrong);
    }
}

std::optional<Complaint> TapeFile::fault_in(const TapeFileLabel& header) const {
    const kernel::FileDefinition& file = check_.definition;
    const auto differs = [](std::optional<std::uint32_t> wanted, std::uint32_t found) {
        return wanted.value_or(found) != found;
    };
    const std::string ignoring = "--reply IGNORE reads it all the same";
    if (!file.file_id.empty() && file.file_id != header.file_id)
        return Complaint{tape_message::wrong_id,
                         fmt::format("{} is to be '{}', but the tape has '{}' there", check_.filename,
                                     file.file_id, header.file_id),
                         ignoring};
    if (const std::uint32_t number = file.volume_sequence.value_or(1);
        number != std::max(header.volume_sequence, 1U) && !is_backward() &&
        (file.volume_sequence || !file.file_sequence))
        return Complaint{tape_message::wrong_volume_sequence,
                         fmt::format("this is reel {} of '{}', and not reel {}", header.volume_sequence,
                                     header.file_id, number),
                         ignoring};
    if (differs(file.generation, header.generation) || differs(file.version, header.version))
        return Complaint{tape_message::wrong_header,
                         fmt::format("'{}' is generation {}, version {}, which is not what the TLBL says",
                                     header.file_id, header.generation, header.version),
                         ignoring};
    return std::nullopt;
}

/// Leaves the tape after the header labels of the file that the TLBL numbers or, failing that, names; or
/// else after the first that there are.
Routine<std::optional<Complaint>> TapeFile::find_header(std::vector<Bytes>& labels) {
    const kernel::FileDefinition& file = check_.definition;
    if (reel_.at_load_point() && reel_.mounting.present().value_or(kernel::VolumeIdentity()).serial.empty())
        co_return Complaint{
            tape_message::no_volume_label,
            fmt::format("{} has standard labels, but {}", check_.filename, reel_.mounting.describe()),
            "attach the tape with --attach CUU=FILE; one with no labels needs FILABL=NO"};
    labels = co_await reel_.read_labels();
    const auto first = file_label_in(labels);
    if (!first || first->name != "HDR1" || first->file_id.empty())
        co_return Complaint{tape_message::no_header,
                            fmt::format("there is no file for {} where the tape is: {}", check_.filename,
                                        reel_.mounting.describe()),
                            "see that the file has been written and closed, and the tape rewound"};
    const auto wanted = [&](const TapeFileLabel& header) {
        return file.file_sequence ? header.file_sequence == *file.file_sequence
                                  : file.file_id.empty() || header.file_id == file.file_id;
    };
    // A tape mark is passed after the data, after the trailer labels, and after the next header labels.
    std::uint32_t marks = 0;
    std::vector<Bytes> later = labels;
    for (auto header = first; header && header->name == "HDR1"; header = file_label_in(later)) {
        if (wanted(*header)) {
            labels = std::move(later);
            co_return fault_in(*header);
        }
        later.clear();
        for (int group = 0; group < 3 && !reel_.at_blank_tape(); ++group, ++marks) {
            if (group == 0)
                co_await reel_.move(tape_command::forward_space_file);
            else
                later = co_await reel_.read_labels();
        }
    }
    for (std::uint32_t mark = 0; marks != 0 && mark <= marks; ++mark)
        co_await reel_.move(tape_command::backspace_file);
    if (marks != 0)
        co_await reel_.move(tape_command::forward_space_block);
    if (file.file_sequence)
        co_return Complaint{tape_message::wrong_file_sequence,
                            fmt::format("the tape has no file number {} from where it is, which is file {}",
                                        *file.file_sequence, first->file_sequence)};
    co_return fault_in(*first);
}

Routine<> TapeFile::accept_header(const std::vector<Bytes>& labels) {
    remember(file_label_in(labels).value_or(TapeFileLabel()));
    if (label_routine() != cpu::Address())
        co_await show_user_labels(task_, label_routine(), Occasion::open, labels_named(labels, "UHL"));
}

Routine<> TapeFile::open_input() {
    std::vector<Bytes> labels;
    for (bool changed = true; changed;) {
        const std::optional<Complaint> fault = co_await find_header(labels);
        if (!fault)
            break;
        changed = co_await reel_.question(*fault);
        if (changed)
            co_await reel_.move(tape_command::rewind);
    }
    co_await accept_header(labels);
}

/// The tape is where CLOSE with REWIND=NORWD leaves it: just after the file's last tape mark.
Routine<> TapeFile::open_backward() {
    const Complaint misplaced{
        tape_message::wrong_position_backward,
        fmt::format("the tape is not at the end of a file, for {} to be read backward", check_.filename),
        "close the file with REWIND=NORWD, or move the tape with MTC FSF"};
    bool marked = !reel_.at_load_point();
    if (marked)
        marked = co_await reel_.move(tape_command::backspace_block);
    if (!marked)
        co_await check_.refuse(misplaced);
    if (!is_labelled()) {
        if (label_routine() != cpu::Address())
            co_await call_label_routine(Occasion::open);
        co_return;
    }
    co_await reel_.move(tape_command::backspace_file);
    std::vector<Bytes> labels;
    if (!reel_.at_load_point()) {
        co_await reel_.move(tape_command::forward_space_block);
        labels = co_await reel_.read_labels();
    }
    const auto trailer = file_label_in(labels);
    if (!trailer || trailer->name == "HDR1")
        co_await check_.refuse(misplaced);
    if (const auto fault = fault_in(trailer.value()))
        co_await check_.ask(*fault, "IGNORE");
    remember(*trailer);
    dtf_.block_count().set(trailer->block_count);
    if (label_routine() != cpu::Address())
        co_await show_user_labels(task_, label_routine(), Occasion::open, labels_named(labels, "UTL"));
    co_await reel_.move(tape_command::backspace_file);
    co_await reel_.move(tape_command::backspace_file);
}

Routine<> TapeFile::open_unlabelled() {
    const bool nonstandard = dtf_.options().test(TapeDtf::nonstandard_labels);
    const bool own_labels = nonstandard && label_routine() != cpu::Address();
    if (!dtf_.is_input())
        co_await reel_.require_unlabelled();
    if (own_labels)
        co_await call_label_routine(Occasion::open);
    if (!dtf_.is_input()) {
        if (!dtf_.options().test(TapeDtf::no_tape_mark) && (own_labels || reel_.at_load_point()))
            co_await reel_.move(tape_command::write_tape_mark);
    } else if (nonstandard && !own_labels) {
        co_await reel_.move(tape_command::forward_space_file);
    } else if (reel_.at_load_point()) {
        co_await iocs::pass_leading_labels(task_, dtf_.unit());
    } else if (own_labels) {
        const bool marked = co_await reel_.move(tape_command::forward_space_block);
        if (!marked)
            co_await reel_.move(tape_command::backspace_block);
    }
}

/// Leaves the tape where the file's HDR1 goes, with the DTF knowing the set and the file's number in it.
Routine<> TapeFile::find_place() {
    const kernel::VolumeIdentity volume = reel_.mounting.present().value_or(kernel::VolumeIdentity());
    const std::uint32_t number = check_.definition.file_sequence.value_or(1);
    const auto follow = [&](const TapeFileLabel& last) {
        remember({.serial = last.serial, .volume_sequence = 1, .file_sequence = last.file_sequence + 1});
    };
    remember({.serial = volume.serial, .volume_sequence = check_.definition.volume_sequence.value_or(1)});
    std::vector<Bytes> labels;
    if (reel_.at_load_point()) {
        co_await reel_.move(tape_command::forward_space_block);
    } else {
        // It must be just after a trailer label's tape mark.
        const bool marked = co_await reel_.move(tape_command::backspace_block);
        co_await reel_.move(tape_command::backspace_file);
        if (marked && !reel_.at_load_point()) {
            co_await reel_.move(tape_command::forward_space_block);
            labels = co_await reel_.read_labels();
        }
        const auto last = file_label_in(labels);
        if (!last || last->name != "EOF1") {
            const Complaint misplaced{
                tape_message::wrong_position,
                fmt::format("the tape is neither at its start nor at the end of a file, for {} to be written",
                            check_.filename),
                "rewind it, or close the file before with REWIND=NORWD"};
            co_await check_.refuse(misplaced);
        }
        follow(last.value());
    }
    while (set_.file_sequence < number) {
        labels = co_await reel_.read_labels();
        if (const auto header = file_label_in(labels);
            header && !header->file_id.empty() && !reel_.at_blank_tape()) {
            co_await reel_.move(tape_command::forward_space_file);
            labels = co_await reel_.read_labels();
        }
        const auto last = file_label_in(labels);
        if (!last || last->name != "EOF1" || last->file_sequence < set_.file_sequence ||
            last->file_sequence >= number) {
            const Complaint missing{tape_message::wrong_file_sequence,
                                    fmt::format("{} is to be file {} of the tape, which has no whole file {}",
                                                check_.filename, number, set_.file_sequence)};
            co_await check_.refuse(missing);
        }
        follow(last.value());
    }
}

/// A new reel is first given a volume label. Then nothing that has not expired is written over.
Routine<> TapeFile::open_output() {
    kernel::Volumes& volumes = task_.system.volumes;
    const bool first_reel = !dtf_.state().test(TapeDtf::open);
    for (bool changed = true; changed;) {
        co_await reel_.require_ring();
        if (reel_.at_load_point() &&
            reel_.mounting.present().value_or(kernel::VolumeIdentity()).serial.empty()) {
            if (!reel_.at_blank_tape() && volumes.is_attached(reel_.mounting.drive())) {
                const Complaint bare{
                    tape_message::no_volume_label_out,
                    fmt::format("{} has standard labels, but {}", check_.filename, reel_.mounting.describe()),
                    "--reply IGNORE erases the tape and labels it"};
                changed = co_await reel_.question(bare);
                if (changed)
                    continue;
            }
            const formats::LabelImage volume =
                formats::VolumeLabel{volumes.provisional_serial(reel_.mounting.drive())}.pack();
            co_await iocs::write_label(task_, dtf_.unit(), volume);
            co_await reel_.move(tape_command::rewind);
        }
        if (first_reel)
            co_await find_place();
        else
            co_await reel_.move(tape_command::forward_space_block);
        if (reel_.at_blank_tape())
            break;
        const std::optional<Bytes> block = co_await iocs::read_label(task_, dtf_.unit());
        co_await reel_.move(tape_command::backspace_block);
        const auto old = block ? TapeFileLabel::unpack(*block) : std::nullopt;
        if (!old || !old->expires.is_after(kernel::label_date(task_)))
            break;
        const Complaint unexpired{tape_message::unexpired,
                                  fmt::format("{} would overwrite '{}', which is kept until {}",
                                              check_.filename, old->file_id, day_of(old->expires)),
                                  "use another tape; --reply IGNORE overwrites this one"};
        changed = co_await reel_.question(unexpired);
        if (changed)
            co_await reel_.move(tape_command::rewind);
    }
    if (first_reel && check_.definition.volume.empty())
        reel_.mounting.warn_unless_kept(check_.definition);
    std::vector<Bytes> labels = co_await build_user_labels(task_, label_routine(), Occasion::open, "UHL");
    const formats::LabelImage header = label("HDR1").pack();
    labels.emplace(labels.begin(), header.begin(), header.end());
    co_await reel_.write_labels(std::move(labels));
}

Routine<> TapeFile::open() {
    if (dtf_.state().test(TapeDtf::open))
        co_return;
    dtf_.state().turn_off(TapeDtf::at_end | TapeDtf::forced_end);
    dtf_.block_count().set(0);
    remember({});
    const bool rewinds = dtf_.rewind() != iocs::Rewind::leave && !is_backward();
    // An empty drive is not given a scratch tape before it is known that no other is wanted.
    if (rewinds && !reel_.at_load_point())
        co_await reel_.move(tape_command::rewind);
    if (is_labelled()) {
        co_await check_.define();
        co_await choose_volume();
    }
    if (rewinds && !reel_.at_load_point())
        co_await reel_.move(tape_command::rewind);
    if (is_backward())
        co_await open_backward();
    else if (!is_labelled())
        co_await open_unlabelled();
    else if (dtf_.is_input())
        co_await open_input();
    else
        co_await open_output();
    dtf_.state().turn_on(TapeDtf::open);
    iocs::note_open_file(task_, dtf_, dtf_.unit());
}

Routine<NextPhase> open_tape_file(Task& task) {
    TapeFile file(task, 2);
    co_await file.open();
    co_return std::nullopt;
}

Routine<bool> start_unlabelled_reel(Task& task, sysgen::LogicalUnit unit, iocs::Rewind rewind, bool writing) {
    LabelCheck check(task, LabelCheck::Family::tape, "WORK FILE");
    const Reel reel(check, unit);
    if (rewind != iocs::Rewind::leave)
        co_await reel.move(tape_command::rewind);
    for (bool changed = writing; changed && reel.at_load_point();) {
        const auto old = reel.mounting.present().value_or(kernel::VolumeIdentity()).first_file;
        if (!old || !old->expires.is_after(kernel::label_date(task)))
            break;
        const Complaint unexpired{tape_message::unexpired,
                                  fmt::format("a work file would overwrite '{}', which is kept until {}",
                                              old->file_id, day_of(old->expires)),
                                  "use another tape; --reply IGNORE overwrites this one"};
        changed = co_await reel.question(unexpired);
    }
    if (!reel.at_load_point())
        co_return false;
    co_await iocs::pass_leading_labels(task, unit);
    co_return true;
}

Routine<NextPhase> open_work_tape(Task& task) {
    const auto dtf = file_in_hand(task, "$$BOMT06").at<iocs::TapeWorkDtf>(0);
    const bool at_start = co_await start_unlabelled_reel(task, dtf.unit(), dtf.rewind(), true);
    if (at_start)
        dtf.block_count().set(0);
    // IBM's module finds the start of the file by rewinding, and passing a tape mark.
    if (!iocs::has_our_module(dtf) && iocs::at_load_point(task, dtf.unit()))
        co_await iocs::move_tape(task, dtf.unit(), tape_command::write_tape_mark);
    dtf.switches().turn_off(iocs::TapeWorkDtf::writing);
    dtf.switches().turn_on(iocs::TapeWorkDtf::open);
    iocs::note_open_file(task, dtf, dtf.unit());
    co_return std::nullopt;
}

} // namespace deckhand::transients
