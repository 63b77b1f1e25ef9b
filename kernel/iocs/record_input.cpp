#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/record_io.hpp"

#include <fmt/core.h>

namespace deckhand::kernel::iocs {
namespace {

using formats::Descriptor;
using Kind = BlockedFile::Kind;

/// How far a GET has got.
enum class Reading { found, left };

[[noreturn]] void refuse_block(const BlockedFile& file, std::string_view fault) {
    cancel(CancelCode::io_error, fmt::format("a block of {} {}", file.filename(), fault),
           "RECFORM, RECSIZE and BLKSIZE must be those with which the file was written");
}

/// Empty if the block's length is right for the file.
std::string length_fault(const BlockedFile& file, const Arrival& block) try {
    if (block.cut)
        return fmt::format("is longer than its BLKSIZE, {}", file.block_size());
    if (file.kind() != Kind::undefined)
        formats::Deblocker(file.format()).feed(file.dtf().storage().view(block.start, block.length));
    return {};
} catch (const formats::FormatError& error) {
    return error.what();
}

/// DOS hands a program that has not asked about them such blocks, and says nothing.
void warn_of_length(Task& task, const BlockedFile& file, std::string_view fault) {
    if (file.format().has_descriptors())
        refuse_block(file, fault);
    if (!file.dtf().open_flags().test(Dtf::warned))
        task.report({.severity = formats::Severity::warning,
                     .message = fmt::format("a block of {} {}", file.filename(), fault),
                     .hint = "check RECFORM, RECSIZE and BLKSIZE, or give the DTF a WLRERR routine"});
    file.dtf().open_flags().turn_on(Dtf::warned);
}

/// Makes it the block in hand, with its first record yet to come.
void take_block(const BlockedFile& file, Arrival block) {
    const formats::RecordFormat format = file.format();
    if (format.kind == Kind::fixed && !file.is_blocked())
        block = {file.area(), format.record_size};
    if (format.has_descriptors()) {
        const std::uint32_t stated =
            Descriptor::unpack(file.dtf().storage().view(block.start, Descriptor::size)).length;
        block = {block.start + Descriptor::size,
                 std::max(std::min(stated, block.length), Descriptor::size) - Descriptor::size};
    }
    if (format.kind == Kind::fixed && file.is_backward()) {
        file.record().set(block.start + block.length);
        file.limit().set(block.start);
        return;
    }
    if (format.kind == Kind::fixed)
        block.length = (block.length + format.record_size - 1) / format.record_size * format.record_size;
    else
        file.record_length().set(0);
    file.record().set(block.start - (format.kind == Kind::fixed ? format.record_size : 0));
    file.limit().set(block.start + block.length - 1);
}

/// The next record or segment of the block in hand.
std::optional<ByteView> step(const BlockedFile& file) try {
    const Address limit = file.limit().get();
    if (limit == Address())
        return std::nullopt;
    const bool fixed = file.kind() == Kind::fixed;
    const std::uint32_t last_length = fixed ? file.format().record_size : file.record_length().get();
    const bool backward = fixed && file.is_backward();
    const Address next = backward ? file.record().get() - last_length : file.record().get() + last_length;
    if (backward ? next < limit : next > limit)
        return std::nullopt;
    ByteView record = file.dtf().storage().view(next, fixed ? last_length : limit - next + 1);
    if (file.kind() != Kind::undefined && !fixed)
        record = formats::leading_record(record);
    if (!fixed)
        file.record_length().set(static_cast<std::uint32_t>(record.size()));
    file.record().set(next);
    return record;
} catch (const formats::FormatError& error) {
    refuse_block(file, error.what());
}

bool is_updated(const BlockedFile& file) {
    return !file.is_tape() && file.dtf().at<DiskDtf>(0).state().test(DiskDtf::writing);
}

void leave_at_end(const Call& call, const BlockedFile& file) {
    if (file.end_of_file_routine() == Address())
        cancel(CancelCode::program_request,
               fmt::format("{} is at end of file, and its DTF has no EOFADDR", file.filename()));
    call.exit_to(file.end_of_file_routine());
}

/// Gets a good block, or one that the program takes as good. Otherwise leaves for a routine of the program's.
Routine<Reading> next_block(const Call& call, const BlockedFile& file) {
    if (is_updated(file))
        co_await finish_update(file);
    for (;;) {
        file.limit().set(Address());
        const std::optional<Arrival> block = co_await file.read();
        if (!block) {
            leave_at_end(call, file);
            co_return Reading::left;
        }
        const std::string fault = block->failed ? "" : length_fault(file, *block);
        Remedy remedy{Remedy::Kind::ignore};
        if (block->failed || !fault.empty())
            remedy = block->failed ? file.error_remedy() : file.wrong_length_remedy();
        if (!fault.empty() && (remedy.kind == Remedy::Kind::none))
            warn_of_length(call.task(), file, fault);
        if (remedy.kind != Remedy::Kind::skip)
            take_block(file, *block);
        if (remedy.kind == Remedy::Kind::routine) {
            call.enter_error_routine(remedy.routine, block->start);
            co_return Reading::left;
        }
        if (remedy.kind != Remedy::Kind::skip)
            co_return Reading::found;
    }
}

/// Segments that continue a record whose start has been passed over are passed over too.
Routine<> get_spanned(const Call& call, const BlockedFile& file) {
    const std::uint32_t prefix = file.has_ibm_spanning() ? Descriptor::size : 0;
    const Address work_area = call.work_area() + prefix;
    std::optional<std::uint32_t> length;
    for (;;) {
        const std::optional<ByteView> segment = step(file);
        if (!segment) {
            const Reading reading = co_await next_block(call, file);
            if (reading == Reading::left)
                co_return;
            continue;
        }
        const Byte flags = Descriptor::unpack(*segment).flags;
        if ((flags & Descriptor::continues) == 0 && length)
            refuse_block(file, "starts a record before the last has ended");
        if ((flags & Descriptor::continues) != 0 && !length)
            continue;
        const auto piece = static_cast<std::uint32_t>(segment->size() - Descriptor::size);
        call.move(work_area + length.value_or(0), file.record().get() + Descriptor::size, piece);
        length = length.value_or(0) + piece;
        if ((flags & Descriptor::more_follows) == 0)
            break;
    }
    if (prefix != 0) {
        std::array<Byte, Descriptor::size> descriptor{};
        Descriptor{static_cast<std::uint16_t>(prefix + *length)}.pack(descriptor);
        call.store(work_area - prefix, descriptor);
    }
    if (const auto recsize = file.size_register())
        call.gr(*recsize) = prefix + *length;
}

void deliver(const Call& call, const BlockedFile& file, std::uint32_t length) {
    const Address record = file.record().get();
    if (file.has_work_area())
        call.move(call.work_area(), record, length);
    call.point(file.ioreg(), record);
    if (const auto recsize = file.kind() == Kind::undefined ? file.size_register() : std::nullopt)
        call.gr(*recsize) = length;
}

} // namespace

BlockedFile open_file_of(const Call& call) {
    const BlockedFile file(call.task(), call.dtf<Dtf>());
    if (!file.is_open())
        cancel(CancelCode::illegal_svc, fmt::format("{} is not open", file.filename()), "OPEN it first");
    return file;
}

Routine<> get_record(Call call) {
    const BlockedFile file = open_file_of(call);
    if (call.resumption == Resumption::retry)
        co_await file.back_up();
    if (call.resumption == Resumption::skip || call.resumption == Resumption::retry)
        file.limit().set(Address());
    if (file.kind() == Kind::spanned)
        co_return co_await get_spanned(call, file);
    for (;;) {
        if (const std::optional<ByteView> record = step(file))
            co_return deliver(call, file, static_cast<std::uint32_t>(record->size()));
        const Reading reading = co_await next_block(call, file);
        if (reading == Reading::left)
            co_return;
    }
}

Routine<> release_block(Call call) {
    const BlockedFile file = open_file_of(call);
    co_await finish_update(file);
    file.limit().set(Address());
}

Routine<> update_record(Call call) {
    const BlockedFile file = open_file_of(call);
    if (module_name_of(file.dtf())[4] != 'U' || file.kind() == Kind::spanned)
        cancel(CancelCode::illegal_svc,
               fmt::format("PUT cannot be used on {}, which is an input file", file.filename()),
               "a disk file whose records are not spanned can have UPDATE=YES");
    if (file.limit().get() == Address())
        cancel(CancelCode::illegal_svc, fmt::format("PUT on {} does not follow a GET", file.filename()));
    if (file.has_work_area())
        call.move(file.record().get(), call.work_area(),
                  file.kind() == Kind::fixed ? file.format().record_size : file.record_length().get());
    call.dtf<DiskDtf>().state().turn_on(DiskDtf::writing);
    // A block of many records is written once, when it is left.
    if (!file.is_blocked())
        co_await finish_update(file);
}

Routine<> finish_update(BlockedFile file) {
    if (!is_updated(file))
        co_return;
    file.dtf().at<DiskDtf>(0).state().turn_off(DiskDtf::writing);
    co_await file.rewrite(file.limit().get() + 1 - file.area());
}

Routine<> leave_input_volume(Call call) {
    co_await release_block(call);
    const BlockedFile file = open_file_of(call);
    const bool goes_on = co_await file.end_volume();
    if (!goes_on)
        leave_at_end(call, file);
}

} // namespace deckhand::kernel::iocs
