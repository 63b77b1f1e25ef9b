// OPEN of an indexed file.
#include "kernel/iocs/indexed/indexed_access.hpp"
#include "transients/files/mounted_files.hpp"
#include "transients/files/phases.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::transients {
namespace {

namespace indexed = kernel::iocs::indexed;
using formats::DiskExtent;
using formats::DiskFileLabel;
using indexed::Format2;
using indexed::IndexedDtf;
using indexed::IndexedFile;
using indexed::Layout;
using kernel::iocs::VolumeExtent;

namespace indexed_message {
constexpr LabelMessage no_format_2{"02I", "NO FORMAT 2 LABEL FOUND"};
constexpr LabelMessage track_limit{"49I", "DATA TRACK LIMIT INVALID"};
constexpr LabelMessage invalid_extent{"59I", "INVALID EXTENT"};
constexpr LabelMessage invalid_function{"61I", "INVALID DLBL FUNCTION"};
constexpr LabelMessage no_prime_extent{"62I", "NO PRIME DATA EXTENT"};
constexpr LabelMessage unlike_file{"64I", "DTF DOES NOT MATCH FILE"};
} // namespace indexed_message

using Verdict = std::optional<Complaint>;

void take_extents(IndexedFile& file, std::vector<VolumeExtent> extents) {
    std::ranges::sort(extents, {}, &VolumeExtent::sequence);
    file.extents = std::move(extents);
}

Verdict check_extents(const IndexedFile& file, bool master) {
    const auto primes = file.extents_of(DiskExtent::data);
    if (primes.empty())
        return Complaint{indexed_message::no_prime_extent,
                         file.name + " has no extent of type 1, for its data"};
    if (file.extents_of(DiskExtent::index).size() < (master ? 2U : 1U))
        return Complaint{indexed_message::invalid_extent,
                         fmt::format("{} needs {} of type 4", file.name,
                                     master ? "two extents, for its master and cylinder indexes,"
                                            : "an extent, for its cylinder index,")};
    if (std::ranges::adjacent_find(file.extents, {}, &VolumeExtent::sequence) != file.extents.end())
        return Complaint{indexed_message::invalid_extent,
                         fmt::format("two extents of {} have the same sequence number", file.name),
                         "number them: the master index 0, the cylinder index 1, and the others from 2"};
    for (const VolumeExtent* prime : primes) {
        const formats::DiskGeometry& disk = *prime->geometry;
        if (prime->lower.head != 0 || prime->upper.head + 1 != disk.heads ||
            &disk != primes.front()->geometry)
            return Complaint{
                indexed_message::track_limit,
                fmt::format("the prime data of {} must have whole cylinders of one kind of disk", file.name),
                fmt::format("on a {}, the first track and the number of tracks are multiples of {}",
                            disk.name, disk.heads)};
    }
    return std::nullopt;
}

Verdict check_records(const IndexedFile& file, bool blocked) {
    constexpr std::uint32_t longest_key = 255;
    const Layout& layout = file.layout;
    if (layout.record_size == 0 || layout.per_block == 0 || layout.key_size == 0 ||
        layout.key_size > longest_key)
        return Complaint{indexed_message::unlike_file,
                         fmt::format("{} cannot have records of {} bytes with keys of {}", file.name,
                                     layout.record_size, layout.key_size)};
    if ((blocked || layout.per_block > 1) && (!blocked || layout.key_position == 0 ||
                                              layout.key_position - 1 + layout.key_size > layout.record_size))
        return Complaint{indexed_message::unlike_file,
                         fmt::format("the blocked records of {} must have their keys within them", file.name),
                         "check RECFORM, KEYLOC, KEYLEN and RECSIZE"};
    return std::nullopt;
}

Verdict lay_out_new(IndexedFile& file, IndexedDtf dtf) {
    Layout& layout = file.layout;
    layout = {.key_size = dtf.key_size().get(),
              .record_size = dtf.record_size().get(),
              .per_block = dtf.block_size().get() / std::max<std::uint32_t>(dtf.record_size().get(), 1),
              .key_position = dtf.key_position().get(),
              .has_master = dtf.index_levels().get() > 1};
    if (Verdict fault = check_extents(file, layout.has_master))
        return fault;
    if (Verdict fault = check_records(file, dtf.switches().test(IndexedDtf::blocked)))
        return fault;
    layout.geometry = file.extents_of(DiskExtent::data).front()->geometry;
    // CYLOFL is known only by the last prime track that it leaves on the DTF's kind of disk.
    const auto* assumed = std::ranges::find(formats::disk_geometries, dtf.device_code().get(),
                                            &formats::DiskGeometry::dtf_code);
    const std::uint32_t heads =
        (assumed == formats::disk_geometries.end() ? layout.geometry : assumed)->heads;
    const bool overflows = dtf.switches().test(IndexedDtf::cylinder_overflow);
    if (!layout.arrange(overflows ? heads - 1 - dtf.last_data_track().get() : 0))
        return Complaint{
            indexed_message::track_limit,
            fmt::format("the track index and the blocks of {} do not fit the prime tracks of a {}", file.name,
                        layout.geometry->name),
            "lower RECSIZE, NRECDS or CYLOFL"};
    return std::nullopt;
}

Verdict lay_out_old(IndexedFile& file, IndexedDtf dtf, const formats::Vtoc::File& labels) {
    const DiskFileLabel& label = labels.label;
    if (!labels.format_2 || !label.format)
        return Complaint{indexed_message::no_format_2,
                         fmt::format("'{}' is not an indexed file", label.file_id)};
    file.label = {*labels.format_2};
    if (file.label.get(Format2::cylinder_index) == 0)
        return Complaint{indexed_message::no_format_2,
                         fmt::format("'{}' has never been loaded", label.file_id)};
    Layout& layout = file.layout;
    layout = {.key_size = label.key_length,
              .record_size = label.format->record_size,
              .per_block = label.format->block_size / std::max(label.format->record_size, 1U),
              .key_position = label.key_position};

    // A DTF for retrieval need not say.
    const auto figures = std::to_array<std::tuple<std::string_view, std::uint32_t, std::uint32_t>>({
        {"RECSIZE", dtf.record_size().get(), layout.record_size},
        {"KEYLEN", dtf.key_size().get(), layout.key_size},
        {"a block size of", dtf.block_size().get(), layout.block_size()},
        {"KEYLOC", layout.key_position == 0 ? 0 : dtf.key_position().get(), layout.key_position},
    });
    for (const auto& [what, given, found] : figures)
        if (given != 0 && given != found)
            return Complaint{
                indexed_message::unlike_file,
                fmt::format("the DTFIS {} has {} {}, but the file has {}", file.name, what, given, found)};
    if (Verdict fault = check_records(file, dtf.switches().test(IndexedDtf::blocked)))
        return fault;
    if (Verdict fault = check_extents(file, file.label.get(Format2::master_index) != 0))
        return fault;
    layout.geometry = file.extents_of(DiskExtent::data).front()->geometry;
    if (!layout.follow(file.label))
        return Complaint{indexed_message::no_format_2,
                         fmt::format("the format-2 label of '{}' is damaged", label.file_id)};
    return std::nullopt;
}

/// Records and links stay where they are, so the prime and overflow areas can only grow at their ends.
Verdict check_growth(const IndexedFile& file, const std::vector<VolumeExtent>& extents) {
    const Byte last_prime = file.extents_of(DiskExtent::data).back()->sequence;
    const auto keeps = [&](const VolumeExtent& old) {
        const bool may_grow = old.sequence == last_prime || old.type == DiskExtent::overflow;
        return std::ranges::any_of(extents, [&](const VolumeExtent& now) {
            return now.sequence == old.sequence && now.type == old.type && now.unit == old.unit &&
                   now.lower == old.lower && (may_grow ? now.upper >= old.upper : now.upper == old.upper);
        });
    };
    const auto follows = [&](const VolumeExtent& now) {
        return std::ranges::count(file.extents, now.sequence, &VolumeExtent::sequence) != 0 ||
               (now.type == DiskExtent::data && now.sequence > last_prime) ||
               (now.type == DiskExtent::overflow && file.extents_of(DiskExtent::overflow).empty());
    };
    if (std::ranges::all_of(file.extents, keeps) && std::ranges::all_of(extents, follows))
        return std::nullopt;
    return Complaint{indexed_message::invalid_extent,
                     fmt::format("the extents that extend {} do not continue those it has", file.name),
                     "repeat each with its number and first track; the last prime extent and the overflow "
                     "extent may be longer"};
}

class Opener {
public:
    Opener(Task& task, IndexedDtf dtf)
        : task_(task), dtf_(dtf), request_{.filename = dtf.filename().get(),
                                           .dtf = dtf.address(),
                                           .family = LabelCheck::Family::indexed},
          check_(task, request_.family, request_.filename) {
        file_->name = request_.filename;
    }

