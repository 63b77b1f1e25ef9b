deckhand_room(transients
  SOURCES
    cancel_messages.cpp
    checkpoint.cpp
    dump.cpp
    dump_printer.cpp
    open_close.cpp
    terminator.cpp
    transients.cpp
  USES deckhand_kernel)
