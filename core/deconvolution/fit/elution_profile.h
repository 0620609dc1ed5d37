// The chromatographic peak shape that all ions of a compound share.

#ifndef UNMIX_CORE_DECONVOLUTION_FIT_ELUTION_PROFILE_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_ELUTION_PROFILE_H_

#include <optional>
#include <span>
#include <vector>
#include "core/deconvolution/fit/spline.h"

namespace unmix {

// What the data say of a profile at one moment.
struct ProfileSample {
  double seconds = 0;
  double value = 0;
  // The inverse variance of `value`.
  double weight = 0;
};

// A smooth curve over time with a single peak, and zero outside its span.
//
// It is the exponential of a cubic spline. That keeps it positive and accurate
// over orders of magnitude, and lets scans taken at different moments share it.
// Fitting penalises the spline's third differences, which vanish for Gaussian
// flanks and for exponential tails alike. So a weak peak stays near a Gaussian,
// and a strong one can tail, front or be flat.
class ElutionProfile {
 public:
  enum class Lean { kTailing, kFronting };

  // A Gaussian of height 1. Its span leaves more room on the side of `lean`.
  ElutionProfile(double apex_seconds, double fwhm_seconds,
                 Lean lean = Lean::kTailing);

  ElutionProfile() : ElutionProfile(0, 1) {}

  // For a peak that no Gaussian is near, such as an overloaded one. It spans
  // and follows `samples`, which are above zero and in order of time, and falls
  // as a Gaussian beyond them. `fwhm_seconds` is twice the half width of its
  // steeper side.
  static ElutionProfile Through(const std::vector<ProfileSample>& samples,
                                double apex_seconds, double fwhm_seconds);

  double start_seconds() const { return start_; }
  double end_seconds() const;
  // The width at half height that it was made for.
  double nominal_width_seconds() const;

  double operator()(double seconds) const;

  // Its highest value, or up to a tenth more. It is quick.
  double RoughTop() const;

  // Moves the curve towards the weighted least-squares fit of `samples`.
  void Fit(const std::vector<ProfileSample>& samples, int max_steps);

  // For a fit of several profiles at once: the spline of its logarithm, and a
  // step of those coefficients, after which it has one peak again, and a
  // longer span if it has not come down by an end.
  const std::vector<double>& coefficients() const { return coefficients_; }
  std::optional<SplineBasis> BasisAt(double seconds) const {
    return SplineBasis::At((seconds - start_) / knot_seconds_, intervals());
  }
  void Move(std::span<const double> step);

  void Scale(double factor);

  // The same curve, so much later.
  ElutionProfile Shifted(double seconds) const;

  // The same curve, so many times as wide about the time 0.
  ElutionProfile Stretched(double factor) const;

  // The moment of the highest value, and the integral, within [from, to].
  double ApexSeconds(double from, double to) const;
  double Area(double from, double to) const;

  // The width at half height.
  double WidthSeconds() const;

  // For the outputs of a study's tasks.
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(widths_before_, start_, knot_seconds_, coefficients_);
  }

 private:
  // A Gaussian of height 1.
  ElutionProfile(double apex_seconds, double fwhm_seconds, int widths_before,
                 int widths_after);

  int intervals() const { return static_cast<int>(coefficients_.size()) - 3; }

  // From the start of the span to where the apex was put.
  int widths_before_;
  double start_;
  double knot_seconds_;
  std::vector<double> coefficients_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_ELUTION_PROFILE_H_
