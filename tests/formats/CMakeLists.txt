deckhand_test(formats
  SOURCES
    text_test.cpp
  USES deckhand_formats)
