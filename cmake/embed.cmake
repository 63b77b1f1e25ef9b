# Compiles text files into the program.
#
# deckhand_embed(TARGET NAME file...) writes NAME.inc, on TARGET's include path: for each file, a line
# {"STEM", "its text"}, in order of name.
if(CMAKE_SCRIPT_MODE_FILE)
  list(SORT FILES)
  set(rows "")
  foreach(file IN LISTS FILES)
    cmake_path(GET file STEM stem)
    file(READ ${file} text)
    string(APPEND rows "{\"${stem}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  file(WRITE ${OUTPUT} "${rows}")
  return()
endif()

function(deckhand_embed target name)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded/${name}.inc)
  add_custom_command(OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} "-DFILES=${ARGN}" -DOUTPUT=${output} -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded)
endfunction()
