deckhand_test(decks
  SOURCES
    assignment_test.cpp
    bad_input_test.cpp
    command_line_test.cpp
    examples_test.cpp
    file_test.cpp
    job_control_test.cpp
    macro_test.cpp
    sandbox.cpp
    supervisor_call_test.cpp
    terminator_test.cpp
    transient_test.cpp
  USES deckhand_test_support)
add_dependencies(decks_test deckhand)
target_compile_definitions(decks_test PRIVATE
  DECKHAND_BINARY="$<TARGET_FILE:deckhand>" DECKHAND_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
