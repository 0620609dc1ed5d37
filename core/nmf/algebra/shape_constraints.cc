#include "core/nmf/algebra/shape_constraints.h"

#include <algorithm>
#include <array>
#include <cstddef>

namespace unmix {
namespace {

// Non-negative rising regression by pooling adjacent violators, value by value.
class RisingFit {
 public:
  void Add(double value, double weight) {
    Pool pool = {value * weight, weight, 1};
    while (!pools_.empty() && pools_.back().mean() >= pool.mean()) {
      pool = {pool.sum + pools_.back().sum, pool.weight + pools_.back().weight,
              pool.count + pools_.back().count};
      pools_.pop_back();
    }
    pool.explained = explained() + std::max(pool.mean(), 0.0) * pool.sum;
    pools_.push_back(pool);
  }

  // The weighted sum of squares that the fit explains.
  double explained() const {
    return pools_.empty() ? 0 : pools_.back().explained;
  }

  std::vector<double> Curve() const {
    std::vector<double> curve;
    for (const Pool& pool : pools_)
      curve.insert(curve.end(), pool.count, std::max(pool.mean(), 0.0));
    return curve;
  }

 private:
  struct Pool {
    double sum;
    double weight;
    size_t count;
    // By this pool and those before it.
    double explained = 0;

    double mean() const { return sum / weight; }
  };

  std::vector<Pool> pools_;
};

}  // namespace

std::vector<double> FitSinglePeak(const std::vector<double>& values,
                                  const std::vector<double>& weights) {
  const size_t n = values.size();
  // By where the rising part ends and the falling part begins.
  std::vector<double> explained(n + 1);
  RisingFit from_left;
  RisingFit from_right;
  for (size_t i = 0; i < n; ++i) {
    from_left.Add(values[i], weights[i]);
    explained[i + 1] += from_left.explained();
    from_right.Add(values[n - 1 - i], weights[n - 1 - i]);
    explained[n - 1 - i] += from_right.explained();
  }
  const size_t split = std::ranges::max_element(explained) - explained.begin();
  RisingFit rise;
  RisingFit fall;
  for (size_t i = 0; i < split; ++i) rise.Add(values[i], weights[i]);
  for (size_t i = n; i > split; --i) fall.Add(values[i - 1], weights[i - 1]);
  std::vector<double> curve = rise.Curve();
  const std::vector<double> tail = fall.Curve();
  curve.insert(curve.end(), tail.rbegin(), tail.rend());
  return curve;
}

std::vector<double> FitSmooth(const std::vector<double>& values,
                              const std::vector<double>& weights,
                              double stiffness) {
  const size_t n = values.size();
  // Row i of the symmetric system holds its entries (i, i) to (i, i + 2).
  std::vector<std::array<double, 3>> bands(n);
  std::vector<double> curve(n);
  constexpr std::array<double, 3> kDifference = {1, -2, 1};
  for (size_t i = 0; i < n; ++i) {
    bands[i][0] += weights[i];
    curve[i] = weights[i] * values[i];
    for (size_t a = 0; a < 3 && i + 2 < n; ++a) {
      for (size_t b = a; b < 3; ++b)
        bands[i + a][b - a] += stiffness * kDifference[a] * kDifference[b];
    }
  }
  for (size_t i = 0; i < n; ++i) {
    for (size_t a = 1; a < 3 && i + a < n; ++a) {
      const double ratio = bands[i][a] / bands[i][0];
      for (size_t b = a; b < 3; ++b) bands[i + a][b - a] -= ratio * bands[i][b];
      curve[i + a] -= ratio * curve[i];
    }
  }
  for (size_t i = n; i-- > 0;) {
    for (size_t a = 1; a < 3 && i + a < n; ++a)
      curve[i] -= bands[i][a] * curve[i + a];
    curve[i] /= bands[i][0];
  }
  return curve;
}

}  // namespace unmix
