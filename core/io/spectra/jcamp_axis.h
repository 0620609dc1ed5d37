// From Hz to ppm, for NMR in JCAMP-DX.

#ifndef UNMIX_CORE_IO_SPECTRA_JCAMP_AXIS_H_
#define UNMIX_CORE_IO_SPECTRA_JCAMP_AXIS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/io/spectra/jcamp_records.h"

namespace unmix {

// Converts `axis`. Returns what is doubtful about its reference, if anything.
absl::StatusOr<std::string> ConvertHertzToPpm(const JcampFields& fields,
                                              std::vector<double>& axis);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_SPECTRA_JCAMP_AXIS_H_
