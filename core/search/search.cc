#include "core/search/search.h"

namespace unmix {
namespace {

bool AreOpposite(Polarity a, Polarity b) {
  return a != b && a != Polarity::kUnknown && b != Polarity::kUnknown;
}

}  // namespace

std::optional<Match> FindBestMatch(const Query& query,
                                   std::span<const Library* const> libraries,
                                   const SearchOptions& options) {
  const auto prepare = [&](const Spectrum& peaks) {
    return EntropySpectrum(peaks, query.precursor_mz,
                           options.fragment_tolerance_da);
  };
  const EntropySpectrum measured = prepare(query.fragments);
  std::optional<Match> best;
  for (const Library* library : libraries) {
    for (const LibraryRecord& record : library->WithPrecursorBetween(
             query.precursor_mz - options.precursor_tolerance_da,
             query.precursor_mz + options.precursor_tolerance_da)) {
      if (AreOpposite(query.polarity, record.polarity)) continue;
      const Similarity similarity = measured.CompareTo(prepare(record.peaks));
      if (similarity.matched_peaks >= options.min_matched_peaks &&
          similarity.score >= options.min_score &&
          (!best || similarity.score > best->similarity.score)) {
        best = Match{&record, similarity};
      }
    }
  }
  return best;
}

}  // namespace unmix
