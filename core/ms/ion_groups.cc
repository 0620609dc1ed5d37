#include "core/ms/ion_groups.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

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

// Beyond twice the noise. Detectors distort strong and weak peaks differently.
constexpr double kMaxMisfitShare = 0.03;

enum class Main { kLighter, kHeavier, kStronger };

struct AdductStep {
  double da;
  // Which of the two ions is the protonated or deprotonated molecule.
  Main main;
};

constexpr std::array<AdductStep, 7> kAdductSteps = {{
    {21.981944, Main::kLighter},   // Na for H
    {37.955882, Main::kLighter},   // K for H
    {17.026549, Main::kStronger},  // NH3, gained or lost
    {18.010565, Main::kHeavier},   // H2O lost
    {35.976678, Main::kLighter},   // HCl
    {46.005479, Main::kStronger},  // formic acid, gained or lost
    {60.021129, Main::kStronger},  // acetic acid, gained or lost
}};

class Grouper {
 public:
  Grouper(const std::vector<ElutionPeak>& peaks, const TracedSeries& ms1,
          double tolerance_ppm)
      : peaks_(peaks),
        ms1_(ms1),
        tolerance_ppm_(tolerance_ppm),
        taken_(peaks.size()),
        species_of_(peaks.size()) {}

  std::vector<IonGroup> Group() {
    for (const ElutionPeak& peak : peaks_) TakeSideLobes(peak);
    for (size_t i = 0; i < peaks_.size(); ++i) {
      if (!taken_[i]) species_of_[i] = CollectIsotopes(i);
    }
    const std::vector<size_t> roots = LinkAdducts();
    std::vector<IonGroup> groups(peaks_.size());
    for (size_t i = 0; i < peaks_.size(); ++i) {
      if (!species_of_[i]) continue;
      std::vector<IonSpecies>& species = groups[roots[i]].species;
      species.insert(roots[i] == i ? species.begin() : species.end(),
                     *std::move(species_of_[i]));
    }
    std::erase_if(groups,
                  [](const IonGroup& group) { return group.species.empty(); });
    std::ranges::stable_sort(groups, {}, [](const IonGroup& group) {
      return group.main_peak().apex_seconds;
    });
    return groups;
  }

 private:
  double AboveBaseline(const ElutionPeak& peak, int scan) const {
    return std::max(0.0,
                    ms1_.traces[peak.trace].At(scan).intensity - peak.baseline);
  }

  bool EluteAlike(const ElutionPeak& a, const ElutionPeak& b) const {
    const ElutionPeak& strong = a.height > b.height ? a : b;
    const ElutionPeak& weak = a.height > b.height ? b : a;
    if (std::abs(a.apex_seconds - b.apex_seconds) > strong.fwhm_seconds / 2)
      return false;
    double ss = 0;
    double sw = 0;
    double ww = 0;
    double variance = 0;
    for (int scan = std::max(a.first_scan, b.first_scan);
         scan < std::min(a.end_scan, b.end_scan); ++scan) {
      const double s = AboveBaseline(strong, scan);
      const double w = AboveBaseline(weak, scan);
      if (s < strong.height / 10 && w < weak.height / 10) continue;
      ss += s * s;
      sw += s * w;
      ww += w * w;
      variance += ms1_.noise.Variance(w + weak.baseline);
    }
    if (ss == 0 || ww == 0) return false;
    // What is left of the weak peak after fitting the strong one's shape to it.
    const double misfit = ww - sw * sw / ss;
    return misfit <= kMaxMisfitShare * ww + 4 * variance;
  }

  // The indices of the peaks from `low_mz` to `high_mz`.
  std::pair<size_t, size_t> Between(double low_mz, double high_mz) const {
    return {std::ranges::lower_bound(peaks_, low_mz, {}, &ElutionPeak::mz) -
                peaks_.begin(),
            std::ranges::upper_bound(peaks_, high_mz, {}, &ElutionPeak::mz) -
                peaks_.begin()};
  }

