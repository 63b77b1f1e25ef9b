// The labels of DTFSD, and of DTFPH with MOUNTED=SINGLE: one volume, and one extent of it, at a time. All
// that is remembered is in the DTF; the rest is found again in the label statements and the VTOC.
#include "kernel/iocs/blocked_file.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/disk_io.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/positioning.hpp"
#include "kernel/mounting.hpp"
#include "kernel/supervisor.hpp"
#include "transients/files/pack.hpp"
#include "transients/files/phases.hpp"

namespace deckhand::transients {
namespace {

namespace iocs = kernel::iocs;
using formats::DiskFileLabel;
using iocs::DiskDtf;

constexpr std::string_view disk_opener = "$$BOSD00";

LabelCheck::Family family_of(DiskDtf dtf) {
    return dtf.is_work()    ? LabelCheck::Family::work
           : dtf.is_input() ? LabelCheck::Family::input
                            : LabelCheck::Family::output;
}

class SequentialDisk {
public:
    SequentialDisk(Task& task, std::size_t gr)
        : task_(task), dtf_(file_in_hand(task, disk_opener, gr).at<DiskDtf>(0)),
          check_(task, family_of(dtf_), dtf_.filename().get()) {}

    Routine<> open();
    Routine<> advance();
    Routine<> close();

private:
    bool is_physical() const { return dtf_.type().get() == iocs::DtfType::physical_disk; }
    std::size_t volume() const { return dtf_.is_work() ? 0 : dtf_.volume_number().get(); }
    cpu::Address label_routine() const {
        return dtf_.is_work() || !dtf_.switches().test(DiskDtf::user_labels) ? cpu::Address()
                                                                             : dtf_.label_routine().get();
    }

    Routine<> define();
    Routine<> find_again();
    Routine<> open_volume(std::size_t number);
    void enter_extent(std::size_t number) const;
    void start_work_file() const;
    Routine<> find_position();
    Routine<> close_volume(Occasion occasion);
    Routine<> run_out();

