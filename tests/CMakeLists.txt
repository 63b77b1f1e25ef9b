find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# Most test programs end before they are hot, so it takes the eager engine to put them through the translator.
function(deckhand_test_again name engine)
  add_test(NAME ${name}.AllWithEngine/${engine} COMMAND ${name}_test --gtest_brief=1)
  set_tests_properties(${name}.AllWithEngine/${engine} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=360;DECKHAND_ENGINE=${engine}")
endfunction()

# deckhand_test(NAME SOURCES file... USES target...) makes the program NAME_test.
function(deckhand_test name)
  cmake_parse_arguments(TEST "" "" "SOURCES;USES" ${ARGN})
  add_executable(${name}_test ${TEST_SOURCES})
  target_link_libraries(${name}_test PRIVATE ${TEST_USES} GTest::gmock_main rapidcheck)
  gtest_discover_tests(${name}_test TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    PROPERTIES ENVIRONMENT RC_PARAMS=seed=360)
  if(deckhand_sandbox IN_LIST TEST_USES AND NOT DECKHAND_SANITIZE)
    deckhand_test_again(${name} interpret)
    deckhand_test_again(${name} eager)
  endif()
endfunction()

foreach(folder IN ITEMS support formats sysgen cpu devices kernel programs/assembler programs/linker programs/sort
    decks disks files programs/utilities random_files console tapes compilers accounts machine server spool sockets web)
  add_subdirectory(${folder})
endforeach()
