# Compiled without sanitizers too, so that the linter sees it.
unmix_library(unmix_fuzz_entry SOURCES main.cc PRIVATE absl::status)

if(UNMIX_FUZZ)
  # Only the readers, which need no Armadillo.
  get_target_property(sources unmix_core SOURCES)
  list(FILTER sources INCLUDE REGEX "^(base|chem|run|io)/|/(library|extent)\\.cc")
  list(FILTER sources EXCLUDE REGEX ^io/exports/)
  list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/core/)
  get_target_property(libraries unmix_core LINK_LIBRARIES)
  set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  add_executable(unmix_fuzz main.cc readers.cc ${sources})
  unmix_group_by_folder(unmix_fuzz groups ${sources})
  target_include_directories(unmix_fuzz PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(unmix_fuzz PRIVATE UNMIX_VERSION="" _GLIBCXX_ASSERTIONS)
  target_compile_options(unmix_fuzz PRIVATE -O1 -gline-tables-only ${sanitizers})
  target_link_options(unmix_fuzz PRIVATE ${sanitizers})
  target_link_libraries(unmix_fuzz PRIVATE ${libraries})
endif()

unmix_test(fuzz_replay_test core SOURCES readers.cc replay_test.cc PRIVATE unmix_core)
