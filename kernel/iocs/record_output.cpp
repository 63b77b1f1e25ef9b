#include "kernel/iocs/record_io.hpp"

#include <fmt/core.h>

namespace deckhand::kernel::iocs {
namespace {

using formats::Descriptor;
using Kind = BlockedFile::Kind;

std::uint32_t block_prefix(const BlockedFile& file) {
    return file.kind() == Kind::variable || file.kind() == Kind::spanned ? Descriptor::size : 0;
}

void store_descriptor(const Task& task, Address at, std::uint32_t length, Byte flags = 0) {
    std::array<Byte, Descriptor::size> bytes{};
    Descriptor{static_cast<std::uint16_t>(length), flags}.pack(bytes);
    task.require_writable(at, Descriptor::size, "I/O area");
    task.storage().write(at, bytes);
}

std::uint32_t checked_length(const BlockedFile& file, std::uint32_t length, std::uint32_t most) {
    const bool variable = file.kind() == Kind::variable;
    const std::uint32_t least = variable                  ? Descriptor::size
                                : file.has_ibm_spanning() ? Descriptor::size + 1
                                                          : 1;
    if (length < least || length > most)
        cancel(CancelCode::illegal_svc,
               fmt::format("PUT was given a record of {} bytes, and {} takes {} to {}", length,
                           file.filename(), least, most),
               !variable ? "load the RECSIZE register before each PUT"
               : file.has_work_area()
                   ? "the length counts its own four bytes"
                   : "the length counts its own four bytes; use TRUNC when VARBLD is too small");
    return length;
}

std::uint32_t length_of_record(const Call& call, const BlockedFile& file) {
    const formats::RecordFormat format = file.format();
    if (format.kind == Kind::fixed)
        return format.record_size;
    if (format.kind != Kind::variable) {
        const auto recsize = file.size_register();
        return checked_length(file, recsize ? call.gr(*recsize) : 0, format.record_size);
    }
    const Address record = file.has_work_area() ? call.work_area() : file.record().get();
    return checked_length(file, HalfField(call.task().storage(), record).get(),
                          file.has_work_area() ? format.record_size : room_in_block(file));
}

/// Tells the program where its next record goes.
void point_at_room(const Call& call, const BlockedFile& file) {
    call.point(file.ioreg(), file.record().get());
    if (file.kind() != Kind::variable)
        return;
    const std::uint32_t room = room_in_block(file);
    file.note_room(room);
    if (const auto varbld = file.size_register())
        call.gr(*varbld) = room;
}

Routine<> put_segments(const Call& call, const BlockedFile& file, std::uint32_t length) {
    if (file.block_size() <= 2 * Descriptor::size)
        cancel(CancelCode::illegal_svc,
               fmt::format("the blocks of {} have no room for data", file.filename()));
    const std::uint32_t start = file.has_ibm_spanning() ? Descriptor::size : 0;
    for (std::uint32_t done = start; done < length;) {
        if (room_in_block(file) <= Descriptor::size)
            co_await flush_block(file);
        const std::uint32_t piece = std::min(length - done, room_in_block(file) - Descriptor::size);
        const Address segment = file.record().get();
        store_descriptor(call.task(), segment, Descriptor::size + piece,
                         (done == start ? 0 : Descriptor::continues) |
                             (done + piece == length ? 0 : Descriptor::more_follows));
        call.move(segment + Descriptor::size, call.work_area() + done, piece);
        file.record().set(segment + Descriptor::size + piece);
        done += piece;
    }
}

} // namespace

void begin_block(const BlockedFile& file) {
    file.record().set(file.area() + block_prefix(file));
    file.note_room(room_in_block(file));
}

std::uint32_t room_in_block(const BlockedFile& file) {
    return file.block_size() - std::min(file.block_size(), file.record().get() - file.area());
}

Routine<> flush_block(BlockedFile file) {
    const std::uint32_t length = file.block_size() - room_in_block(file);
    if (length > block_prefix(file)) {
        if (block_prefix(file) != 0)
            store_descriptor(file.task(), file.area(), length);
        co_await file.write(length);
    }
    begin_block(file);
}

Routine<> put_record(Call call) {
    const BlockedFile file = open_file_of(call);
    const std::uint32_t length = length_of_record(call, file);
    if (file.kind() == Kind::spanned) {
        co_await put_segments(call, file, length);
    } else {
        if (length > room_in_block(file))
            co_await flush_block(file);
        if (file.has_work_area())
            call.move(file.record().get(), call.work_area(), length);
        file.record().set(file.record().get() + length);
    }
    if (!file.is_blocked() || file.kind() == Kind::undefined ||
        room_in_block(file) < (file.kind() == Kind::fixed ? length : Descriptor::size))
        co_await flush_block(file);
    point_at_room(call, file);
}

Routine<> truncate_block(Call call) {
    const BlockedFile file = open_file_of(call);
    co_await flush_block(file);
    point_at_room(call, file);
}

Routine<> leave_output_volume(Call call) {
    co_await truncate_block(call);
    const BlockedFile file = open_file_of(call);
    co_await file.end_volume();
}

} // namespace deckhand::kernel::iocs
