#include "core/deconvolution/fit/elution_profile.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>

namespace unmix {
namespace {

// A width is the FWHM. Three knots in each can follow a lopsided top, and more
// would outnumber the scans of many runs.
constexpr int kKnotsPerWidth = 3;
// The span around the apex. A Gaussian has vanished at three widths, and the
// two more are for a tail or a front.
constexpr int kSteepWidths = 3;
constexpr int kLongWidths = 5;
constexpr int kIntervals = kKnotsPerWidth * (kSteepWidths + kLongWidths);
constexpr int kCoefficients = kIntervals + 3;

// Inverse variances of the prior on the logarithm's differences from knot to
// knot: the third, and the second where it bends upwards. They allow about 0.07
// and 0.18, where a Gaussian bends by 0.6. So a faint peak stays near a
// Gaussian, and a strong one takes its own shape.
constexpr double kRoughnessWeight = 200;
constexpr double kConvexityWeight = 30;

using Coefficients = std::vector<double>;

// The four B-splines that are not zero at a point.
struct Basis {
  int first = 0;
  std::array<double, 4> values;

  // `position` counts knots from the start of the span.
  static std::optional<Basis> At(double position) {
    if (!(position >= 0 && position < kIntervals)) return std::nullopt;
    const int first = static_cast<int>(position);
    const double u = position - first;
    const double v = 1 - u;
    return Basis{first,
                 {v * v * v / 6, (4 - 3 * u * u * (1 + v)) / 6,
                  (4 - 3 * v * v * (1 + u)) / 6, u * u * u / 6}};
  }

