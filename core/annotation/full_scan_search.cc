#include "core/annotation/full_scan_search.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>
#include <utility>

#include "core/chem/adducts.h"
#include "core/chem/nominal_mass.h"

namespace unmix {
namespace {

// Far above any electron-impact ion. It bounds the index, which has a list for
// each nominal mass.
constexpr double kMaxIndexedMz = 1e5;

// False if the record elutes elsewhere.
bool CompareTimes(const FullScanQuery& query, Match& match) {
  if (!query.rt_tolerance_seconds || !match.record->rt_seconds) return true;
  match.rt_error_seconds = query.seconds - *match.record->rt_seconds;
  return std::abs(*match.rt_error_seconds) <= *query.rt_tolerance_seconds;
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

// Heavy ions are the rarer, and so say more. The result has norm 1.
Spectrum WeighByMass(Spectrum peaks) {
  double squares = 0;
  for (const Peak& peak : peaks) squares += peak.mz * peak.intensity;
  for (Peak& peak : peaks)
    peak.intensity = std::sqrt(peak.mz * peak.intensity / squares);
  return peaks;
}

Similarity CompareWhole(const Spectrum& measured, Spectrum reference,
                        double detection_limit) {
  const auto find = [&](const Peak& peak) {
    const auto found = FirstPeakFrom(measured, peak.mz);
    return found != measured.end() && found->mz == peak.mz ? found->intensity
                                                           : 0;
  };
  double seen = 0;
  double expected = 0;
  for (const Peak& peak : reference) {
    seen += find(peak);
    expected += peak.intensity;
  }
  std::erase_if(reference, [&](const Peak& peak) {
    return find(peak) == 0 &&
           peak.intensity * seen < detection_limit * expected;
  });
  double squares = 0;
  for (const Peak& peak : measured) squares += peak.mz * peak.intensity;
  Similarity similarity;
  for (const Peak& peak : WeighByMass(std::move(reference))) {
    similarity.score +=
        peak.intensity * std::sqrt(peak.mz * find(peak) / squares);
    similarity.matched_peaks += static_cast<int>(find(peak) > 0);
  }
  similarity.score = std::min(similarity.score, 1.0);
  return similarity;
}

}  // namespace

MassIndex::MassIndex(std::span<const Library* const> libraries,
                     Polarity polarity)
    : polarity_(polarity) {
  const Adduct& molecule = CommonAdducts(polarity).front();
  for (const Library* library : libraries) {
    for (const LibraryRecord& record : library->records()) {
      const std::optional<Formula> formula = Formula::Parse(record.formula);
      const std::optional<Adduct> adduct =
          Adduct::Parse(record.adduct, record.polarity);
      // A salt's ion has its charge already.
      const bool is_neutral = !adduct || adduct->change != Formula();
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
  // The shares of its score that a match keeps at the edge of the tolerance,
  // and with nothing known of its isotopes. Both together still pass the
  // default minimum score of 0.7.
  constexpr double kAtTheEdge = 0.8;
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
        (is_molecule && !adduct.IsSameAs(molecule) &&
         adduct.change != Formula()) ||
        !CompareTimes(query, match))
      continue;
    match.precursor_error_ppm = 1e6 * (mz / at->mz - 1);
    match.isotope_score =
        IsotopeScore(isotopes, at->record->formula, match.adduct(), polarity_);
    match.score =
        (1 - (1 - kAtTheEdge) *
                 std::pow(match.precursor_error_ppm / tolerance_ppm, 2)) *
        match.isotope_score.value_or(kWithoutIsotopes);
    matches.push_back(match);
  }
  return BestOfEachCompound(std::move(matches), query.min_score);
}

SpectrumIndex::SpectrumIndex(std::span<const Library* const> libraries,
                             double low_mz, double high_mz)
    : low_mz_(std::max(1.0, NominalMass(low_mz))),
      high_mz_(std::clamp(NominalMass(high_mz), 1.0, kMaxIndexedMz)),
      postings_(static_cast<size_t>(high_mz_) + 1) {
  for (const Library* library : libraries) {
    for (const LibraryRecord& record : library->records()) {
      for (const Peak& peak : WeighByMass(Visible(record.peaks)))
        postings_[static_cast<size_t>(peak.mz)].push_back(
            {static_cast<uint32_t>(records_.size()),
             static_cast<float>(peak.intensity)});
      records_.emplace_back(library, &record);
    }
  }
}

Spectrum SpectrumIndex::Visible(const Spectrum& peaks) const {
  Spectrum visible = AtNominalMasses(peaks);
  std::erase_if(visible, [&](const Peak& peak) {
    return peak.mz < low_mz_ || peak.mz > high_mz_ || !(peak.intensity > 0);
  });
  return visible;
}

std::vector<Match> SpectrumIndex::Search(const Spectrum& peaks,
                                         double detection_limit,
                                         const FullScanQuery& query) const {
  // The records that the index ranks highest are compared in full, which takes
  // far longer. The list has room for many records of each candidate.
  constexpr size_t kShortListRecords = 200;
  // The index counts even a record's peaks under the detection limit as
  // missing, so its cosine can be well under the final score.
  constexpr int kMaxScoreOverCosine = 2;
  // Fewer are shared by too many compounds.
  constexpr int kMinMatchedPeaks = 4;
  const Spectrum measured = Visible(peaks);
  std::vector<float> cosines(records_.size());
  for (const Peak& peak : WeighByMass(measured)) {
    for (const Posting& posting : postings_[static_cast<size_t>(peak.mz)])
      cosines[posting.record] +=
          posting.weight * static_cast<float>(peak.intensity);
  }
  const auto match_of = [&](size_t i) {
    Match match;
    std::tie(match.library, match.record) = records_[i];
    match.evidence = Evidence::kWholeSpectrum;
    return CompareTimes(query, match) ? std::optional(match) : std::nullopt;
  };
  std::vector<std::pair<float, size_t>> ranked;
  for (size_t i = 0; i < cosines.size(); ++i) {
    if (cosines[i] > 0 && cosines[i] >= query.min_score / kMaxScoreOverCosine &&
        match_of(i))
      ranked.emplace_back(-cosines[i], i);
  }
  const auto end = ranked.begin() + static_cast<ptrdiff_t>(std::min(
                                        kShortListRecords, ranked.size()));
  std::ranges::partial_sort(ranked, end);
  std::vector<Match> matches;
  for (auto at = ranked.begin(); at != end; ++at) {
    Match match = *match_of(at->second);
    match.similarity =
        CompareWhole(measured, Visible(match.record->peaks), detection_limit);
    match.score = match.similarity.score;
    if (match.similarity.matched_peaks >= kMinMatchedPeaks)
      matches.push_back(match);
  }
  return BestOfEachCompound(std::move(matches), query.min_score);
}

}  // namespace unmix