    Task& task_;
    const DiskDtf dtf_;
    LabelCheck check_;
    std::vector<VolumePart> parts_;
    std::optional<Pack> pack_;
    DiskFileLabel label_;
};

Routine<> SequentialDisk::define() {
    co_await check_.define();
    parts_ = co_await volumes_of(check_, unit_of(dtf_));
    if (dtf_.is_work())
        parts_.resize(1);
}

/// For a file that is open.
Routine<> SequentialDisk::find_again() {
    co_await define();
    VolumePart part = parts_[std::min(volume(), parts_.size() - 1)];
    part.serial.clear();
    pack_.emplace(co_await Pack::mount(check_, part, Pack::Purpose::input));
    const formats::Vtoc::File file = co_await pack_->find();
    label_ = file.label;
}

Routine<> SequentialDisk::open_volume(std::size_t number) {
    const VolumePart& part = parts_[number];
    iocs::forget_open_file(task_, dtf_);
    if (number != 0 && !dtf_.is_input() && part.unit == parts_[number - 1].unit && !part.serial.empty())
        kernel::Mounting(task_, part.unit).renew(part.serial);
    pack_.emplace(
        co_await Pack::mount(check_, part, dtf_.is_input() ? Pack::Purpose::input : Pack::Purpose::output));
    iocs::note_open_file(task_, dtf_, part.unit);
    dtf_.set_unit(part.unit);
    dtf_.device_code().set(iocs::geometry_of(task_, part.unit).dtf_code);

    formats::Vtoc::File file;
    if (dtf_.is_input()) {
        file = co_await pack_->find();
        co_await pack_->admit(file.label);
        if (file.label.volume_sequence > number + 1)
            task_.report({.severity = formats::Severity::warning,
                          .message = fmt::format("{} is read from volume {}, which is number {} of '{}'",
                                                 check_.filename, pack_->serial(), file.label.volume_sequence,
                                                 file.label.file_id)});
        co_await pack_->show_labels(file.label, label_routine(), Occasion::open);
    } else {
        DiskFileLabel model;
        model.serial = label_.serial;
        model.volume_sequence = static_cast<std::uint16_t>(number + 1);
        model.unfinished = !is_physical() && !dtf_.is_work();
        if (model.unfinished && iocs::has_our_module(dtf_)) {
            model.format = iocs::BlockedFile(task_, dtf_).format();
            model.key_length = dtf_.key_length().get();
        }
        file = co_await pack_->create(model, label_routine() != cpu::Address());
        co_await pack_->write_labels(file.label, label_routine(), Occasion::open);
    }
    label_ = file.label;
    if (!dtf_.is_work()) {
        dtf_.volume_number().set(static_cast<std::uint16_t>(number));
        dtf_.no_more_extents().set(std::string(1, '\0'));
        dtf_.label_address().set(file.format_1);
    }
    enter_extent(0);
    if (dtf_.is_work())
        start_work_file();
    // What an older file has left there must not be read as this one's.
    if (label_.unfinished && !dtf_.is_input())
        co_await iocs::mark_end_on_disk(task_, dtf_);
}

void SequentialDisk::enter_extent(std::size_t number) const {
    const std::vector<formats::DiskExtent> extents = data_extents(label_);
    if (number >= extents.size())
        kernel::cancel(kernel::CancelCode::io_error,
                       fmt::format("the label of '{}' has no extent", label_.file_id));
    const formats::DiskExtent& extent = extents[number];
    const bool split = (extent.type & formats::DiskExtent::split_cylinder) != 0;
    dtf_.extent_number().set(static_cast<Byte>(number));
    dtf_.lower_head().set(split ? static_cast<Byte>(extent.lower.head) : 0);
    dtf_.upper_head().set(
        static_cast<Byte>(split ? extent.upper.head : iocs::geometry_of(task_, dtf_.unit()).heads - 1));
    dtf_.upper_limit().set(extent.upper);
    dtf_.position().set({extent.lower, dtf_.is_input() ? Byte{1} : Byte{0}});
    if (dtf_.is_work())
        dtf_.lower_limit().set(extent.lower);
    else if (is_physical() || (!dtf_.is_input() && !iocs::has_our_module(dtf_)))
        dtf_.first_record().set(dtf_.position().get());
    if (!dtf_.is_work() && !is_physical() && !iocs::has_our_module(dtf_))
        dtf_.last_cylinder().set(DiskDtf::no_carry);
    dtf_.state().turn_off(DiskDtf::at_end);
}

/// A module of the program's own goes by these. It reads next the record that the count names.
void SequentialDisk::start_work_file() const {
    dtf_.track_balance().set(iocs::geometry_of(task_, dtf_.unit()).track_capacity);
    dtf_.file_start().set(dtf_.lower_limit().get());
    dtf_.count_area().at<iocs::RecordIdField>(0).set({dtf_.lower_limit().get(), 1});
}

Routine<> SequentialDisk::find_position() {
    dtf_.switches().turn_off(DiskDtf::pointing);
    co_await find_again();
    const formats::RecordId wanted = dtf_.position().get();
    const std::vector<formats::DiskExtent> extents = data_extents(label_);
    const auto extent = std::ranges::find_if(
        extents, [&](const formats::DiskExtent& each) { return each.holds(wanted.track); });
    if (extent == extents.end())
        kernel::cancel(kernel::CancelCode::io_error,
                       fmt::format("cylinder {}, head {} is not in {}", wanted.track.cylinder,
                                   wanted.track.head, check_.filename));
    enter_extent(static_cast<std::size_t>(extent - extents.begin()));
    dtf_.position().set(wanted);
}

Routine<> SequentialDisk::close_volume(Occasion occasion) {
    if (dtf_.is_input())
        co_return co_await pack_->show_labels(label_, label_routine(), occasion);
    co_await pack_->write_labels(label_, label_routine(), occasion);
    label_.last_volume = occasion == Occasion::end_of_file;
    label_.unfinished = false;
    co_await pack_->put(label_);
}

/// There is no other extent.
Routine<> SequentialDisk::run_out() {
    if (!dtf_.is_input() &&
        (!dtf_.is_work() || dtf_.state().test(DiskDtf::writing) || !iocs::has_our_module(dtf_))) {
        std::uint32_t tracks = 0;
        for (const formats::DiskExtent& extent : data_extents(label_))
            tracks += extent.tracks(iocs::geometry_of(task_, dtf_.unit()));
        const Complaint full{{"50A", "NO MORE AVAILABLE EXTENTS"},
                             fmt::format("{} has filled its {} track{} on volume {}", check_.filename, tracks,
                                         tracks == 1 ? "" : "s", pack_->serial()),
                             "give it more in its EXTENT statement, or add another"};
        co_await check_.refuse(full);
    }
    dtf_.state().turn_on(DiskDtf::at_end);
    if (dtf_.is_work())
        co_return;
    if (!label_.last_volume)
        task_.report({.severity = formats::Severity::warning,
                      .message = fmt::format("'{}' goes on after volume {}, but {} ends there",
                                             label_.file_id, pack_->serial(), check_.filename),
                      .hint = "give an EXTENT statement for each of its volumes"});
    co_await close_volume(Occasion::end_of_file);
    if (is_physical())
        dtf_.no_more_extents().set("F");
    else if (!iocs::has_our_module(dtf_))
        return_to(task_, dtf_.end_of_file_routine().get());
}

Routine<> SequentialDisk::advance() {
    const bool volume_ended = dtf_.state().test(DiskDtf::end_of_volume) && !dtf_.is_work();
    dtf_.state().turn_off(DiskDtf::end_of_volume);
    co_await find_again();
    if (const Byte next = dtf_.extent_number().get() + 1; !volume_ended && next < data_extents(label_).size())
        co_return enter_extent(next);
    if (volume() + 1 >= parts_.size() || (dtf_.is_input() && label_.last_volume))
        co_return co_await run_out();
    if (volume_ended && !dtf_.is_input())
        co_await iocs::mark_end_on_disk(task_, dtf_);
    co_await close_volume(Occasion::end_of_volume);
    co_await open_volume(volume() + 1);
}

/// It is by opening it again that a program which does its own I/O asks for the next extent.
Routine<> SequentialDisk::open() {
    if (dtf_.switches().test(DiskDtf::open)) {
        Routine<> moving =
            dtf_.is_work() && dtf_.switches().test(DiskDtf::pointing) ? find_position() : advance();
        co_return co_await moving;
    }
    if (const auto unit = unit_of(dtf_); unit && task_.assignments.exists(*unit) &&
                                         task_.assignments.current(*unit) == kernel::PubIndex::ignored &&
                                         !kernel::find_definition(task_, check_.filename))
        co_return dtf_.open_flags().turn_on(iocs::Dtf::ignored);
    co_await define();
    if (task_.system.channels.resolve(task_, parts_.front().unit) == kernel::PubIndex::ignored)
        co_return dtf_.open_flags().turn_on(iocs::Dtf::ignored);
    dtf_.state().turn_off(DiskDtf::writing | DiskDtf::end_of_volume);
    co_await open_volume(0);
    dtf_.switches().turn_on(DiskDtf::open);
}

Routine<> SequentialDisk::close() {
    if (!dtf_.switches().test(DiskDtf::open))
        co_return;
    dtf_.switches().turn_off(DiskDtf::open);
    if (dtf_.is_input())
        co_return;
    const bool kept = !dtf_.is_work() || dtf_.switches().test(DiskDtf::keep_work_file);
    co_await find_again();
    if (!kept)
        co_return co_await pack_->erase();
    if (dtf_.is_work() ? dtf_.state().test(DiskDtf::writing) : !is_physical()) {
        const bool marked = co_await iocs::mark_end_on_disk(task_, dtf_);
        if (const Byte next = dtf_.extent_number().get() + 1; !marked && next < data_extents(label_).size()) {
            enter_extent(next);
            co_await iocs::mark_end_on_disk(task_, dtf_);
        }
    }
    co_await close_volume(Occasion::end_of_file);
}

} // namespace

Routine<NextPhase> open_disk_file(Task& task) {
    SequentialDisk file(task, 2);
    co_await file.open();
    co_return std::nullopt;
}

Routine<NextPhase> open_next_extent(Task& task) {
    SequentialDisk file(task, 0);
    co_await file.advance();
    co_return std::nullopt;
}

Routine<NextPhase> close_disk_file(Task& task) {
    SequentialDisk file(task, 2);
    co_await file.close();
    co_return std::nullopt;
}

} // namespace deckhand::transients
