deckhand_test(formats
  SOURCES
    object_deck_test.cpp
    text_test.cpp
  USES deckhand_formats)
