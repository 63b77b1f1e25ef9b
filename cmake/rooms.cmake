add_library(deckhand_options INTERFACE)
target_include_directories(deckhand_options INTERFACE ${PROJECT_SOURCE_DIR})
# Designated initialisers leave members at their defaults on purpose.
target_compile_options(deckhand_options INTERFACE
  -Wall -Wextra -Wconversion -Wshadow=local -Wno-missing-field-initializers
  $<$<BOOL:${DECKHAND_WERROR}>:-Werror>)
target_link_libraries(deckhand_options INTERFACE Boost::headers fmt::fmt)

# A unity build includes each source, and g++ then takes its file-local types for a header's.
if(CMAKE_UNITY_BUILD)
  target_compile_options(deckhand_options INTERFACE -Wno-subobject-linkage)
endif()

if(DECKHAND_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(deckhand_options INTERFACE ${sanitizers} -fno-omit-frame-pointer)
  target_compile_definitions(deckhand_options INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(deckhand_options INTERFACE ${sanitizers})
endif()

# deckhand_room(NAME SOURCES file... [USES target...] [PRIVATE target...]) makes the library deckhand_NAME.
function(deckhand_room name)
  cmake_parse_arguments(ROOM "" "" "SOURCES;USES;PRIVATE" ${ARGN})
  add_library(deckhand_${name} STATIC ${ROOM_SOURCES})
  target_link_libraries(deckhand_${name} PUBLIC deckhand_options ${ROOM_USES} PRIVATE ${ROOM_PRIVATE})
endfunction()
