#include "core/ions/isotopes.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <tuple>
#include <utility>
#include <vector>

#include "core/ions/artefacts.h"
#include "core/ions/coelution.h"
#include "core/ions/envelope_fit.h"

namespace unmix {

namespace {

// A peak, and its step in an envelope.
using StepPeak = std::pair<int, const ElutionPeak*>;

class IsotopeFinder {
 public:
  IsotopeFinder(const std::vector<ElutionPeak>& peaks, const EicSeries& ms1)
      : peaks_(peaks),
        ms1_(ms1),
        by_time_(peaks),
        taken_(FindArtefacts(peaks, ms1)),
        of_others_(peaks.size()) {}

  std::vector<IonSpecies> Group() {
    std::vector<const ElutionPeak*> order = AddressesOf(peaks_);
    std::ranges::stable_sort(order, std::greater(), &ElutionPeak::height);
    std::vector<IonSpecies> all;
    for (const ElutionPeak* peak : order) {
      if (taken_[IndexOf(*peak)]) continue;
      taken_[IndexOf(*peak)] = true;
      all.push_back(Collect(*peak));
    }
    std::ranges::stable_sort(all, {}, [](const IonSpecies& species) {
      return species.monoisotopic().mz;
    });
    return all;
  }

 private:
  size_t IndexOf(const ElutionPeak& peak) const {
    return &peak - peaks_.data();
  }

  int NeutronsFrom(const ElutionPeak& from, const ElutionPeak& to,
                   int charge) const {
    return NeutronsBetween(from.mz, to.mz, charge, ms1_.tolerance.DaAt(to.mz));
  }

  // The free peaks that elute like `tallest`, where some charge has an isotope.
  std::vector<const ElutionPeak*> CoelutingWith(
      const ElutionPeak& tallest) const {
    std::vector<const ElutionPeak*> found;
    for (const int i : by_time_.Around(tallest, kMaxApartWidths)) {
      const ElutionPeak& peak = peaks_[i];
      if (taken_[i] || std::abs(peak.mz - tallest.mz) > kMaxNeutronsApart + 1)
        continue;
      int charge = 1;
      while (charge <= kMaxCharge && NeutronsFrom(tallest, peak, charge) == 0)
        ++charge;
      if (charge <= kMaxCharge &&
          Coelution(tallest, peak, ms1_).Odds(kIsotopeResponse) >=
              kLeastCoelutionOdds)
        found.push_back(&peak);
    }
    return found;
  }

  // The most that a peak at a step can be of the tallest, and be an isotope.
  static double MostAt(const EnvelopeFit& fit, int step) {
    // The error of a measured ratio, and of a formula that is only typical.
    constexpr double kOverExpected = 1.6;
    // Of the step two below. A molecule may be rich in oxygen, or have an atom
    // of sulphur that was not counted, or several beside its halogens.
    constexpr double kUnknownAtomsShare = 0.05;
    return kOverExpected * fit.ShareAt(step) +
           (step > 2 ? 2 : 1) * kUnknownAtomsShare * fit.ShareAt(step - 2);
  }

  IonSpecies Collect(const ElutionPeak& tallest) {
    // Beyond this, the tallest peak is too low for an isotope to be seen.
    constexpr double kPieceReachWidths = 1.5;
    const std::vector<const ElutionPeak*> coeluting = CoelutingWith(tallest);
    const EnvelopeFit fit = FitEnvelope(tallest, coeluting, ms1_);
    std::vector<StepPeak> members = {{fit.neutrons, &tallest}};
    std::vector<StepPeak> pieces;
    for (const int i : by_time_.Around(tallest, kPieceReachWidths)) {
      const ElutionPeak& peak = peaks_[i];
      const int apart = taken_[i] ? 0 : NeutronsFrom(tallest, peak, fit.charge);
      if (apart == 0) continue;
      const int step = fit.neutrons + apart;
      const bool coelutes = std::ranges::count(coeluting, &peak) > 0;
      const double level =
          coelutes ? tallest.height : LevelUnder(tallest, peak, ms1_);
      if (const double most = MostAt(fit, step);
          most > 0 && peak.height <= most * level + ms1_.noise.floor) {
        taken_[i] = true;
        (coelutes ? members : pieces).emplace_back(step, &peak);
      }
    }
    AddPieces(tallest, pieces, members);
    NoteHidden(tallest, fit, members);
    return SpeciesOf(fit.charge, std::move(members));
  }

