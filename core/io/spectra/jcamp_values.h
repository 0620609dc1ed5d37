// The tables of numbers in JCAMP-DX.

#ifndef UNMIX_CORE_IO_SPECTRA_JCAMP_VALUES_H_
#define UNMIX_CORE_IO_SPECTRA_JCAMP_VALUES_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/io/spectra/jcamp_records.h"

namespace unmix {

// As they are written, before any factor. NaN stands for a "?".
struct JcampValues {
  std::vector<double> y;
  // The x that are written and, unless every y has one, their places in `y`.
  std::vector<double> x;
  std::vector<size_t> places;
};

// Exactly `count` points of the form (X++(Y..Y)), as plain numbers (AFFN, PAC)
// or compressed (SQZ, DIF and DUP). Errors name the line.
absl::StatusOr<JcampValues> DecodeJcampRuns(const JcampRecord& table,
                                            size_t count);

// The same of the form (XY..XY).
absl::StatusOr<JcampValues> DecodeJcampPairs(const JcampRecord& table,
                                             size_t count);

absl::Status BadJcampError(int64_t line, absl::string_view problem);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_SPECTRA_JCAMP_VALUES_H_
