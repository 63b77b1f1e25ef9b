deckhand_test(compilers
  SOURCES called_sort_test.cpp cobol_test.cpp compiler_file_test.cpp distribution_test.cpp own_module_test.cpp
    stand_in_test.cpp
  USES deckhand_sandbox deckhand_formats)