    Routine<> open() {
        co_await check_.define();
        const std::string& function = check_.definition.organization;
        if (dtf_.loads() && function != "ISC" && function != "ISE") {
            const Complaint neither{
                indexed_message::invalid_function,
                fmt::format("the DLBL of {} must end with ISC, to create it, or ISE, to extend it",
                            file_->name)};
            co_await check_.refuse(neither);
        }
        if (dtf_.loads() && function == "ISC")
            co_await create();
        else
            co_await find();
        indexed::describe(*file_, dtf_);
        task_.job().open_files.push_back({.dtf = dtf_.address(), .random = file_});
    }

private:
    Routine<> require(Verdict verdict) const {
        if (verdict)
            co_await check_.refuse(*verdict);
    }

    /// Nothing is written until the extents are known to be good.
    Routine<> create() {
        take_extents(*file_, co_await planned_extents(task_, request_));
        co_await require(lay_out_new(*file_, dtf_));
        const Layout& layout = file_->layout;
        const DiskFileLabel model{.organization = DiskFileLabel::Organization::indexed,
                                  .format = formats::RecordFormat{formats::RecordFormat::Kind::fixed,
                                                                  layout.record_size, layout.block_size()},
                                  .key_length = static_cast<Byte>(layout.key_size),
                                  .key_position = static_cast<std::uint16_t>(layout.key_position)};
        file_->label = layout.label();
        co_await write_labels(model);
        indexed::Access access(task_, file_);
        co_await access.clear();
    }

