// The cubic spline under an elution profile: its basis, its prior, and the
// normal equations of a step of its coefficients.

#ifndef UNMIX_CORE_DECONVOLUTION_FIT_SPLINE_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_SPLINE_H_

#include <array>
#include <cstddef>
#include <iterator>
#include <optional>
#include <span>
#include <vector>

namespace unmix {

// The four B-splines that are not zero at a point.
struct SplineBasis {
  int first = 0;
  std::array<double, 4> values;

  // `position` counts knots from the start of the span.
  static std::optional<SplineBasis> At(double position, int intervals) {
    if (!(position >= 0 && position < intervals)) return std::nullopt;
    const int first = static_cast<int>(position);
    const double u = position - first;
    const double v = 1 - u;
    return SplineBasis{first,
                       {v * v * v / 6, (4 - 3 * u * u * (1 + v)) / 6,
                        (4 - 3 * v * v * (1 + u)) / 6, u * u * u / 6}};
  }

  double Dot(std::span<const double> c) const {
    return values[0] * c[first] + values[1] * c[first + 1] +
           values[2] * c[first + 2] + values[3] * c[first + 3];
  }
};

// Calls add(basis, slope, residual, weight) for each squared term of the prior.
// A term's gradient is `slope` times `basis`.
template <typename Add>
void ForEachPriorTerm(std::span<const double> c, Add add) {
  // Inverse variances of the prior on the logarithm's differences from knot to
  // knot: the third, and the second where it bends upwards. They allow about
  // 0.07 and 0.18, where a Gaussian bends by 0.6. So a faint peak stays near a
  // Gaussian, and a strong one takes its own shape.
  constexpr double kRoughnessWeight = 200;
  constexpr double kConvexityWeight = 30;

  for (int i = 0; i + 3 < std::ssize(c); ++i) {
    const SplineBasis third = {i, {-1, 3, -3, 1}};
    add(third, 1, -third.Dot(c), kRoughnessWeight);
    const SplineBasis second = {i, {1, -2, 1, 0}};
    add(second, 1, -second.Dot(c), second.Dot(c) > 0 ? kConvexityWeight : 0);
  }
}

class SplineEquations {
 public:
  // `ridge` is the weight that holds each coefficient where it is.
  SplineEquations(size_t count, double ridge)
      : band_(count, {ridge, 0, 0, 0}), gradient_(count) {}

  void Add(const SplineBasis& basis, double slope, double residual,
           double weight) {
    for (int i = 0; i < 4; ++i) {
      const double weighted = weight * slope * basis.values[i];
      gradient_[basis.first + i] += weighted * residual;
      for (int j = i; j < 4; ++j)
        band_[basis.first + i][j - i] += weighted * slope * basis.values[j];
    }
  }

  const std::vector<double>& gradient() const { return gradient_; }

  // The matrix times `x`. Only before Factorize().
  std::vector<double> Times(std::span<const double> x) const;

  // Eliminates within the band. False unless the matrix is positive definite.
  bool Factorize();
  // After that, the inverse times `x`.
  std::vector<double> Solve(std::vector<double> x) const;

 private:
  // Entry [i][d] is that of row i and column i + d of a symmetric matrix.
  std::vector<std::array<double, 4>> band_;
  std::vector<double> gradient_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_SPLINE_H_
