include(GoogleTest)

unmix_library(unmix_test_support
  SOURCES support/files.cc support/process.cc
  PUBLIC absl::status absl::statusor absl::strings GTest::gmock
  PRIVATE ZLIB::ZLIB)

# `./run sanitize` runs the tests whose label is `server`.
function(unmix_test target label)
  unmix_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE unmix_test_support GTest::gmock_main)
  target_compile_definitions(${target} PRIVATE UNMIX_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  set_target_properties(${target} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
    PROPERTIES LABELS ${label} TIMEOUT 300 ENVIRONMENT RC_PARAMS=seed=1)
endfunction()

unmix_test(core_test core
  SOURCES
    core/analysis/acquisitions_test.cc
    core/analysis/bicluster_test.cc
    core/analysis/classify_test.cc
    core/analysis/compounds_test.cc
    core/analysis/factorize_test.cc
    core/analysis/identify_test.cc
    core/analysis/pictures_test.cc
    core/analysis/resolve_test.cc
    core/analysis/study_test.cc
    core/analysis/study_tasks_test.cc
    core/io/library_test.cc
    core/io/mass_lists_test.cc
    core/io/mzml_test.cc
    core/io/round_trip_test.cc
    core/io/run_sheet_test.cc
    core/io/runs_test.cc
    core/io/sample_sheet_test.cc
    core/io/table_test.cc
    core/ms/chemistry_test.cc
    core/ms/ms_test.cc
    core/nmf/joint_nmf_test.cc
    core/nmf/nmf_test.cc
    core/nmf/solvers_test.cc
    core/peaks/rows_test.cc
    core/peaks/steps_test.cc
    core/public/core_test.cc
    core/run/alternation_test.cc
    core/run/experiments_test.cc
    core/search/search_test.cc
    core/simulate/instrument_test.cc
    core/stats/partitions_test.cc
    core/stats/preprocessing_test.cc
  PRIVATE unmix_core PkgConfig::Highway ZLIB::ZLIB ${NUMPRESS_LIBRARY}
          ${RAPIDCHECK_LIBRARY})

unmix_test(server_test server
  SOURCES
    server/jobs_test.cc
    server/power_loss_test.cc
    server/scheduler_test.cc
    server/shared_store_test.cc
    server/simulated_disk.cc
    server/store_limits_test.cc
    server/store_test.cc
  PRIVATE unmix_server)

unmix_test(end_to_end_test server
  SOURCES
    end_to_end/api_test.cc
    end_to_end/cli_test.cc
    end_to_end/exports_test.cc
    end_to_end/fixture.cc
    end_to_end/jobs_test.cc
    end_to_end/result_view_test.cc
    end_to_end/stored_formats_test.cc
    end_to_end/workflows_test.cc
  PRIVATE unmix_cli unmix_client nlohmann_json::nlohmann_json SQLite::SQLite3)
add_dependencies(end_to_end_test unmix unmixd)
target_compile_definitions(end_to_end_test PRIVATE
  UNMIX_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

add_subdirectory(fuzz)

# One test for each file of pytest's. Debian's packages are for its own Python.
file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  install/*_test.py python/*_test.py service/*_test.py web/*_test.py)
foreach(file IN LISTS python_tests)
  add_test(NAME ${file} COMMAND /usr/bin/python3 -B -m pytest --quiet ${file}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${file} PROPERTIES TIMEOUT 1500
    ENVIRONMENT "UNMIX_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};OPENBLAS_NUM_THREADS=1")
  if(file MATCHES ^service/)
    set_tests_properties(${file} PROPERTIES LABELS server)
  endif()
endforeach()
