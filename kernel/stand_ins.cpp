#include "kernel/stand_ins.hpp"

#include "formats/source_library.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/disk_io.hpp"
#include "kernel/library_search.hpp"
#include "kernel/supervisor.hpp"

#include <algorithm>

namespace deckhand::kernel {
namespace {

/// The compilers keep a cylinder's number in a byte.
formats::DiskExtent usable_tracks(const formats::DiskGeometry& geometry) {
    constexpr std::uint16_t last_cylinder = 199;
    return {.lower = {1, 0}, .upper = {last_cylinder, static_cast<std::uint16_t>(geometry.heads - 1)}};
}

/// A block of SYSLNK is a byte that counts its cards, a byte for their length, and the cards. The length is
/// never looked at: ANS COBOL writes X'80' for 80.
void take_link_block(Task& task, ByteView block) {
    constexpr std::size_t header_size = 2;
    constexpr std::size_t most_cards = 1'000'000;
    using formats::card_columns;
    if (block.size() < header_size + block[0] * card_columns)
        cancel(CancelCode::io_error,
               fmt::format("a block of {} bytes on SYSLNK cannot hold the {} cards that it counts",
                           block.size(), block[0]),
               "a block is a byte that counts its cards, a byte for their length, and the cards");
    formats::Deck& cards = task.job().syslnk;
    if (cards.size() + block[0] > most_cards)
        cancel(CancelCode::io_error, fmt::format("SYSLNK has more than {} cards", most_cards));
    for (std::size_t card = 0; card < block[0]; ++card)
        std::ranges::copy(
            block.subspan(header_size + card * card_columns, card_columns),
            cards.emplace_back(formats::Card{.origin = task.jit().statement.origin}).image.begin());
}

void take_link_blocks(Task& task, formats::PackImage& pack) {
    const formats::DiskExtent extent = usable_tracks(pack.geometry());
    for (std::optional address = extent.lower; address && pack.track(*address).size() > 1;
         address = extent.after(*address, pack.geometry())) {
        const formats::Track& track = pack.track(*address);
        for (std::size_t index = 1; index < track.size(); ++index) {
            if (track[index].data().empty())
                return;
            take_link_block(task, track[index].data());
        }
    }
}

/// As for the assembler, the user's folders come first. Their books are COBOL's, whose sublibrary is C.
formats::SourceBooks books_on(Task& task, LogicalUnit unit) {
    formats::SourceBooks books;
    const Library library =
        unit == sysgen::sysres ? Library{LibraryKind::source} : working_library(task, LibraryKind::source);
    for (const std::string& name : task.system.host.copy_books())
        if (std::optional<formats::Deck> cards = task.system.host.source_book(name))
            books.emplace("C." + name, std::move(*cards));
    for (const DirectoryEntry& entry : task.system.libraries.directory(library))
        if (std::optional<Member> book = task.system.libraries.find(library, entry.name))
            books.emplace(entry.name, std::move(book->cards));
    return books;
}

} // namespace

std::shared_ptr<formats::PackImage> stand_in_for(const Task& task, LogicalUnit unit) {
    const auto& packs = task.partition.job.stand_ins;
    const auto found = unit.is_system() ? packs.find(unit.number) : packs.end();
    return found == packs.end() ? nullptr : found->second;
}

formats::DiskExtent provide_stand_in(Task& task, LogicalUnit unit) try {
    const formats::DiskGeometry& geometry = iocs::geometry_of(task, unit);
    task.job().stand_ins[unit.number] = std::make_shared<formats::PackImage>(
        formats::PackImage::initialize(formats::HostFile::scratch(unit.name()), geometry, unit.name()));
    return usable_tracks(geometry);
} catch (const formats::InputError& error) {
    iocs::fail_with(task, error, unit.name());
}

void collect_syslnk(Task& task) try {
    const auto written = task.job().stand_ins.extract(sysgen::syslnk.number);
    if (written && !task.jit().canceled && task.comreg.linkage().test(Comreg::syslnk_open))
        take_link_blocks(task, *written.mapped());
} catch (const formats::InputError& error) {
    iocs::fail_with(task, error, sysgen::syslnk.name());
}

formats::DiskExtent show_source_library(Task& task, LogicalUnit unit) try {
    if (const auto shown = stand_in_for(task, unit))
        return usable_tracks(shown->geometry());
    const formats::SourceBooks books = books_on(task, unit);
    const formats::DiskExtent extent = provide_stand_in(task, unit);
    if (!formats::write_source_library(*stand_in_for(task, unit), extent, books))
        cancel(CancelCode::io_error,
               fmt::format("the source statement library is too large for the pack on {}", unit.name()),
               "keep the books that the compiler needs in a private library");
    return extent;
} catch (const formats::InputError& error) {
    iocs::fail_with(task, error, unit.name());
}

} // namespace deckhand::kernel
