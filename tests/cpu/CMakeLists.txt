# The benchmark drives Hercules too.
deckhand_room(hercules SOURCES hercules.cpp USES deckhand_test_support)

deckhand_test(cpu
  SOURCES
    dice.cpp
    engines_test.cpp
    examples_test.cpp
    hercules_test.cpp
    interruption_test.cpp
    latitude.cpp
    opcodes_test.cpp
    program_generator.cpp
    random_program_test.cpp
    self_modifying_test.cpp
    slice_test.cpp
    storage_test.cpp
    trial.cpp
    trial_generator.cpp
  USES deckhand_cpu deckhand_formats deckhand_hercules)
if(DECKHAND_TRANSLATOR)
  target_sources(cpu_test PRIVATE translator_test.cpp)
endif()
if(NOT DECKHAND_SANITIZE)
  deckhand_test_again(cpu eager)
endif()
