find_package(BZip2 REQUIRED)
find_package(ZLIB REQUIRED)

deckhand_room(formats PRIVATE BZip2::BZip2 ZLIB::ZLIB SOURCES
  checkpoint.cpp
  compressed_book.cpp
  deck.cpp
  diagnostic.cpp
  ebcdic.cpp
  fields.cpp
  file_kind.cpp
  host_file.cpp
  host_text.cpp
  huge_pages.cpp
  iso_time.cpp
  object_deck.cpp
  pack_image.cpp
  pack_labels.cpp
  record_file.cpp
  records.cpp
  relocation_list.cpp
  source_library.cpp
  tape_deck.cpp
  tape_image.cpp
  tape_labels.cpp
  text_stream.cpp
  track.cpp
  vtoc.cpp)

find_library(LIBHARU hpdf REQUIRED)
deckhand_room(pdf USES deckhand_formats PRIVATE ${LIBHARU} SOURCES green_bar.cpp)
