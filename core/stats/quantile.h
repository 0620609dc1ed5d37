#ifndef UNMIX_CORE_STATS_QUANTILE_H_
#define UNMIX_CORE_STATS_QUANTILE_H_

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace unmix {

// The median of |x| times this is the standard deviation of a normal x of mean
// 0.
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

inline double Median(std::vector<double> values) {
  return Quantile(std::move(values), 0.5);
}

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_QUANTILE_H_
