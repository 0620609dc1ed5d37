#include "core/ions/isotopes.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/ions/coelution.h"

namespace unmix {
namespace {

// The mass that one heavier isotope adds. Instruments blend the isotopes of one
// nominal mass, so each step is a range.
struct IsotopeStep {
  double low_da;
  double high_da;
  // The most that the heavier peak can be of the lighter, at a mass of 100 Da,
  // and whether that limit grows with the mass.
  double max_ratio;
  bool grows;
};

// From 15N to 2H, around 13C. Pure carbon would give a ratio of 0.09.
constexpr IsotopeStep kOneNeutron = {0.997035, 1.006277, 0.13, true};
// From 34S to 81Br, around 37Cl. Three bromines give a ratio of 2.9.
constexpr IsotopeStep kHeavyElement = {1.995796, 1.997953, 3.5, false};
// From 18O to two 13C.
constexpr IsotopeStep kTwoNeutrons = {2.004245, 2.006710, 0.02, true};

class IsotopeFinder {
 public:
  IsotopeFinder(const std::vector<ElutionPeak>& peaks, const EicSeries& ms1)
      : peaks_(peaks), ms1_(ms1), taken_(peaks.size()) {}

  std::vector<IonSpecies> Group() {
    for (const ElutionPeak& peak : peaks_) {
      TakeSideLobes(peak);
      TakeRinging(peak);
    }
    std::vector<IonSpecies> species;
    for (size_t i = 0; i < peaks_.size(); ++i) {
      if (!taken_[i]) species.push_back(Collect(peaks_[i]));
    }
    return species;
  }

 private:
  // The indices of the peaks from `low_mz` to `high_mz`.
  std::pair<size_t, size_t> Between(double low_mz, double high_mz) const {
    return {std::ranges::lower_bound(peaks_, low_mz, {}, &ElutionPeak::mz) -
                peaks_.begin(),
            std::ranges::upper_bound(peaks_, high_mz, {}, &ElutionPeak::mz) -
                peaks_.begin()};
  }

  // A time-of-flight detector rings after a very strong ion, which gives a
  // train of peaks up to the next isotope.
  void TakeRinging(const ElutionPeak& peak) {
    // Weaker ions are far from overloading the detector.
    constexpr double kMinOverFloor = 500;
    // From beyond the ion's own peak to short of its next isotope.
    constexpr double kNearestDa = 0.04;
    constexpr double kReachDa = 0.9;
    // One or two such peaks may be other compounds.
    constexpr size_t kMinTrain = 3;
    // Of the ion's height. The isotopes of a multiply charged ion are stronger.
    constexpr double kMaxShare = 0.1;
    constexpr double kMaxSharePerMz = 0.0004;
    // Ringing follows the ion at once, so only noise parts their apexes.
    constexpr double kMaxApartWidths = 0.25;
    if (peak.height < kMinOverFloor * ms1_.noise.floor) return;
    const double max_height =
        std::min(kMaxShare, kMaxSharePerMz * peak.mz) * peak.height;
    std::vector<size_t> train;
    for (auto [i, end] = Between(peak.mz + kNearestDa, peak.mz + kReachDa);
         i < end; ++i) {
      if (peaks_[i].height < max_height &&
          std::abs(peaks_[i].apex_seconds - peak.apex_seconds) <
              kMaxApartWidths * peak.fwhm_seconds)
        train.push_back(i);
    }
    if (train.size() < kMinTrain) return;
    for (const size_t i : train) taken_[i] = true;
  }

  // The intensity of the EIC of `peak` when `other` is at its apex, or 0 if
  // that is outside the peak.
  double LevelUnder(const ElutionPeak& peak, const ElutionPeak& other) const {
    const int scan =
        ms1_.scans.ScansBetween(other.apex_seconds, other.apex_seconds).first;
    return scan >= peak.first_scan && scan < peak.end_scan
               ? ms1_.eics[peak.eic].At(scan).intensity
               : 0;
  }

  // Fourier-transform analysers put faint copies of a strong peak beside it,
  // the fainter the farther. They exist only near its apex.
  void TakeSideLobes(const ElutionPeak& peak) {
    // Two steps stand in for that fall, in shares of the peak's height. Higher
    // or wider ones would take more real ions with them.
    constexpr double kNearPpm = 100;
    constexpr double kNearShare = 0.02;
    constexpr double kFarPpm = 400;
    constexpr double kFarShare = 0.008;
    const double reach = PpmToDa(kFarPpm, peak.mz);
    for (auto [i, end] = Between(peak.mz - reach, peak.mz + reach); i < end;
         ++i) {
      const bool is_near =
          std::abs(peaks_[i].mz - peak.mz) < PpmToDa(kNearPpm, peak.mz);
      if (peaks_[i].height < (is_near ? kNearShare : kFarShare) * peak.height &&
          LevelUnder(peak, peaks_[i]) > peak.height / 2)
        taken_[i] = true;
    }
  }

