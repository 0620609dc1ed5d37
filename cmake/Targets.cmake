# unmix_library() and unmix_executable() declare a target of our own code, with
# its warnings and its share of the `tidy` target.

find_program(CCACHE ccache)
if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

# The source files in the folders that ./FOLDERS lists.
function(unmix_sources_of_folders variable)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS FOLDERS)
  file(STRINGS FOLDERS patterns REGEX "^[^#]")
  list(TRANSFORM patterns REPLACE " .*" "/*.cc")
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

add_custom_target(tidy)

# clang-tidy spends nearly all its time on the libraries' headers, so the sources
# of a folder are checked as one unit. Their file-local names must thus differ.
# A folder is checked again only when one of its object files was rebuilt.
function(unmix_add_to_tidy target)
  set(object_dir ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir)
  list(TRANSFORM ARGN REPLACE "[^/]+$" "" OUTPUT_VARIABLE folders)
  list(TRANSFORM folders PREPEND "^")
  list(REMOVE_DUPLICATES folders)
  set(stamps)
  foreach(folder IN LISTS folders)
    set(sources ${ARGN})
    list(FILTER sources INCLUDE REGEX "${folder}[^/]+$")
    list(TRANSFORM sources REPLACE ".+" "${object_dir}/\\0.o" OUTPUT_VARIABLE objects)
    list(POP_BACK sources main)
    list(TRANSFORM sources PREPEND "--extra-arg=-include${CMAKE_CURRENT_SOURCE_DIR}/")
    set(stamp ${object_dir}/${main}.tidy)
    add_custom_command(OUTPUT ${stamp}
      COMMAND clang-tidy --quiet -p ${PROJECT_BINARY_DIR}
              --extra-arg=-fno-caret-diagnostics
              --extra-arg=-Wno-unknown-warning-option ${sources} ${main}
      COMMAND ${CMAKE_COMMAND} -E touch ${stamp}
      DEPENDS ${objects} ${PROJECT_SOURCE_DIR}/.clang-tidy
      WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
      COMMENT "clang-tidy ${target}: the folder of ${main}"
      VERBATIM)
    list(APPEND stamps ${stamp})
  endforeach()
  add_custom_target(tidy_${target} DEPENDS ${stamps})
  add_dependencies(tidy tidy_${target})
endfunction()

function(unmix_configure target)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  target_sources(${target} PRIVATE ${ARG_SOURCES})
  target_link_libraries(${target} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_definitions(${target} PRIVATE UNMIX_VERSION="${PROJECT_VERSION}")
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic $<$<BOOL:${UNMIX_WARNINGS_AS_ERRORS}>:-Werror>)
  # GCC 12 gives these two falsely, inside std::string and std::optional.
  target_compile_options(${target} PRIVATE
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>)
  unmix_add_to_tidy(${target} ${ARG_SOURCES})
endfunction()

function(unmix_library target)
  add_library(${target} STATIC)
  unmix_configure(${target} ${ARGN})
endfunction()

function(unmix_executable target)
  add_executable(${target})
  unmix_configure(${target} ${ARGN})
endfunction()