  // Where two isotopes of one nominal mass blend and part again, their EICs
  // break into pieces that elute like nothing. One under the apex stands for
  // its isotope, unless that has a peak already.
  void AddPieces(const ElutionPeak& tallest,
                 const std::vector<StepPeak>& pieces,
                 std::vector<StepPeak>& members) const {
    for (const auto& piece : pieces) {
      const ElutionPeak& peak = *piece.second;
      if (piece.first != 0 &&
          std::abs(peak.apex_seconds - tallest.apex_seconds) <
              kMaxApartWidths * tallest.fwhm_seconds &&
          std::ranges::none_of(members, [&](const auto& member) {
            return std::abs(member.second->mz - peak.mz) <=
                   ms1_.tolerance.DaAt(peak.mz);
          }))
        members.push_back(piece);
    }
  }

  // A step without a peak of its own may lie under another compound's.
  void NoteHidden(const ElutionPeak& tallest, const EnvelopeFit& fit,
                  const std::vector<StepPeak>& members) {
    // A lipid with a double bond less lies 0.009 Da above the M+2, and blends
    // with it unless the resolution is high.
    constexpr double kBlendDa = 0.01;
    const double reach = ms1_.tolerance.DaAt(tallest.mz) + kBlendDa;
    for (const int i : by_time_.Around(tallest, kMaxApartWidths)) {
      const int apart = taken_[i] ? 0
                                  : NeutronsBetween(tallest.mz, peaks_[i].mz,
                                                    fit.charge, reach);
      const int step = fit.neutrons + apart;
      if (apart > 0 && std::ranges::none_of(members, [&](const auto& member) {
            return member.first == step;
          }))
        of_others_[i] += fit.ShareAt(step) * tallest.height;
    }
  }

  IonSpecies SpeciesOf(int charge, std::vector<StepPeak> members) const {
    // The tallest at the monoisotopic step comes first or, if that is too faint
    // to be seen, at the next.
    std::ranges::stable_sort(members, {}, [](const auto& member) {
      return std::tuple(member.first < 0, std::abs(member.first),
                        -member.second->height);
    });
    IonSpecies species = {charge, {}};
    for (const auto& [step, peak] : members) species.isotopes.push_back(*peak);
    std::ranges::stable_sort(species.isotopes.begin() + 1,
                             species.isotopes.end(), {}, &ElutionPeak::mz);
    // A peak was left for another compound only if at least this much is its.
    constexpr double kLeastOwnShare = 0.3;
    const ElutionPeak& first = *members.front().second;
    species.own_share =
        std::max(kLeastOwnShare, 1 - of_others_[IndexOf(first)] / first.height);
    return species;
  }

  // Weak isotopes lose their flanks under the floor, and detectors are not
  // quite linear.
  static constexpr Response kIsotopeResponse = {1, 0.25};

  const std::vector<ElutionPeak>& peaks_;
  const EicSeries& ms1_;
  PeaksByTime by_time_;
  // Whether a peak is in a species, or is an artefact.
  std::vector<bool> taken_;
  // What the isotopes of taller ions add to a peak's height.
  std::vector<double> of_others_;
};

}  // namespace

int IonSpecies::NeutronsOf(const ElutionPeak& peak) const {
  return static_cast<int>(std::lround(charge * (peak.mz - monoisotopic().mz)));
}

const ElutionPeak& IonSpecies::tallest() const {
  return *std::ranges::max_element(isotopes, {}, &ElutionPeak::height);
}

std::vector<IonSpecies> GroupIsotopes(const std::vector<ElutionPeak>& peaks,
                                      const EicSeries& ms1) {
  return IsotopeFinder(peaks, ms1).Group();
}

}  // namespace unmix
