add_subdirectory(assembler)
add_subdirectory(linker)
add_subdirectory(maclib)

deckhand_room(programs
  SOURCES
    assembly_step.cpp
    link_step.cpp
    programs.cpp
    steps.cpp
  USES deckhand_kernel
  PRIVATE deckhand_assembler deckhand_linker deckhand_maclib)
