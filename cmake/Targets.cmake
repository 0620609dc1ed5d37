# unmix_library() and unmix_executable() declare a target of our own code, with
# its warnings and its share of the `tidy` target.
#
# Both the compiler and clang-tidy spend most of their time on the libraries'
# headers and templates. So the sources of a folder are compiled as one unit,
# and linted as one with its subfolders. Their file-local names must differ.

find_program(CCACHE ccache)
if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  # Without these it caches nothing that uses a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

# The source files in the folders that ./FOLDERS lists.
function(unmix_sources_of_folders variable)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS FOLDERS)
  file(STRINGS FOLDERS patterns REGEX "^[^#]")
  list(TRANSFORM patterns REPLACE " .*" "/*.cc")
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# What nearly every file includes.
set(UNMIX_COMMON_HEADERS
  <algorithm> <cmath> <functional> <map> <memory> <optional> <span> <string> <vector>
  <absl/status/statusor.h> <absl/strings/str_cat.h> <absl/strings/str_format.h>)

set(tidy_dir ${PROJECT_BINARY_DIR}/tidy)
add_custom_command(OUTPUT ${tidy_dir}/compile_commands.json
  COMMAND ${CMAKE_COMMAND} -DINPUT=${PROJECT_BINARY_DIR}/compile_commands.json
          -DOUTPUT=${tidy_dir}/compile_commands.json -P ${CMAKE_CURRENT_LIST_DIR}/TidyCommands.cmake
  DEPENDS ${PROJECT_BINARY_DIR}/compile_commands.json
  VERBATIM)
add_custom_target(tidy_commands DEPENDS ${tidy_dir}/compile_commands.json)
add_custom_target(tidy)

# Groups the sources by their folders, and gives the groups' names. A name has
# the folder under core/ or server/ before its first dot.
function(unmix_group_by_folder target variable)
  set(groups)
  foreach(source IN LISTS ARGN)
    string(REPLACE ${PROJECT_SOURCE_DIR}/ "" folder ${source})
    string(REGEX REPLACE "^(core|server)/" "" folder ${folder})
    cmake_path(GET folder PARENT_PATH folder)
    string(REPLACE "/" "." group "${folder}")
    if(NOT group)
      set(group top)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    list(APPEND groups ${group})
  endforeach()
  list(REMOVE_DUPLICATES groups)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  set(${variable} ${groups} PARENT_SCOPE)
endfunction()

# A folder is linted again only when one of its object files was rebuilt.
function(unmix_add_to_tidy target)
  set(unit_dir ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity)
  list(TRANSFORM ARGN REPLACE "\\..*" "" OUTPUT_VARIABLE folders)
  list(REMOVE_DUPLICATES folders)
  set(stamps)
  foreach(folder IN LISTS folders)
    set(units ${ARGN})
    list(FILTER units INCLUDE REGEX "^${folder}(\\.|$)")
    list(TRANSFORM units REPLACE ".+" "${unit_dir}/unity_\\0_cxx.cxx")
    list(TRANSFORM units APPEND .o OUTPUT_VARIABLE objects)
    list(POP_BACK units main)
    list(TRANSFORM units PREPEND --extra-arg=-include)
    set(stamp ${unit_dir}/${folder}.tidy)
    add_custom_command(OUTPUT ${stamp}
      COMMAND clang-tidy --quiet -p ${tidy_dir} --config-file=${PROJECT_SOURCE_DIR}/.clang-tidy
              --extra-arg=-fno-caret-diagnostics
              --extra-arg=-Wno-unknown-warning-option ${units} ${main}
      COMMAND ${CMAKE_COMMAND} -E touch ${stamp}
      DEPENDS ${objects} ${PROJECT_SOURCE_DIR}/.clang-tidy
      COMMENT "clang-tidy ${target}: ${folder}"
      VERBATIM)
    list(APPEND stamps ${stamp})
  endforeach()
  add_custom_target(tidy_${target} DEPENDS ${stamps})
  add_dependencies(tidy_${target} tidy_commands)
  add_dependencies(tidy tidy_${target})
endfunction()

# PRECOMPILE names the headers to precompile, which pays for a target of many folders.
function(unmix_configure target)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE;PRECOMPILE" ${ARGN})
  target_sources(${target} PRIVATE ${ARG_SOURCES})
  if(ARG_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE ${UNMIX_COMMON_HEADERS} ${ARG_PRECOMPILE})
  endif()
  target_link_libraries(${target} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_definitions(${target} PRIVATE UNMIX_VERSION="${PROJECT_VERSION}")
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic $<$<BOOL:${UNMIX_WARNINGS_AS_ERRORS}>:-Werror>)
  # GCC 12 gives these two falsely, inside std::string and std::optional.
  target_compile_options(${target} PRIVATE
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>)
  # It takes a source file of a unit for a header that others might include.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  unmix_group_by_folder(${target} groups ${ARG_SOURCES})
  unmix_add_to_tidy(${target} ${groups})
endfunction()

function(unmix_library target)
  add_library(${target} STATIC)
  unmix_configure(${target} ${ARGN})
endfunction()

function(unmix_executable target)
  add_executable(${target})
  unmix_configure(${target} ${ARGN})
endfunction()