    Routine<> find() {
        // An extension may bring a volume that the file is not yet on.
        request_.extending = dtf_.loads();
        const MountedFile mounted = co_await find_mounted_file(task_, request_);
        take_extents(*file_, mounted.extents);
        co_await require(lay_out_old(*file_, dtf_, mounted.first));
        if (file_->label.get(Format2::loading) != 0 && !dtf_.loads())
            task_.report({.severity = formats::Severity::warning,
                          .message = fmt::format("the load of '{}' was never ended, so it may be incomplete",
                                                 mounted.first.label.file_id)});
        const auto has_limits = [](const kernel::Extent& extent) { return extent.tracks || extent.upper; };
        if (dtf_.loads() && std::ranges::any_of(check_.definition.extents, has_limits))
            co_await extend(mounted.first.label);
    }

    Routine<> extend(DiskFileLabel label) {
        std::vector<VolumeExtent> extents = co_await planned_extents(task_, request_);
        co_await require(check_growth(*file_, extents));
        take_extents(*file_, std::move(extents));
        co_await require(check_extents(*file_, file_->layout.has_master));
        co_await write_labels(std::move(label));
    }

    Routine<> write_labels(DiskFileLabel model) {
        const std::optional<formats::Dscb> format_2 = file_->label;
        const MountedFile mounted = co_await create_mounted_file(task_, request_, std::move(model), format_2);
        file_->label = {mounted.first.format_2.value()};
    }

    Task& task_;
    IndexedDtf dtf_;
    MountRequest request_;
    LabelCheck check_;
    std::shared_ptr<IndexedFile> file_ = std::make_shared<IndexedFile>();
};

} // namespace

Routine<NextPhase> open_indexed_file(Task& task) {
    const auto dtf = file_in_hand(task, indexed::open_phase).at<IndexedDtf>(0);
    if (!kernel::iocs::find_open<IndexedFile>(task, dtf)) {
        Opener opener(task, dtf);
        co_await opener.open();
    }
    co_return std::nullopt;
}

} // namespace deckhand::transients
