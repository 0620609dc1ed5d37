#include "core/formulas/subformulas.h"

#include <algorithm>
#include <cmath>

#include "core/chem/mass_prior.h"
#include "core/formulas/decomposition.h"

namespace unmix {
namespace {

// The chance that a fragment with `share` of the mass keeps `kept` of `count`
// atoms. They tend to stay or go together, so it is a beta-binomial.
double ChanceOfKeeping(int kept, int count, double share) {
  // Atoms would be independent at infinity, and all alike at 0.
  constexpr double kConcentration = 5;
  const double stay = kConcentration * share;
  const double go = kConcentration * (1 - share);
  double chance = 1;
  for (int i = 0; i < count; ++i) {
    chance *= (i < kept ? (stay + i) * (count - i) / (i + 1) : go + i - kept) /
              (kConcentration + i);
  }
  return chance;
}

}  // namespace

FragmentMass::FragmentMass(double measured_mz, Polarity polarity,
                           const MassError& error)
    : mz(measured_mz),
      sigma_da(error.SigmaDa(measured_mz)),
      reach_da(error.ReachDa(measured_mz)) {
  const int charge = polarity == Polarity::kNegative ? -1 : 1;
  electron_da = charge * kElectronMassDa;
  mass = error.Corrected(mz) + electron_da;
  background =
      FormulaDensity(error.Corrected(mz) - charge * kProtonMass, sigma_da);
}

Subformulas::Subformulas(const Formula& precursor)
    : precursor_(precursor),
      mass_(precursor.MonoisotopicMass()),
      half_rings_(precursor.HalfRings()),
      choices_{{Formula(), 0, Formula().HalfRings()}} {
  // Bounds the work on a library's formula of very many kinds of atom.
  constexpr size_t kMaxChoices = 20'000;
  for (size_t element = kNitrogen; element < kElements.size(); ++element) {
    const size_t without = choices_.size();
    for (size_t i = 0; i < without * precursor.CountOf(element) &&
                       choices_.size() < kMaxChoices;
         ++i) {
      Heteroatoms more = choices_[i];
      more.atoms.SetCount(element, more.atoms.CountOf(element) + 1);
      more.mass += kElements[element].mass;
      more.half_rings += kElements[element].valence - 2;
      choices_.push_back(more);
    }
  }
}

double Subformulas::ChanceOf(const Formula& part, int half_rings,
                             double mass) const {
  // Collisions mostly give even-electron ions. A nominal mass is that for half
  // of the choices of atoms, so the two shares sum to 2.
  constexpr double kEvenElectronShare = 1.6;
  // In rings and double bonds. A fragment has its share of the precursor's, and
  // gains some where bonds break.
  constexpr double kGainedRings = 0.7;
  constexpr double kRingsSigma = 2.5;
  // Even the loss of H2 may take a heteroatom's place.
  constexpr double kMostShare = 0.93;
  const double share = std::min(mass / mass_, kMostShare);
  const double z =
      ((half_rings - share * half_rings_) / 2 - kGainedRings) / kRingsSigma;
  double chance =
      std::exp(-z * z / 2) *
      (half_rings % 2 != 0 ? kEvenElectronShare : 2 - kEvenElectronShare);
  for (size_t element = kNitrogen; element < kElements.size(); ++element)
    chance *= ChanceOfKeeping(part.CountOf(element),
                              precursor_.CountOf(element), share);
  return chance;
}

std::optional<Subformula> Subformulas::Explain(
    const FragmentMass& fragment) const {
  // The odds of a peak in a deconvolved spectrum to be a plain fragment of its
  // precursor.
  constexpr double kOwnOdds = 5;
  // A protonated, saturated molecule has -1, and each water that stays with it
  // 2 less. The same holds for what is lost.
  constexpr int kLeastHalfRings = -3;
  constexpr int kLeastHalfRingsOfLoss = -8;
  std::optional<Subformula> best;
  for (const Heteroatoms& choice : choices_) {
    const auto found =
        AsCarbonAndHydrogen(fragment.mass - choice.mass, fragment.reach_da);
    if (!found || found->carbon > precursor_.CountOf(kCarbon) ||
        found->hydrogen > precursor_.CountOf(kHydrogen))
      continue;
    const int half_rings =
        choice.half_rings + 2 * found->carbon - found->hydrogen;
    if (half_rings < kLeastHalfRings ||
        half_rings_ - half_rings + 2 < kLeastHalfRingsOfLoss)
      continue;
    Formula part = choice.atoms;
    part.SetCount(kCarbon, found->carbon);
    part.SetCount(kHydrogen, found->hydrogen);
    const double odds =
        kOwnOdds * ChanceOf(part, half_rings, fragment.mass) *
        HeavyTailedDensity(found->error_da / fragment.sigma_da) /
        (fragment.sigma_da * fragment.background);
    if (best && odds <= best->odds) continue;
    // The offset is part of the error that is reported.
    const double calculated =
        fragment.mass - found->error_da - fragment.electron_da;
    best = {part, 1e6 * (fragment.mz / calculated - 1), odds};
  }
  return best;
}

}  // namespace unmix
