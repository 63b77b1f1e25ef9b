deckhand_test(linker
  SOURCES
    bad_input_test.cpp
    listing_test.cpp
    module_test.cpp
    phase_test.cpp
  USES deckhand_linker)
