#ifndef UNMIX_CORE_SEARCH_SEARCH_H_
#define UNMIX_CORE_SEARCH_SEARCH_H_

#include <optional>
#include <span>

#include "core/ms/spectrum.h"
#include "core/search/entropy.h"
#include "core/search/library.h"

namespace unmix {

struct Query {
  double precursor_mz = 0;
  Polarity polarity = Polarity::kUnknown;
  Spectrum fragments;
};

struct SearchOptions {
  double precursor_tolerance_da = 0;
  double fragment_tolerance_da = 0;
  double min_score = 0;
  int min_matched_peaks = 0;
};

struct Match {
  // Points into the library that was searched.
  const LibraryRecord* record = nullptr;
  Similarity similarity;
};

// The most similar record among those with the query's precursor and not of the
// opposite polarity, if any meets the options' minima. Of equals, the first.
std::optional<Match> FindBestMatch(const Query& query,
                                   std::span<const Library* const> libraries,
                                   const SearchOptions& options);

}  // namespace unmix

#endif  // UNMIX_CORE_SEARCH_SEARCH_H_
