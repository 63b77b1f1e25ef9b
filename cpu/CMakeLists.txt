deckhand_room(cpu SOURCES
  arithmetic/editing.cpp
  arithmetic/lookups.cpp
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
  interpreter/run.cpp
  interpreter/step.cpp
  opcodes.cpp
  pages.cpp
  psw.cpp
  storage.cpp
  translator/directory.cpp
  translator/plan.cpp
  translator/recording.cpp
  translator/translator.cpp)

include(CMakeDependentOption)
cmake_dependent_option(DECKHAND_TRANSLATOR "Translate hot code to the host's" ON
  "CMAKE_SYSTEM_PROCESSOR MATCHES x86_64;CMAKE_SIZEOF_VOID_P EQUAL 8" OFF)
if(DECKHAND_TRANSLATOR)
  find_package(asmjit REQUIRED)
  target_link_libraries(deckhand_cpu PRIVATE asmjit::asmjit)
  foreach(name IN ITEMS access_checks assembler backend bindings branches characters code_cache compiler control
      decimal fixed_point float_sequences floating_point foresight gateway operands registers shifts transfers
      variable_lengths zoned)
    target_sources(deckhand_cpu PRIVATE translator/x86/${name}.cpp)
  endforeach()
else()
  target_sources(deckhand_cpu PRIVATE translator/no_backend.cpp)
endif()

# Left to itself, g++ 12 packs a Step's two pointers into a vector by way of the stack, and fills short fields
# with REP STOS. Either makes a handler several times slower.
target_compile_options(deckhand_cpu PRIVATE -fno-tree-slp-vectorize -fno-builtin-memset)