  // Where two isotopes of one nominal mass blend and part again, their EICs
  // break into pieces that elute like nothing. One under the apex stands for
  // its isotope, unless that has a peak already.
  void TakePieces(const ElutionPeak& peak, const IsotopeStep& step,
                  IonSpecies& species) {
    for (auto [i, end] = StepFrom(peak, step, species.charge); i < end; ++i) {
      const ElutionPeak& piece = peaks_[i];
      if (taken_[i] || piece.height > MaxRatio(peak, step, species.charge) *
                                          LevelUnder(peak, piece))
        continue;
      taken_[i] = true;
      if (std::abs(piece.apex_seconds - peak.apex_seconds) <
              peak.fwhm_seconds / 2 &&
          std::ranges::none_of(species.isotopes, [&](const ElutionPeak& other) {
            return std::abs(other.mz - piece.mz) <=
                   ms1_.tolerance.DaAt(piece.mz);
          }))
        species.isotopes.push_back(piece);
    }
  }

  static double MaxRatio(const ElutionPeak& peak, const IsotopeStep& step,
                         int charge) {
    return step.max_ratio * (step.grows ? charge * peak.mz / 100 : 1);
  }

  std::pair<size_t, size_t> StepFrom(const ElutionPeak& peak,
                                     const IsotopeStep& step,
                                     int charge) const {
    const double low_da = step.low_da / charge;
    const double high_da = step.high_da / charge;
    const double tolerance =
        std::min(ms1_.tolerance.DaAt(peak.mz + high_da), low_da / 2);
    return Between(peak.mz + low_da - tolerance, peak.mz + high_da + tolerance);
  }

  std::vector<size_t> Isotopes(const ElutionPeak& peak, const IsotopeStep& step,
                               int charge) const {
    const double max_height = peak.height * MaxRatio(peak, step, charge);
    std::vector<size_t> found;
    for (auto [i, end] = StepFrom(peak, step, charge); i < end; ++i) {
      // Saturation makes the lighter peak look too small. A wider allowance
      // would let other compounds pass for its isotopes.
      constexpr double kSaturatedSlack = 3;
      const double slack =
          LooksSaturated(peak, peaks_[i], ms1_.noise) ? kSaturatedSlack : 1;
      if (!taken_[i] && peaks_[i].height <= slack * max_height &&
          CompareElution(peak, peaks_[i], ms1_) != Coelution::kUnlike)
        found.push_back(i);
    }
    return found;
  }

  int ChargeOf(const ElutionPeak& peak) const {
    for (const int charge : {3, 2}) {
      // At unit resolution, its isotopes would be one peak.
      if (2 * charge * ms1_.tolerance.DaAt(peak.mz) > 1) continue;
      // An organic ion of this mass must have a sizeable 13C peak. This is that
      // of one whose mass is about a fifth carbon.
      constexpr double kMinSharePerDa = 0.0002;
      const double min_height = kMinSharePerDa * charge * peak.mz * peak.height;
      for (const size_t i : Isotopes(peak, kOneNeutron, charge)) {
        if (peaks_[i].height >= min_height) return charge;
      }
    }
    return 1;
  }

  IonSpecies Collect(const ElutionPeak& monoisotopic) {
    IonSpecies species = {ChargeOf(monoisotopic), {monoisotopic}};
    for (size_t next = 0; next < species.isotopes.size(); ++next) {
      for (const IsotopeStep& step :
           {kOneNeutron, kHeavyElement, kTwoNeutrons}) {
        for (const size_t i :
             Isotopes(species.isotopes[next], step, species.charge)) {
          taken_[i] = true;
          species.isotopes.push_back(peaks_[i]);
        }
      }
    }
    for (size_t next = 0; next < species.isotopes.size(); ++next) {
      const ElutionPeak isotope = species.isotopes[next];
      for (const IsotopeStep& step : {kOneNeutron, kTwoNeutrons})
        TakePieces(isotope, step, species);
    }
    return species;
  }

  const std::vector<ElutionPeak>& peaks_;
  const EicSeries& ms1_;
  // Whether a peak is another's isotope or side lobe.
  std::vector<bool> taken_;
};

}  // namespace

int IonSpecies::NeutronsOf(const ElutionPeak& peak) const {
  return static_cast<int>(std::lround(charge * (peak.mz - monoisotopic().mz)));
}

std::vector<IonSpecies> GroupIsotopes(const std::vector<ElutionPeak>& peaks,
                                      const EicSeries& ms1) {
  return IsotopeFinder(peaks, ms1).Group();
}

}  // namespace unmix
