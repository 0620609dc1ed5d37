// core/io/libraries: takes a file of reference spectra, and gives a Library.
// This file tells the format and passes each line to msp_reader.cc,
// mgf_reader.cc or massbank_reader.cc. Those pass fields and peaks to
// library_builder.h, which checks the records. msp_writer.h and mgf_writer.h
// write spectra back out.

#ifndef UNMIX_CORE_IO_LIBRARIES_LIBRARY_READER_H_
#define UNMIX_CORE_IO_LIBRARIES_LIBRARY_READER_H_

#include "absl/status/statusor.h"
#include "core/annotation/library.h"
#include "core/base/context.h"
#include "core/io/input_file.h"

namespace unmix {

// Reads MSP, MGF or MassBank records. A damaged record is skipped, with a
// warning that gives its line. It is an error if none is left.
absl::StatusOr<Library> ReadLibrary(const InputFile& file, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LIBRARIES_LIBRARY_READER_H_
