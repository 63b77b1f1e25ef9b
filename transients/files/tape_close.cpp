#include "devices/tape_drive.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"
#include "transients/files/phases.hpp"
#include "transients/files/tape_file.hpp"

namespace deckhand::transients {

namespace iocs = kernel::iocs;
namespace tape_command = devices::tape_command;
using iocs::TapeDtf;

Routine<> TapeFile::write_trailer(Occasion occasion) {
    co_await reel_.move(tape_command::write_tape_mark);
    if (is_labelled()) {
        std::vector<Bytes> labels = co_await build_user_labels(task_, label_routine(), occasion, "UTL");
        const formats::LabelImage trailer = label(occasion == Occasion::end_of_file ? "EOF1" : "EOV1").pack();
        labels.emplace(labels.begin(), trailer.begin(), trailer.end());
        co_await reel_.write_labels(std::move(labels));
    } else if (dtf_.options().test(TapeDtf::nonstandard_labels) && label_routine() != cpu::Address()) {
        co_await call_label_routine(occasion);
        co_await reel_.move(tape_command::write_tape_mark);
    }
    co_await reel_.move(tape_command::write_tape_mark);
    co_await reel_.move(tape_command::backspace_block);
}

/// To the unit's alternate, or else the next tape that was attached to its drive.
bool TapeFile::switch_drive() {
    if (task_.assignments.alternates(dtf_.unit()).empty())
        return task_.system.volumes.mount_next(reel_.mounting.drive());
    task_.assignments.switch_to_alternate(dtf_.unit());
    return true;
}

bool TapeFile::is_next_volume(const kernel::VolumeIdentity& volume) const {
    const auto& header = volume.first_file;
    return header && header->serial == set_.serial && header->file_sequence == set_.file_sequence &&
           header->volume_sequence == set_.volume_sequence;
}

Routine<> TapeFile::next_output_reel() {
    co_await reel_.move(tape_command::rewind);
    const bool alternate = !task_.assignments.alternates(dtf_.unit()).empty();
    bool found = switch_drive();
    // An alternate drive may still have a reel that this file has filled.
    if (found && alternate && task_.system.volumes.used_by(task_, reel_.mounting.drive()) &&
        !reel_.at_blank_tape())
        found = task_.system.volumes.mount_next(reel_.mounting.drive());
    // A reel of the set as it was last written is used again, so that it cannot be taken for this one's.
    if (!found && is_labelled())
        found =
            reel_.mounting.find([&](const kernel::VolumeIdentity& volume) { return is_next_volume(volume); });
    if (!found && !reel_.mounting.renew()) {
        const Complaint full{tape_message::no_next_reel,
                             fmt::format("{} has filled its reel, and there is no other: {}", check_.filename,
                                         reel_.mounting.describe()),
                             fmt::format("give --attach {}=FILE once for each reel, in order",
                                         reel_.mounting.drive().address().name())};
        co_await check_.ask(full, "NEWTAP");
    }
    co_await reel_.move(tape_command::rewind);
    dtf_.block_count().set(0);
    Routine<> opening = is_labelled() ? open_output() : open_unlabelled();
    co_await opening;
}

/// A file with no labels goes on only if the user has given it another reel.
Routine<bool> TapeFile::next_input_reel() {
    const auto is_next = [&](const kernel::VolumeIdentity& volume) { return is_next_volume(volume); };
    co_await reel_.move(tape_command::rewind);
    const bool switched = switch_drive();
    if (!is_labelled() && !switched)
        co_return false;
    for (bool changed = is_labelled(); changed && !reel_.mounting.find(is_next);) {
        const Complaint missing{
            tape_message::no_next_reel,
            fmt::format("{} goes on in reel {} of the set that starts with volume {}, and the system knows "
                        "no such reel",
                        check_.filename, set_.volume_sequence, set_.serial),
            fmt::format("give --attach {}=FILE once for each reel", reel_.mounting.drive().address().name())};
        changed = co_await reel_.question(missing);
    }
    co_await reel_.move(tape_command::rewind);
    dtf_.block_count().set(0);
    if (is_labelled()) {
        const std::vector<Bytes> labels = co_await reel_.read_labels();
        co_await accept_header(labels);
    } else {
        co_await open_unlabelled();
    }
    co_return true;
}

/// Says whether the file goes on in another reel.
Routine<bool> TapeFile::read_trailer(bool forced) {
    constexpr std::uint32_t counted_modulo = 1'000'000;
    constexpr std::uint32_t end_of_volume_reply = 0xC5E5; // EV
    if (!is_labelled()) {
        if (forced || !dtf_.options().test(TapeDtf::nonstandard_labels) || label_routine() == cpu::Address())
            co_return forced;
        co_await call_label_routine(Occasion::end_of_file);
        co_return (task_.state.gr[0] & 0xFFFF) == end_of_volume_reply;
    }
    if (forced)
        co_await reel_.move(tape_command::forward_space_file);
    const std::vector<Bytes> labels = co_await reel_.read_labels();
    const auto trailer = file_label_in(labels);
    if (!trailer || trailer->name == "HDR1") {
        const Complaint missing{tape_message::no_trailer,
                                check_.filename + " has no trailer label, so it may be incomplete",
                                "--reply EOF takes this as its end"};
        const std::string answer = co_await check_.ask(missing, "EOF", "EOV");
        co_return answer == "EOV";
    }
    if (const std::uint32_t count = dtf_.block_count().get();
        !forced && !dtf_.state().test(TapeDtf::physical) && count % counted_modulo != trailer->block_count) {
        const Complaint miscounted{
            tape_message::block_count,
            fmt::format("{} blocks of {} have been read, but its trailer label counts {}", count,
                        check_.filename, trailer->block_count),
            "--reply IGNORE accepts the file as it is"};
        co_await check_.ask(miscounted, "IGNORE");
    }
    const bool goes_on = trailer->name == "EOV1";
    if (!forced && label_routine() != cpu::Address())
        co_await show_user_labels(task_, label_routine(),
                                  goes_on ? Occasion::end_of_volume : Occasion::end_of_file,
                                  labels_named(labels, "UTL"));
    co_return goes_on;
}

/// The tape has passed back over the mark after the header labels, and is left ahead of them.
Routine<> TapeFile::end_backward() {
    if (!is_labelled()) {
        if (label_routine() != cpu::Address())
            co_await call_label_routine(Occasion::end_of_file);
        co_return;
    }
    if (const auto left = static_cast<std::int32_t>(dtf_.block_count().get()); left % 1'000'000 != 0) {
        const Complaint miscounted{tape_message::block_count,
                                   fmt::format("the blocks of {} differ by {} from its trailer label's count",
                                               check_.filename, std::abs(std::int64_t{left})),
                                   "--reply IGNORE accepts the file as it is"};
        co_await check_.ask(miscounted, "IGNORE");
    }
    const auto to_header = [&]() -> Routine<> {
        co_await reel_.move(tape_command::backspace_file);
        if (!reel_.at_load_point())
            co_await reel_.move(tape_command::forward_space_block);
    };
    co_await to_header();
    if (label_routine() != cpu::Address()) {
        const std::vector<Bytes> labels = co_await reel_.read_labels();
        co_await show_user_labels(task_, label_routine(), Occasion::end_of_file, labels_named(labels, "UHL"));
        co_await reel_.move(tape_command::backspace_file);
        co_await to_header();
    }
}

Routine<> TapeFile::end_statistics() {
    const kernel::PubIndex pub = task_.assignments.current(dtf_.unit());
    if (task_.system.tape_statistics.has_errors(pub)) {
        task_.state.gr[2] = dtf_.address().value();
        co_await kernel::call_subphase(task_, "$$BESTVA");
    }
    task_.system.tape_statistics.begin_volume(pub);
}

Routine<> TapeFile::end_volume() {
    const bool forced = dtf_.state().test(TapeDtf::forced_end);
    dtf_.state().turn_off(TapeDtf::forced_end);
    if (dtf_.is_input() && dtf_.state().test(TapeDtf::at_end))
        co_return;
    if (is_labelled())
        co_await check_.define();
    bool goes_on = !dtf_.is_input();
    if (!dtf_.is_input())
        co_await write_trailer(Occasion::end_of_volume);
    else if (!is_backward())
        goes_on = co_await read_trailer(forced);
    else if (!forced)
        co_await end_backward();

    if (goes_on) {
        co_await end_statistics();
        iocs::forget_open_file(task_, dtf_);
        ++set_.volume_sequence;
        remember(set_);
        if (dtf_.is_input())
            goes_on = co_await next_input_reel();
        else
            co_await next_output_reel();
        iocs::note_open_file(task_, dtf_, dtf_.unit());
    }
    dtf_.state().turn(TapeDtf::at_end, !goes_on);
    if (!goes_on && !iocs::has_our_module(dtf_) && !dtf_.state().test(TapeDtf::physical))
        return_to(task_, dtf_.end_of_file_routine().get());
}

Routine<> TapeFile::close() {
    if (!dtf_.state().test(TapeDtf::open))
        co_return;
    dtf_.state().turn_off(TapeDtf::open);
    if (!dtf_.is_input()) {
        if (is_labelled())
            co_await check_.define();
        co_await write_trailer(Occasion::end_of_file);
    }
    co_await reel_.finish(dtf_.rewind());
    co_await end_statistics();
}

Routine<NextPhase> close_tape_file(Task& task) {
    TapeFile file(task, 2);
    co_await file.close();
    co_return std::nullopt;
}

Routine<NextPhase> end_tape_volume(Task& task) {
    TapeFile file(task, 0);
    co_await file.end_volume();
    co_return std::nullopt;
}

Routine<NextPhase> force_end_of_tape(Task& task) {
    file_in_hand(task, "$$BOMT01", 0).at<TapeDtf>(0).state().turn_on(TapeDtf::forced_end);
    co_return "$$BCEOV1";
}

Routine<NextPhase> close_work_tape(Task& task) {
    using iocs::TapeWorkDtf;
    const auto dtf = file_in_hand(task, "$$BOMT06").at<TapeWorkDtf>(0);
    // IBM's module has its own use for that bit.
    if (iocs::has_our_module(dtf) && !dtf.switches().test(TapeWorkDtf::open))
        co_return std::nullopt;
    LabelCheck check(task, LabelCheck::Family::tape, "WORK FILE");
    const Reel reel(check, dtf.unit());
    if (dtf.switches().test(TapeWorkDtf::writing)) {
        co_await reel.move(tape_command::write_tape_mark);
        dtf.block_count().set(dtf.block_count().get() + 1);
    }
    dtf.switches().turn_off(TapeWorkDtf::open | TapeWorkDtf::writing);
    co_await reel.finish(dtf.rewind());
    co_return std::nullopt;
}

} // namespace deckhand::transients
