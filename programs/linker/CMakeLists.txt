deckhand_room(linker
  SOURCES
    context.cpp
    dictionary.cpp
    input.cpp
    layout.cpp
    linker.cpp
    listing.cpp
    log.cpp
    module.cpp
    relocation.cpp
    resolution.cpp
    statement.cpp
  USES deckhand_formats deckhand_cpu)
