#include "core/annotation/mass_search.h"

#include <algorithm>
#include <cmath>

#include <utility>

#include "core/annotation/error_score.h"
#include "core/chem/adducts.h"

namespace unmix {
namespace {

// False if the record elutes elsewhere.
bool CompareTimes(const FullScanQuery& query, Match& match) {
  if (!query.rt_tolerance_seconds || !match.record->rt_seconds) return true;
  match.rt_error_seconds = query.seconds - *match.record->rt_seconds;
  return std::abs(*match.rt_error_seconds) <= *query.rt_tolerance_seconds;
}

}  // namespace

MassIndex::MassIndex(std::span<const Library* const> libraries,
                     Polarity polarity)
    : polarity_(polarity) {
  const Adduct& molecule = CommonAdducts(polarity).front();
  for (const Library* library : libraries) {
    for (const LibraryRecord& record : library->records()) {
      if (record.certainty == 0) continue;
      const std::optional<Formula> formula = Formula::Parse(record.formula);
      const std::optional<Adduct> adduct =
          Adduct::Parse(record.adduct, record.polarity);
      // A salt's ion has its charge already.
      const bool is_neutral = !adduct || !adduct->is_bare();
      if (formula && is_neutral)
        entries_.push_back({molecule.MzOf(formula->MonoisotopicMass()), library,
                            &record, true});
      // The formula's mass is the more exact.
      if (record.precursor_mz && !AreOpposite(polarity, record.polarity) &&
          !(formula && (!adduct || adduct->IsSameAs(molecule))))
        entries_.push_back({formula ? adduct->MzOf(formula->MonoisotopicMass())
                                    : *record.precursor_mz,
                            library, &record, false});
    }
  }
  std::ranges::stable_sort(entries_, {}, &Entry::mz);
}

std::vector<Match> MassIndex::Search(double mz, int charge, bool is_molecule,
                                     const IsotopePattern& isotopes,
                                     double tolerance_ppm,
                                     const FullScanQuery& query) const {
  // The share of its score that a match keeps with nothing known of its
  // isotopes. At the edge of the tolerance it then still passes the default
  // minimum score of 0.7.
  constexpr double kWithoutIsotopes = 0.9;
  const Adduct& molecule = CommonAdducts(polarity_).front();
  const double reach = PpmToDa(tolerance_ppm, mz);
  std::vector<Match> matches;
  for (auto at = std::ranges::lower_bound(entries_, mz - reach, {}, &Entry::mz);
       at != entries_.end() && at->mz <= mz + reach; ++at) {
    Match match;
    match.library = at->library;
    match.record = at->record;
    match.evidence = Evidence::kAccurateMass;
    if (at->from_formula) match.other_adduct = molecule.name;
    const Adduct adduct =
        Adduct::Parse(match.adduct(), polarity_).value_or(molecule);
    if (std::abs(adduct.charge) != charge ||
        (is_molecule && !adduct.IsSameAs(molecule) && !adduct.is_bare()) ||
        !CompareTimes(query, match))
      continue;
    match.precursor_error_ppm = 1e6 * (mz / at->mz - 1);
    match.isotope_score =
        IsotopeScore(isotopes, at->record->formula, match.adduct(), polarity_);
    match.score = ShareKeptAt(match.precursor_error_ppm / tolerance_ppm) *
                  match.isotope_score.value_or(kWithoutIsotopes);
    matches.push_back(match);
  }
  return BestOfEachCompound(std::move(matches), query.min_score);
}

}  // namespace unmix
