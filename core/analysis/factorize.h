#ifndef UNMIX_CORE_ANALYSIS_FACTORIZE_H_
#define UNMIX_CORE_ANALYSIS_FACTORIZE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/table.h"
#include "core/nmf/stop_reason.h"

namespace unmix {

struct FactorizeOptions {
  // The number of components. Chosen from the data if absent.
  std::optional<int> rank;
  int max_iterations = 2000;
  // Stop once ten iterations have lowered the error by less than this share of
  // it. With 0, every iteration runs.
  double tolerance = 1e-6;
  uint64_t seed = 0;
};

struct FactorizeResult {
  // Observations x rank, in the units of the input. The component that explains
  // most comes first.
  Table amounts;
  // Rank x channels. Each row has maximum 1, unless it is all zero.
  Table spectra;
  // |X - amounts x spectra| / |X| in the Frobenius norm.
  double relative_error = 0;
  int iterations = 0;
  StopReason stop_reason = StopReason::kIterationLimit;
  double solve_seconds = 0;
  // As given, with the rank filled in.
  FactorizeOptions options;
  std::vector<std::string> warnings;
};

// The checks that need no data.
absl::Status Validate(const FactorizeOptions& options);

// Finds non-negative amounts and spectra whose product is nearest to `matrix`
// in the squared error. Negative cells count as zero, with a warning. Errors do
// not name the matrix; the caller knows what to call it.
absl::StatusOr<FactorizeResult> Factorize(Table matrix,
                                          const FactorizeOptions& options,
                                          Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_FACTORIZE_H_
