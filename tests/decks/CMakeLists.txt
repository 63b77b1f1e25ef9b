find_package(SQLite3 REQUIRED)
deckhand_room(sandbox SOURCES sandbox.cpp USES deckhand_test_support GTest::gmock PRIVATE SQLite::SQLite3)
add_dependencies(deckhand_sandbox deckhand)
target_compile_definitions(deckhand_sandbox PUBLIC
  DECKHAND_BINARY="$<TARGET_FILE:deckhand>" DECKHAND_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

deckhand_test(decks
  SOURCES
    abnormal_exit_test.cpp
    assembler_option_test.cpp
    assignment_test.cpp
    bad_input_test.cpp
    bare_program_test.cpp
    command_line_test.cpp
    engine_test.cpp
    examples_test.cpp
    file_test.cpp
    job_control_test.cpp
    librarian_test.cpp
    library_search_test.cpp
    limit_test.cpp
    macro_test.cpp
    procedure_test.cpp
    storage_test.cpp
    subtask_test.cpp
    supervisor_call_test.cpp
    sysgen_option_test.cpp
    system_directory_test.cpp
    terminator_test.cpp
    timer_test.cpp
    transient_test.cpp
  USES deckhand_sandbox)

deckhand_test(run_options SOURCES run_options_test.cpp USES deckhand_sandbox)
