unmix_library(unmix_core
  SOURCES
    analysis/factorize.cc
    analysis/identify.cc
    analysis/inspect.cc
    base/context.cc
    base/errors.cc
    base/utf8.cc
    io/csv_reader.cc
    io/csv_rows.cc
    io/csv_writer.cc
    io/file_kind.cc
    io/input_file.cc
    io/line_reader.cc
    io/msp_reader.cc
    io/msp_writer.cc
    io/mzml_array.cc
    io/mzml_reader.cc
    io/mzml_writer.cc
    io/text.cc
    io/xml_reader.cc
    ms/acquisition.cc
    ms/deconvolution.cc
    ms/elution_peaks.cc
    ms/instrument.cc
    ms/ion_groups.cc
    ms/stretch.cc
    ms/traces.cc
    nmf/blas.cc
    nmf/elution_profile.cc
    nmf/hals.cc
    nmf/joint_nmf.cc
    nmf/nndsvd.cc
    nmf/rank.cc
    nmf/sparse_nnls.cc
    nmf/truncated_svd.cc
    search/entropy.cc
    search/library.cc
    search/search.cc
    simulate/instrument.cc
    simulate/molecules.cc
    simulate/swath.cc
  PUBLIC absl::function_ref absl::status absl::statusor absl::strings armadillo
  PRIVATE
    absl::flat_hash_map absl::str_format EXPAT::EXPAT PkgConfig::Deflate
    ZLIB::ZLIB ${NUMPRESS_LIBRARY})
target_compile_options(unmix_core PRIVATE $<$<CONFIG:Release>:-O3>)
