deckhand_room(cpu SOURCES
  code_map.cpp
  disassembler.cpp
  opcodes.cpp
  pages.cpp
  psw.cpp
  storage.cpp)
