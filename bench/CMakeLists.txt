add_executable(deckhand-bench
  assemblies.cpp baselines.cpp console.cpp cost.cpp files.cpp image.cpp machines.cpp main.cpp processors.cpp
  spool.cpp start_up.cpp)
target_link_libraries(deckhand-bench PRIVATE deckhand_assembler deckhand_cpu deckhand_hercules Boost::json)
target_compile_definitions(deckhand-bench PRIVATE
  BENCH_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}"
  DECKHAND_PROGRAM="${PROJECT_BINARY_DIR}/deckhand")
set_target_properties(deckhand-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(deckhand-bench deckhand)

# Times decide nothing here. A test fails if a workload's answers differ between the two machines,
# the object code between the two assemblers, a file from that of dd or sort, or a printout from run's.
if(NOT DECKHAND_SANITIZE)
  file(GLOB workloads CONFIGURE_DEPENDS workloads/*.asm)
  add_test(NAME bench.AnswersAgree COMMAND deckhand-bench --rounds 1 ${workloads})
  add_test(NAME bench.AssemblersAgree COMMAND deckhand-bench --rounds 1 --assembler 1000)
  add_test(NAME bench.FilesAgree COMMAND deckhand-bench --rounds 1 --files 5000)
  add_test(NAME bench.SpooledAndParallelJobsAgree COMMAND deckhand-bench --rounds 1 --spool 20 --parallel 20)
endif()