  double Dot(const Coefficients& c) const {
    return values[0] * c[first] + values[1] * c[first + 1] +
           values[2] * c[first + 2] + values[3] * c[first + 3];
  }
};

struct PlacedSample {
  Basis basis;
  double value;
  double weight;
};

// Calls add(basis, slope, residual, weight) for each squared term of the
// objective. A term's gradient is `slope` times `basis`.
template <typename Add>
void ForEachTerm(const std::vector<PlacedSample>& placed, const Coefficients& c,
                 Add add) {
  for (const PlacedSample& sample : placed) {
    const double fitted = std::exp(sample.basis.Dot(c));
    add(sample.basis, fitted, sample.value - fitted, sample.weight);
  }
  for (int i = 0; i < kIntervals; ++i) {
    const Basis third = {i, {-1, 3, -3, 1}};
    add(third, 1, -third.Dot(c), kRoughnessWeight);
    const Basis second = {i, {1, -2, 1, 0}};
    add(second, 1, -second.Dot(c), second.Dot(c) > 0 ? kConvexityWeight : 0);
  }
}

double Objective(const std::vector<PlacedSample>& placed,
                 const Coefficients& c) {
  double sum = 0;
  ForEachTerm(placed, c,
              [&](const Basis&, double, double residual, double weight) {
                sum += weight * residual * residual;
              });
  return sum;
}

using Vector = std::array<double, kCoefficients>;
// Entry [i][d] is that of row i and column i + d of a symmetric matrix.
using BandMatrix = std::array<std::array<double, 4>, kCoefficients>;

// By elimination within the band. Nothing unless the matrix is positive
// definite.
std::optional<Vector> SolveBanded(BandMatrix& matrix, Vector x) {
  for (int i = 0; i < kCoefficients; ++i) {
    if (!(matrix[i][0] > 0)) return std::nullopt;
    for (int d = 1; d < std::min(4, kCoefficients - i); ++d) {
      const double ratio = matrix[i][d] / matrix[i][0];
      for (int e = d; e < 4; ++e) matrix[i + d][e - d] -= ratio * matrix[i][e];
      x[i + d] -= ratio * x[i];
    }
  }
  for (int i = kCoefficients - 1; i >= 0; --i) {
    for (int d = 1; d < std::min(4, kCoefficients - i); ++d)
      x[i] -= matrix[i][d] * x[i + d];
    x[i] /= matrix[i][0];
  }
  return x;
}

std::optional<Vector> GaussNewtonStep(const std::vector<PlacedSample>& placed,
                                      const Coefficients& c) {
  // Keeps the system regular where there are no samples, and is nothing beside
  // the prior's weights.
  constexpr double kRidge = 1e-4;
  BandMatrix normal;
  normal.fill({kRidge, 0, 0, 0});
  Vector gradient = {};
  ForEachTerm(
      placed, c,
      [&](const Basis& basis, double slope, double residual, double weight) {
        for (int i = 0; i < 4; ++i) {
          const double weighted = weight * slope * basis.values[i];
          gradient[basis.first + i] += weighted * residual;
          for (int j = i; j < 4; ++j)
            normal[basis.first + i][j - i] +=
                weighted * slope * basis.values[j];
        }
      });
  return SolveBanded(normal, gradient);
}

// A spline has one peak if its coefficients have. The peak is sought where it
// was put, lest a neighbour in the tail take over.
void MakeSinglePeaked(int widths_before, Coefficients& c) {
  const int centre = widths_before * kKnotsPerWidth + 1;
  const auto top = std::max_element(c.begin() + centre - kKnotsPerWidth,
                                    c.begin() + centre + kKnotsPerWidth + 1);
  for (auto at = top; at + 1 != c.end(); ++at) at[1] = std::min(at[1], at[0]);
  for (auto at = top; at != c.begin(); --at) at[-1] = std::min(at[-1], at[0]);
}

}  // namespace

ElutionProfile::ElutionProfile(double apex_seconds, double fwhm_seconds,
                               Lean lean)
    : widths_before_(lean == Lean::kTailing ? kSteepWidths : kLongWidths),
      start_(apex_seconds - widths_before_ * fwhm_seconds),
      knot_seconds_(fwhm_seconds / kKnotsPerWidth),
      coefficients_(kCoefficients) {
  for (int i = 0; i < kCoefficients; ++i) {
    const double widths =
        static_cast<double>(i - 1) / kKnotsPerWidth - widths_before_;
    coefficients_[i] = -4 * std::numbers::ln2 * widths * widths;
  }
  Scale(1 / (*this)(apex_seconds));
}

double ElutionProfile::end_seconds() const {
  return start_ + kIntervals * knot_seconds_;
}

double ElutionProfile::nominal_width_seconds() const {
  return kKnotsPerWidth * knot_seconds_;
}

double ElutionProfile::WidthSeconds() const {
  // They find each flank to about a thousandth of a width.
  constexpr int kHalvings = 12;
  const double apex = ApexSeconds(start_, end_seconds());
  const double half = (*this)(apex) / 2;
  double width = 0;
  for (double outside : {start_, end_seconds()}) {
    double inside = apex;
    for (int i = 0; i < kHalvings; ++i) {
      const double middle = (inside + outside) / 2;
      ((*this)(middle) > half ? inside : outside) = middle;
    }
    width += std::abs((inside + outside) / 2 - apex);
  }
  return width;
}

double ElutionProfile::operator()(double seconds) const {
  const std::optional<Basis> basis =
      Basis::At((seconds - start_) / knot_seconds_);
  return basis ? std::exp(basis->Dot(coefficients_)) : 0;
}

double ElutionProfile::RoughTop() const {
  return std::exp(std::ranges::max(coefficients_));
}

void ElutionProfile::Fit(const std::vector<ProfileSample>& samples,
                         int max_steps) {
  // A step that does not help at under 1% of its length is given up.
  constexpr int kMaxHalvings = 8;
  // The objective is a chi-square, to which this much is nothing.
  constexpr double kMinGain = 0.1;
  std::vector<PlacedSample> placed;
  for (const ProfileSample& sample : samples) {
    if (const auto basis =
            Basis::At((sample.seconds - start_) / knot_seconds_)) {
      placed.push_back({*basis, sample.value, sample.weight});
    }
  }
  double objective = Objective(placed, coefficients_);
  for (int i = 0; i < max_steps; ++i) {
    const std::optional<Vector> step = GaussNewtonStep(placed, coefficients_);
    if (!step) break;
    const double before = objective;
    Coefficients trial(kCoefficients);
    for (int halvings = 0; halvings < kMaxHalvings && objective == before;
         ++halvings) {
      for (int j = 0; j < kCoefficients; ++j)
        trial[j] = coefficients_[j] + std::ldexp((*step)[j], -halvings);
      if (const double value = Objective(placed, trial); value < before) {
        objective = value;
        coefficients_ = trial;
      }
    }
    if (before - objective < kMinGain) break;
  }
  MakeSinglePeaked(widths_before_, coefficients_);
}

void ElutionProfile::Scale(double factor) {
  for (double& coefficient : coefficients_) coefficient += std::log(factor);
}

ElutionProfile ElutionProfile::Shifted(double seconds) const {
  ElutionProfile shifted = *this;
  shifted.start_ += seconds;
  return shifted;
}

ElutionProfile ElutionProfile::Stretched(double factor) const {
  ElutionProfile stretched = *this;
  stretched.start_ *= factor;
  stretched.knot_seconds_ *= factor;
  return stretched;
}

double ElutionProfile::ApexSeconds(double from, double to) const {
  // That is a hundredth of a width.
  constexpr int kStepsPerKnot = 32;
  // The spline's top lies within a knot of its highest coefficient.
  const auto knot = static_cast<double>(
      std::ranges::max_element(coefficients_) - coefficients_.begin() - 1);
  double apex = std::clamp(start_ + knot * knot_seconds_, from, to);
  double top = 0;
  for (int i = -kStepsPerKnot; i <= kStepsPerKnot; ++i) {
    const double seconds = std::clamp(
        start_ + knot_seconds_ * (knot + 1.0 * i / kStepsPerKnot), from, to);
    if (const double value = (*this)(seconds); value > top) {
      top = value;
      apex = seconds;
    }
  }
  return apex;
}

double ElutionProfile::Area(double from, double to) const {
  // Twelve midpoints in a width are ample for so smooth a curve.
  constexpr int kSteps = 4 * kIntervals;
  from = std::max(from, start_);
  const double step =
      std::max(0.0, std::min(to, end_seconds()) - from) / kSteps;
  double area = 0;
  for (int i = 0; i < kSteps; ++i)
    area += step * (*this)(from + (i + 0.5) * step);
  return area;
}

}  // namespace unmix
