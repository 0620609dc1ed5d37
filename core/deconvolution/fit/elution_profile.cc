#include "core/deconvolution/fit/elution_profile.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>

namespace unmix {
namespace {

using Coefficients = std::vector<double>;

// A width is the FWHM. Three knots in each can follow a lopsided top, and more
// would outnumber the scans of many runs.
constexpr int kKnotsPerWidth = 3;
// The span around the apex. A Gaussian has vanished at three widths, and the
// two more are for a tail or a front.
constexpr int kSteepWidths = 3;
constexpr int kLongWidths = 5;
// To either side of a longer one. It bounds the work on a peak that is nearly a
// background.
constexpr int kMaxSideWidths = 60;

struct PlacedSample {
  SplineBasis basis;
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
  ForEachPriorTerm(c, add);
}

double Objective(const std::vector<PlacedSample>& placed,
                 const Coefficients& c) {
  double sum = 0;
  ForEachTerm(placed, c,
              [&](const SplineBasis&, double, double residual, double weight) {
                sum += weight * residual * residual;
              });
  return sum;
}

std::optional<Coefficients> GaussNewtonStep(
    const std::vector<PlacedSample>& placed, const Coefficients& c) {
  // Keeps the system regular where there are no samples, and is nothing beside
  // the prior's weights.
  constexpr double kRidge = 1e-4;
  SplineEquations equations(c.size(), kRidge);
  ForEachTerm(
      placed, c,
      [&](const SplineBasis& basis, double slope, double residual,
          double weight) { equations.Add(basis, slope, residual, weight); });
  if (!equations.Factorize()) return std::nullopt;
  return equations.Solve(equations.gradient());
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
    : ElutionProfile(apex_seconds, fwhm_seconds,
                     lean == Lean::kTailing ? kSteepWidths : kLongWidths,
                     lean == Lean::kTailing ? kLongWidths : kSteepWidths) {}

ElutionProfile::ElutionProfile(double apex_seconds, double fwhm_seconds,
                               int widths_before, int widths_after)
    : widths_before_(widths_before),
      start_(apex_seconds - widths_before_ * fwhm_seconds),
      knot_seconds_(fwhm_seconds / kKnotsPerWidth),
      coefficients_(kKnotsPerWidth * (widths_before + widths_after) + 3) {
  for (int i = 0; i < std::ssize(coefficients_); ++i) {
    const double widths =
        static_cast<double>(i - 1) / kKnotsPerWidth - widths_before_;
    coefficients_[i] = -4 * std::numbers::ln2 * widths * widths;
  }
  Scale(1 / (*this)(apex_seconds));
}

ElutionProfile ElutionProfile::Through(
    const std::vector<ProfileSample>& samples, double apex_seconds,
    double fwhm_seconds) {
  // Beyond the samples, for the feet to come down in.
  constexpr double kSpareWidths = 2;

  // The start already follows the samples, and the fit only smooths it.
  constexpr int kSteps = 10;
  const auto widths_to = [&](double seconds) {
    return static_cast<int>(std::clamp<double>(
        std::ceil(std::abs(seconds - apex_seconds) / fwhm_seconds +
                  kSpareWidths),
        kSteepWidths, kMaxSideWidths));
  };
  ElutionProfile profile(apex_seconds, fwhm_seconds,
                         widths_to(samples.front().seconds),
                         widths_to(samples.back().seconds));
  const auto gaussian_log = [&](double seconds) {
    return -4 * std::numbers::ln2 *
           std::pow((seconds - apex_seconds) / fwhm_seconds, 2);
  };
  for (int i = 0; i < std::ssize(profile.coefficients_); ++i) {
    const double seconds = profile.start_ + (i - 1) * profile.knot_seconds_;
    const auto after =
        std::ranges::upper_bound(samples, seconds, {}, &ProfileSample::seconds);
    if (after != samples.begin() && after != samples.end()) {
      const ProfileSample& before = after[-1];
      profile.coefficients_[i] = std::lerp(
          std::log(before.value), std::log(after->value),
          (seconds - before.seconds) / (after->seconds - before.seconds));
      continue;
    }
    // On from where a Gaussian is as low as the last sample.
    const ProfileSample& last =
        after == samples.end() ? samples.back() : samples.front();
    const double level = std::log(last.value);
    const double from =
        apex_seconds + fwhm_seconds * std::sqrt(std::max(0.0, -level) /
                                                (4 * std::numbers::ln2));
    profile.coefficients_[i] =
        level + gaussian_log(from + std::abs(seconds - last.seconds)) -
        gaussian_log(from);
  }
  profile.Fit(samples, kSteps);
  return profile;
}

double ElutionProfile::end_seconds() const {
  return start_ + intervals() * knot_seconds_;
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
  const std::optional<SplineBasis> basis = BasisAt(seconds);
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
    if (const auto basis = BasisAt(sample.seconds)) {
      placed.push_back({*basis, sample.value, sample.weight});
    }
  }
  double objective = Objective(placed, coefficients_);
  for (int i = 0; i < max_steps; ++i) {
    const std::optional<Coefficients> step =
        GaussNewtonStep(placed, coefficients_);
    if (!step) break;
    const double before = objective;
    Coefficients trial(coefficients_.size());
    for (int halvings = 0; halvings < kMaxHalvings && objective == before;
         ++halvings) {
      for (size_t j = 0; j < trial.size(); ++j)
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

void ElutionProfile::Move(std::span<const double> step) {
  for (size_t i = 0; i < step.size(); ++i) coefficients_[i] += step[i];
  MakeSinglePeaked(widths_before_, coefficients_);
  // Of the top. From a higher end, the step to zero would pass for a peak.
  constexpr double kMaxEndLevel = 1e-4;
  // Of the logarithm, from knot to knot. A level end goes on downwards.
  constexpr double kLeastFall = 0.15;
  std::vector<double>& c = coefficients_;
  const double high = std::ranges::max(c) + std::log(kMaxEndLevel);
  if (c[1] > high && widths_before_ < kMaxSideWidths) {
    const double fall = std::max(kLeastFall, c[1] - c[0]);
    for (int i = 0; i < kKnotsPerWidth; ++i)
      c.insert(c.begin(), c.front() - fall);
    start_ -= nominal_width_seconds();
    ++widths_before_;
  }
  if (c[c.size() - 2] > high &&
      intervals() < kKnotsPerWidth * (widths_before_ + kMaxSideWidths)) {
    const double fall = std::max(kLeastFall, c[c.size() - 2] - c.back());
    for (int i = 0; i < kKnotsPerWidth; ++i) c.push_back(c.back() - fall);
  }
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
  const int steps = 4 * intervals();
  from = std::max(from, start_);
  const double step = std::max(0.0, std::min(to, end_seconds()) - from) / steps;
  double area = 0;
  for (int i = 0; i < steps; ++i)
    area += step * (*this)(from + (i + 0.5) * step);
  return area;
}

}  // namespace unmix
