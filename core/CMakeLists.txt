unmix_sources_of_folders(sources)

unmix_library(unmix_core
  SOURCES ${sources}
  PRECOMPILE <array> <filesystem> <numeric> <random> <set>
  PUBLIC absl::function_ref absl::status absl::statusor absl::strings armadillo
  PRIVATE
    absl::flat_hash_map absl::int128 absl::str_format $<BUILD_INTERFACE:Boost::headers>
    $<BUILD_INTERFACE:cereal::cereal> EXPAT::EXPAT PkgConfig::Deflate
    PkgConfig::Highway PkgConfig::Pugixml PkgConfig::Uchardet PkgConfig::Zip
    PkgConfig::Zstd ZLIB::ZLIB ${CMAKE_DL_LIBS} ${NUMPRESS_LIBRARY})
if(NOT UNMIX_SANITIZER)
  target_compile_options(unmix_core PRIVATE $<$<CONFIG:Release>:-O3>)
endif()
