// Quantiles, means and standard deviations of a list of numbers.

#ifndef UNMIX_CORE_STATS_QUANTILE_H_
#define UNMIX_CORE_STATS_QUANTILE_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace unmix {

// For a normal x of mean 0, the standard deviation over the median of |x|.
inline constexpr double kMadToSigma = 1.4826;

// The value below which the share `q` of `values` lies. 0 if there are none.
inline double Quantile(std::vector<double> values, double q) {
  if (values.empty()) return 0;
  const auto nth =
      values.begin() +
      static_cast<std::ptrdiff_t>(q * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

struct MeanAndSd {
  double mean = 0;
  // Of a sample. 0 for fewer than two values.
  double sd = 0;
};

inline MeanAndSd MeanAndSdOf(const std::vector<double>& values) {
  MeanAndSd result;
  const auto count = static_cast<double>(values.size());
  for (const double value : values) result.mean += value / count;
  if (count < 2) return result;
  for (const double value : values)
    result.sd = std::hypot(result.sd, value - result.mean);
  result.sd /= std::sqrt(count - 1);
  return result;
}

// Of an even number of values, the lower of the middle two.
inline double Median(std::vector<double> values) {
  return Quantile(std::move(values), 0.5);
}

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_QUANTILE_H_
