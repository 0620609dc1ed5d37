#include "core/annotation/match.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "absl/strings/match.h"
#include "core/chem/adducts.h"

namespace unmix {

std::optional<std::array<double, 2>> ExpectedIsotopeRatios(
    absl::string_view molecule, absl::string_view adduct, Polarity polarity) {
  std::optional<Formula> formula = Formula::Parse(molecule);
  if (!formula) return std::nullopt;
  if (const auto ion = Adduct::Parse(adduct, polarity))
    formula = ion->IonOf(*formula);
  return formula->IsotopeRatios();
}

std::optional<double> IsotopeScore(const IsotopePattern& measured,
                                   absl::string_view molecule,
                                   absl::string_view adduct,
                                   Polarity polarity) {
  // A share of the monoisotopic peak, about the M+1 of nine carbons. It keeps
  // the noise of faint isotopes from counting for much.
  constexpr double kSlackShare = 0.1;
  // Noise can take an isotope that is just over the detection limit under it.
  constexpr int kSurelySeenOverLimit = 2;
  const auto ratios = ExpectedIsotopeRatios(molecule, adduct, polarity);
  if (!ratios) return std::nullopt;
  const std::array<double, 2>& expected = *ratios;
  double misfit = 0;
  double total = 0;
  for (size_t i = 0; i < expected.size(); ++i) {
    const double ratio = measured.ratios[i];
    if (ratio == 0 &&
        expected[i] < kSurelySeenOverLimit * measured.detection_limit)
      continue;
    misfit += std::abs(ratio - expected[i]);
    total += ratio + std::abs(expected[i]);
  }
  if (total == 0) return std::nullopt;
  return 1 - misfit / (total + kSlackShare);
}

bool AreOfOneCompound(const LibraryRecord& a, const LibraryRecord& b) {
  // The first block of an InChIKey, which leaves out the stereochemistry.
  constexpr size_t kSkeletonLength = 14;
  if (a.inchikey.size() >= kSkeletonLength &&
      b.inchikey.size() >= kSkeletonLength)
    return a.inchikey.compare(0, kSkeletonLength, b.inchikey, 0,
                              kSkeletonLength) == 0;
  return absl::EqualsIgnoreCase(a.name, b.name);
}

std::vector<Match> BestOfEachCompound(std::vector<Match> matches,
                                      double min_score) {
  std::ranges::stable_sort(matches, std::greater(), &Match::score);
  std::vector<Match> best;
  for (const Match& match : matches) {
    if (match.score >= min_score &&
        std::ranges::none_of(best, [&](const Match& other) {
          return AreOfOneCompound(*other.record, *match.record);
        }))
      best.push_back(match);
  }
  return best;
}

bool AreIsomers(const LibraryRecord& a, const LibraryRecord& b) {
  // Allows for libraries that round to three decimals. Few other formulas lie
  // as near.
  constexpr double kSamePrecursorDa = 0.001;
  // Two records of one compound seldom agree better.
  constexpr double kSameSpectrumCosine = 0.95;
  if (!a.formula.empty() && a.formula == b.formula) return true;
  if (!a.precursor_mz && !b.precursor_mz)
    return (a.formula.empty() || b.formula.empty()) &&
           CosineOfWholeSpectra(a.peaks, b.peaks) >= kSameSpectrumCosine;
  if (!a.precursor_mz || !b.precursor_mz ||
      std::abs(*a.precursor_mz - *b.precursor_mz) >= kSamePrecursorDa)
    return false;
  const std::optional<Formula> first = Formula::Parse(a.formula);
  const std::optional<Formula> second = Formula::Parse(b.formula);
  return !first || !second || first == second;
}

}  // namespace unmix
