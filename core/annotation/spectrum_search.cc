#include "core/annotation/spectrum_search.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "core/annotation/error_score.h"
#include "core/chem/nominal_mass.h"

namespace unmix {
namespace {

// Far above any electron-impact ion. It bounds the index, which has a list for
// each nominal mass.
constexpr double kMaxIndexedMz = 1e4;

}  // namespace

SpectrumIndex::SpectrumIndex(std::span<const Library* const> libraries,
                             ScannedMasses scanned,
                             const SpectrumSearchOptions& options)
    : scanned_(std::move(scanned)),
      options_(options),
      postings_(static_cast<size_t>(std::min(scanned_.high_mz, kMaxIndexedMz)) +
                1) {
  // A record does not say where its scan began. Libraries of TMS derivatives
  // begin as high as this, above the reagent's ions.
  constexpr double kHighestStartMz = 85;
  for (const Library* library : libraries) {
    for (const LibraryRecord& record : library->records()) {
      if (record.certainty == 0) continue;
      Entry entry = {library, &record,
                     record.retention_indices.On(options.phase),
                     kHighestStartMz};
      if (entry.retention_index) {
        entry.retention_index = AsKovatsIndex(*entry.retention_index);
        has_retention_indices_ = true;
      }
      Spectrum peaks = AtNominalMasses(record.peaks);
      std::erase_if(peaks,
                    [](const Peak& peak) { return !(peak.intensity > 0); });
      double squares = 0;
      for (const Peak& peak : peaks) {
        entry.low_mz = std::min(entry.low_mz, peak.mz);
        squares += peak.mz * peak.intensity;
      }
      for (const Peak& peak : peaks) {
        if (peak.mz >= static_cast<double>(postings_.size()) ||
            (!scanned_.selected_ions() && !scanned_.Has(peak.mz, 0)))
          continue;
        // Of norm 1, so that single precision holds any unit.
        const double weight = WeightOfIon(peak) / std::sqrt(squares);
        entry.visible_share += weight * weight;
        postings_[static_cast<size_t>(peak.mz)].push_back(
            {static_cast<uint32_t>(entries_.size()),
             static_cast<float>(weight)});
      }
      entries_.push_back(entry);
    }
  }
}

std::vector<SpectrumIndex::Overlap> SpectrumIndex::OverlapsWith(
    const Spectrum& measured, double seconds) const {
  std::vector<Overlap> overlaps(entries_.size());
  for (const auto& [mz, weight] : measured) {
    for (const Posting& posting : postings_[static_cast<size_t>(mz)]) {
      Overlap& overlap = overlaps[posting.entry];
      overlap.cross += posting.weight * static_cast<float>(weight);
      overlap.measured_squares += static_cast<float>(weight * weight);
      ++overlap.peaks;
    }
  }
  for (size_t mz = 0; scanned_.selected_ions() && mz < postings_.size(); ++mz) {
    if (!scanned_.Has(static_cast<double>(mz), seconds)) continue;
    for (const Posting& posting : postings_[mz])
      overlaps[posting.entry].selected_squares +=
          posting.weight * posting.weight;
  }
  return overlaps;
}

std::optional<Match> SpectrumIndex::Compare(const SpectrumQuery& query,
                                            const Entry& entry,
                                            const Overlap& overlap,
                                            double measured_squares) const {
  // Fewer are shared by too many compounds.
  constexpr int kMinMatchedPeaks = 4;
  // A quantifier and a qualifier, which name a compound at its own time.
  constexpr int kMinSelectedPeaks = 2;
  // Of a record's squared weights. Less of it says nothing of the rest.
  constexpr double kMinVisibleShare = 0.1;
  Match match = {.library = entry.library,
                 .record = entry.record,
                 .similarity = {},
                 .rt_error_seconds = {},
                 .isotope_score = {},
                 .evidence = Evidence::kWholeSpectrum};
  if (options_.rt_tolerance_seconds && entry.record->rt_seconds)
    match.rt_error_seconds = query.seconds - *entry.record->rt_seconds;
  if (query.retention_index && entry.retention_index)
    match.retention_index_error =
        AsKovatsIndex(*query.retention_index) - *entry.retention_index;
  // A few selected ions fit many records, so only its time can speak for one.
  const bool by_selected =
      scanned_.selected_ions() &&
      (match.rt_error_seconds || match.retention_index_error);
  const double share = by_selected                ? overlap.selected_squares
                       : scanned_.selected_ions() ? 1
                                                  : entry.visible_share;
  if (overlap.peaks < (by_selected ? kMinSelectedPeaks : kMinMatchedPeaks) ||
      share < kMinVisibleShare)
    return std::nullopt;
  match.score =
      std::min(1.0, overlap.cross / std::sqrt(share * measured_squares));
  match.similarity = {match.score, overlap.peaks};
  match.reverse_similarity =
      std::clamp(overlap.cross / std::sqrt(share * overlap.measured_squares),
                 match.score, 1.0);
  return match;
}

double SpectrumIndex::ShareFor(const SpectrumQuery& query, const Match& match,
                               double shift) const {
  // In tolerances. A record without an index, beside others that have one,
  // counts as if it were this far off.
  constexpr double kUnknownError = 0.5;
  if (match.rt_error_seconds &&
      std::abs(*match.rt_error_seconds +
               shift * *options_.rt_tolerance_seconds) >
          *options_.rt_tolerance_seconds)
    return 0;
  if (!query.retention_index || !has_retention_indices_) return 1;
  const double error =
      match.retention_index_error
          ? *match.retention_index_error / options_.index_tolerance + shift
          : kUnknownError;
  return std::abs(error) > 1 ? 0 : ShareKeptAt(error);
}

SpectrumHits SpectrumIndex::Search(const SpectrumQuery& query) const {
  // In tolerances: the windows next to the true one, since compounds that are
  // alike also elute near each other.
  constexpr std::array<double, SpectrumHits::kDecoySearches> kShifts = {-4, -2,
                                                                        2, 4};
  // Bounds the work at a low minimum score, with room for many records of each
  // candidate.
  constexpr size_t kMaxMatches = 500;
  // With weights for intensities.
  Spectrum measured;
  double total = 0;
  for (const Peak& ion : AtNominalMasses(query.ions)) {
    if (ion.mz >= static_cast<double>(postings_.size()) || !(ion.intensity > 0))
      continue;
    measured.push_back({ion.mz, WeightOfIon(ion)});
    total += ion.mz * ion.intensity;
  }
  // From each ion on.
  std::vector<double> squares(measured.size() + 1);
  for (size_t i = measured.size(); i-- > 0;) {
    measured[i].intensity /= std::sqrt(total);
    squares[i] = squares[i + 1] + measured[i].intensity * measured[i].intensity;
  }

  SpectrumHits hits;
  std::vector<Match> alike;
  const std::vector<Overlap> overlaps = OverlapsWith(measured, query.seconds);
  for (size_t i = 0; i < entries_.size(); ++i) {
    if (overlaps[i].peaks == 0) continue;
    const std::optional<Match> match =
        Compare(query, entries_[i], overlaps[i],
                squares[FirstPeakFrom(measured, entries_[i].low_mz) -
                        measured.begin()]);
    if (!match || match->score < options_.min_score) continue;
    alike.push_back(*match);
    if (match->retention_index_error &&
        (!hits.most_similar || match->score > hits.most_similar->score))
      hits.most_similar = match;
  }
  const auto ranked_at = [&](double shift) {
    std::vector<Match> ranked;
    for (Match match : alike) {
      match.score *= ShareFor(query, match, shift);
      if (match.score > 0 && match.score >= options_.min_score)
        ranked.push_back(match);
    }
    std::ranges::stable_sort(ranked, std::greater(), &Match::score);
    ranked.resize(std::min(ranked.size(), kMaxMatches));
    return ranked;
  };
  hits.matches = BestOfEachCompound(ranked_at(0), options_.min_score);
  const auto is_other_compound = [&](const Match& match) {
    return hits.matches.empty() ||
           !(AreOfOneCompound(*match.record, *hits.matches[0].record) ||
             AreIsomers(*match.record, *hits.matches[0].record));
  };
  for (size_t i = 0; i < kShifts.size(); ++i) {
    const std::vector<Match> ranked = ranked_at(kShifts[i]);
    if (const auto decoy = std::ranges::find_if(ranked, is_other_compound);
        decoy != ranked.end())
      hits.decoys[i] = decoy->score;
  }
  return hits;
}

}  // namespace unmix
