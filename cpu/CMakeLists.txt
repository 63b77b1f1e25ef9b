deckhand_room(cpu SOURCES
  arithmetic/zoned.cpp
  code_map.cpp
  cpu.cpp
  disassembler.cpp
  interpreter/block_cache.cpp
  interpreter/branches.cpp
  interpreter/characters.cpp
  interpreter/control.cpp
  interpreter/decoder.cpp
  interpreter/field_moves.cpp
  interpreter/fixed_point.cpp
  interpreter/floating_point.cpp
  interpreter/fresh.cpp
  interpreter/long_operands.cpp
  interpreter/packed_decimal.cpp
  interpreter/step.cpp
  opcodes.cpp
  pages.cpp
  psw.cpp
  storage.cpp)

# Left to itself, g++ 12 packs a Step's two pointers into a vector by way of the stack, and fills short fields
# with REP STOS. Either makes a handler several times slower.
target_compile_options(deckhand_cpu PRIVATE -fno-tree-slp-vectorize -fno-builtin-memset)
