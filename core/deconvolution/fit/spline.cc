#include "core/deconvolution/fit/spline.h"

#include <algorithm>

namespace unmix {

std::vector<double> SplineEquations::Times(std::span<const double> x) const {
  const int count = static_cast<int>(band_.size());
  std::vector<double> product(count);
  for (int i = 0; i < count; ++i) {
    product[i] += band_[i][0] * x[i];
    for (int d = 1; d < std::min(4, count - i); ++d) {
      product[i] += band_[i][d] * x[i + d];
      product[i + d] += band_[i][d] * x[i];
    }
  }
  return product;
}

bool SplineEquations::Factorize() {
  const int count = static_cast<int>(band_.size());
  for (int i = 0; i < count; ++i) {
    if (!(band_[i][0] > 0)) return false;
    for (int d = 1; d < std::min(4, count - i); ++d) {
      const double ratio = band_[i][d] / band_[i][0];
      for (int e = d; e < 4; ++e) band_[i + d][e - d] -= ratio * band_[i][e];
    }
  }
  return true;
}

std::vector<double> SplineEquations::Solve(std::vector<double> x) const {
  const int count = static_cast<int>(band_.size());
  for (int i = 0; i < count; ++i) {
    for (int d = 1; d < std::min(4, count - i); ++d)
      x[i + d] -= band_[i][d] / band_[i][0] * x[i];
  }
  for (int i = count - 1; i >= 0; --i) {
    for (int d = 1; d < std::min(4, count - i); ++d)
      x[i] -= band_[i][d] * x[i + d];
    x[i] /= band_[i][0];
  }
  return x;
}

}  // namespace unmix
