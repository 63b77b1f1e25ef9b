// A source statement library as it lies on one of IBM's packs.
//
// Every record has 160 bytes. The directory comes first: 80 bytes of status, a 16-byte entry for each book,
// and an asterisk. Each book starts a record, and is compressed as compressed_book.hpp says.
#pragma once

#include "formats/deck.hpp"
#include "formats/pack_image.hpp"
#include "formats/vtoc.hpp"

namespace deckhand::formats {

/// By name, which starts with the sublibrary, as C.PAYREC does.
using SourceBooks = std::map<std::string, Deck>;

/// How programs are told where a record is: the cylinder's low byte, its high byte, the head and the record.
std::array<Byte, 4> library_address(RecordId id);

/// False if the extent, which must be whole cylinders, is too small.
bool write_source_library(PackImage& pack, const DiskExtent& extent, const SourceBooks& books);

} // namespace deckhand::formats
