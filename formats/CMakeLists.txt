deckhand_room(formats SOURCES
  deck.cpp
  diagnostic.cpp
  ebcdic.cpp
  host_text.cpp
  object_deck.cpp)
