find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
find_package(Threads REQUIRED)
find_library(LIBEDIT edit REQUIRED)

add_executable(deckhand
  asm_command.cpp
  console/device_commands.cpp
  console/displays.cpp
  console/help.cpp
  console/line_editor.cpp
  console/own_commands.cpp
  console/pipe_terminal.cpp
  console/session.cpp
  console/switchboard.cpp
  file_bindings.cpp
  identity.cpp
  input_files.cpp
  installation.cpp
  interruptions.cpp
  job_choice.cpp
  library_command.cpp
  machine_room.cpp
  main.cpp
  option_values.cpp
  output_file.cpp
  parallel/collator.cpp
  parallel/parallel_run.cpp
  parallel/run_output.cpp
  progress_line.cpp
  punch_file.cpp
  run_command.cpp
  run_records.cpp
  sysgen_command.cpp
  trace.cpp
  volume/commands.cpp
  volume/pack_volume.cpp
  volume/tape_volume.cpp
  volume/volume.cpp)
target_compile_definitions(deckhand PRIVATE DECKHAND_VERSION="${PROJECT_VERSION}")
target_link_libraries(deckhand PRIVATE
  deckhand_assembler deckhand_jobs deckhand_pdf deckhand_programs deckhand_transients
  CLI11::CLI11 spdlog::spdlog_header_only Threads::Threads ${LIBEDIT})
set_target_properties(deckhand PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS deckhand)

if(DECKHAND_STATIC)
  add_subdirectory(libraries)
endif()
foreach(folder IN ITEMS office server sockets web)
  add_subdirectory(${folder})
endforeach()
