#include "formats/source_library.hpp"

#include "formats/compressed_book.hpp"

namespace deckhand::formats {
namespace {

constexpr std::size_t library_record_size = 160;
constexpr std::size_t status_size = 80;
constexpr std::size_t book_entry_size = 16;

/// A zero ends a record's groups, and a second the book, so the last record must have room for both.
std::vector<Bytes> records_of(const Deck& book) {
    return compress_into_records(book, library_record_size - 2);
}

/// The sublibrary and the name; the cylinder, head and record in three bytes; and the number of records.
void write_entry(std::span<Byte> entry, std::string_view name, RecordId first, std::size_t records) {
    constexpr int cylinder_shift = 6;
    write_text(entry.first(1), name.substr(0, 1));
    write_text(entry.subspan(1, 8), name.substr(std::min<std::size_t>(2, name.size())));
    entry[9] = static_cast<Byte>(first.track.cylinder);
    entry[10] = static_cast<Byte>(first.track.cylinder >> 8 << cylinder_shift | first.track.head);
    entry[11] = first.record;
    write_big_endian(entry.subspan(12, 2), records);
}

} // namespace

std::array<Byte, 4> library_address(RecordId id) {
    return {static_cast<Byte>(id.track.cylinder), static_cast<Byte>(id.track.cylinder >> 8),
            static_cast<Byte>(id.track.head), id.record};
}

bool write_source_library(PackImage& pack, const DiskExtent& extent, const SourceBooks& books) {
    const DiskGeometry& geometry = pack.geometry();
    const std::size_t per_track = geometry.records_per_track(0, library_record_size);
    const auto id_of = [&](std::size_t record) {
        return RecordId{
            geometry.track(geometry.relative(extent.lower) + static_cast<std::uint32_t>(record / per_track)),
            static_cast<Byte>(record % per_track + 1)};
    };
    const std::size_t directory_end = status_size + books.size() * book_entry_size;
    Bytes image((directory_end / library_record_size + 1) * library_record_size);
    image[directory_end] = to_ebcdic('*');
    std::size_t entry = status_size;
    for (const auto& [name, cards] : books) {
        const std::vector<Bytes> records = records_of(cards);
        write_entry(std::span(image).subspan(entry, book_entry_size), name,
                    id_of(image.size() / library_record_size), records.size());
        entry += book_entry_size;
        for (const Bytes& record : records) {
            const std::size_t start = image.size();
            image.insert(image.end(), record.begin(), record.end());
            image.resize(start + library_record_size);
            // Anything but a second zero says that the book goes on.
            image[start + record.size() + 1] = &record == &records.back() ? 0 : 0xFF;
        }
    }
    if (image.size() / library_record_size > extent.tracks(geometry) * per_track)
        return false;
    for (std::size_t record = 0; record < image.size() / library_record_size; ++record) {
        const RecordId id = id_of(record);
        pack.track(id.track).format(
            id.record, {id, 0, library_record_size},
            ByteView(image).subspan(record * library_record_size, library_record_size));
    }
    return true;
}

} // namespace deckhand::formats