  // Fourier-transform analysers and ringing detectors put faint copies of a
  // strong peak beside it. They exist only near its apex, so are narrower.
  void TakeSideLobes(const ElutionPeak& peak) {
    constexpr double kReachPpm = 100;
    constexpr double kMaxShare = 0.02;
    const double reach = PpmToDa(kReachPpm, peak.mz);
    for (auto [i, end] = Between(peak.mz - reach, peak.mz + reach); i < end;
         ++i) {
      if (peaks_[i].height < kMaxShare * peak.height &&
          std::abs(peaks_[i].apex_seconds - peak.apex_seconds) <
              peak.fwhm_seconds / 3) {
        taken_[i] = true;
      }
    }
  }

  // The indices of the peaks that elute like `peak` and lie `low_da` to
  // `high_da` above it.
  std::vector<size_t> Partners(const ElutionPeak& peak, double low_da,
                               double high_da) const {
    const double tolerance =
        std::min(PpmToDa(tolerance_ppm_, peak.mz + high_da), low_da / 2);
    std::vector<size_t> partners;
    for (auto [i, end] = Between(peak.mz + low_da - tolerance,
                                 peak.mz + high_da + tolerance);
         i < end; ++i) {
      if (EluteAlike(peak, peaks_[i])) partners.push_back(i);
    }
    return partners;
  }

  std::vector<size_t> Isotopes(const ElutionPeak& peak, const IsotopeStep& step,
                               int charge) const {
    const double max_ratio =
        step.max_ratio * (step.grows ? charge * peak.mz / 100 : 1);
    std::vector<size_t> found =
        Partners(peak, step.low_da / charge, step.high_da / charge);
    std::erase_if(found, [&](size_t i) {
      return taken_[i] || peaks_[i].height > max_ratio * peak.height;
    });
    return found;
  }

  int ChargeOf(const ElutionPeak& peak) const {
    for (const int charge : {3, 2}) {
      // An organic ion of this mass must have a sizeable 13C peak.
      const double min_height = 0.0002 * charge * peak.mz * peak.height;
      for (const size_t i : Isotopes(peak, kOneNeutron, charge)) {
        if (peaks_[i].height >= min_height) return charge;
      }
    }
    return 1;
  }

  IonSpecies CollectIsotopes(size_t monoisotopic) {
    IonSpecies species = {ChargeOf(peaks_[monoisotopic]),
                          {peaks_[monoisotopic]}};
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
    return species;
  }

  // For each monoisotopic peak, the index of its group's main one.
  std::vector<size_t> LinkAdducts() const {
    std::vector<size_t> parents(peaks_.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto root_of = [&](size_t i) {
      while (parents[i] != i) i = parents[i];
      return i;
    };
    const auto is_single = [&](size_t i) {
      return species_of_[i] && species_of_[i]->charge == 1;
    };
    for (const AdductStep& step : kAdductSteps) {
      for (size_t light = 0; light < peaks_.size(); ++light) {
        if (!is_single(light)) continue;
        for (const size_t heavy : Partners(peaks_[light], step.da, step.da)) {
          if (!is_single(heavy)) continue;
          const bool light_is_main =
              step.main == Main::kStronger
                  ? peaks_[light].height >= peaks_[heavy].height
                  : step.main == Main::kLighter;
          parents[root_of(light_is_main ? heavy : light)] =
              root_of(light_is_main ? light : heavy);
        }
      }
    }
    for (size_t i = 0; i < parents.size(); ++i) parents[i] = root_of(i);
    return parents;
  }

  const std::vector<ElutionPeak>& peaks_;
  const TracedSeries& ms1_;
  double tolerance_ppm_;
  // Whether a peak is another's isotope or side lobe.
  std::vector<bool> taken_;
  // Set for the monoisotopic peaks.
  std::vector<std::optional<IonSpecies>> species_of_;
};

}  // namespace

std::vector<IonGroup> GroupIons(const std::vector<ElutionPeak>& peaks,
                                const TracedSeries& ms1, double tolerance_ppm) {
  return Grouper(peaks, ms1, tolerance_ppm).Group();
}

}  // namespace unmix
