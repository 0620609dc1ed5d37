// Exact mass as evidence. Few masses are those of a likely formula, so a peak's
// m/z tells a fragment from noise, and its distance from a precursor tells
// whose fragment it can be.

#ifndef UNMIX_CORE_CHEM_MASS_PRIOR_H_
#define UNMIX_CORE_CHEM_MASS_PRIOR_H_

#include <optional>

#include "core/chem/spectrum.h"

namespace unmix {

// How much more often the parts of organic molecules have a mass within about
// `sigma_da` of `mass` than they would if masses were spread evenly. Never
// under a tenth, for the formulas that it does not know, and 1 beyond 500 Da.
double FormulaDensity(double mass, double sigma_da);

// How measured masses differ from those of formulas.
struct MassAccuracy {
  double offset_ppm = 0;
  double sigma_ppm = 0;
};

// A lesser offset is within every tolerance, and within the error of its
// estimate.
inline constexpr double kLeastOffsetPpm = 6;

// The accuracy under which the strongest of `ions` look most like formulas.
// Nothing if they are few or look like none, as at unit resolution.
std::optional<MassAccuracy> FitMassAccuracy(Spectrum ions, Polarity polarity);

// FormulaDensity() for the measured masses of one run. Without an accuracy of
// the fragments it knows nothing, and holds all masses equally likely.
class MassPrior {
 public:
  MassPrior() = default;
  MassPrior(Polarity polarity, std::optional<MassAccuracy> precursors,
            std::optional<MassAccuracy> fragments);

  // What the prior makes of a measured m/z.
  struct Fragment {
    double mz = 0;
    double sigma_da = 0;
    double density = 1;
    // Of the range of masses that cannot be told from it.
    double width_da = 0;

    // The share of the fragments of its nominal mass that fall in that range.
    double share() const { return density * width_da; }
  };

  // `noise_ppm` is the error that the scatter of its centroids adds.
  Fragment Judge(double mz, double noise_ppm) const;

  // By what factor a singly charged precursor is likelier than just any to give
  // `fragment`, for what it would have to lose.
  double OfLoss(double precursor_mz, const Fragment& fragment) const;

  // For the outputs of a study's tasks.
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(informative_, charge_mass_, precursors_, fragments_);
  }

 private:
  bool informative_ = false;
  double charge_mass_ = 0;
  MassAccuracy precursors_;
  MassAccuracy fragments_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_CHEM_MASS_PRIOR_H_
