#include "core/study/run_report.h"

#include <cmath>
#include <cstddef>

#include "core/base/utf8.h"

namespace unmix {

double RunReport::LargestDriftSeconds() const {
  double largest = 0;
  for (const double drift : drift_seconds) {
    if (std::abs(drift) > std::abs(largest)) largest = drift;
  }
  return largest;
}

std::string RunReport::ShortError() const {
  // With 2,000 runs, either stays under half of gRPC's 4 MiB.
  constexpr size_t kMaxBytes = 400;
  constexpr size_t kMaxEscapedBytes = 1024;
  return ValidUtf8Prefix(Utf8Prefix(error, kMaxBytes), kMaxEscapedBytes);
}

}  // namespace unmix
