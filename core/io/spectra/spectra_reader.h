// core/io/spectra: takes JCAMP-DX files and archives of them or of Bruker's
// processed spectra, and gives a table with a spectrum in each row.
//
// jcamp_records.h splits the text of both into records. jcamp_reader.h (with
// jcamp_values.h and jcamp_axis.h) and bruker_reader.h add to a spectrum_set.h,
// which row_names.h names and common_axis.h joins. stack_spectra.h joins tables
// in the same way.

#ifndef UNMIX_CORE_IO_SPECTRA_SPECTRA_READER_H_
#define UNMIX_CORE_IO_SPECTRA_SPECTRA_READER_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/table.h"
#include "core/io/file_kind.h"

namespace unmix {

bool HoldsSpectra(FileFormat format);

// The columns are named by ppm or, if the spectra are not NMR, by their own
// unit.
absl::StatusOr<Table> ReadSpectra(const InputFile& file, FileFormat format,
                                  Context& context,
                                  std::vector<std::string>& warnings);

struct SpectraSize {
  double spectra = 0;
  // Of the longest.
  double points = 0;
};

// From the headers alone. `head` is the start of the file, and the whole is
// `scale` times as long.
SpectraSize EstimateSpectra(const InputFile& file, FileFormat format,
                            absl::string_view head, double scale);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_SPECTRA_SPECTRA_READER_H_
