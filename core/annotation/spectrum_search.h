// Names by the whole electron-impact spectrum and the retention index.
// docs/resolve.md has the score.

#ifndef UNMIX_CORE_ANNOTATION_SPECTRUM_SEARCH_H_
#define UNMIX_CORE_ANNOTATION_SPECTRUM_SEARCH_H_

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/annotation/library.h"
#include "core/annotation/match.h"
#include "core/peaks/instrument/scanned_masses.h"

namespace unmix {

struct SpectrumSearchOptions {
  // If given, records with a retention time must be this near.
  std::optional<double> rt_tolerance_seconds;
  // The same for indices, on the scale of the alkanes.
  double index_tolerance = 0;
  ColumnPhase phase = ColumnPhase::kSemiStandardNonpolar;
  double min_score = 0;
};

struct SpectrumQuery {
  Spectrum ions;
  double seconds = 0;
  std::optional<double> retention_index;
};

struct SpectrumHits {
  // Each query is also searched at so many wrong places in the run.
  static constexpr int kDecoySearches = 4;

  // One for each compound, by falling score.
  std::vector<Match> matches;
  // The best score at each of those places, among the records that are not of
  // the best match's compound or its isomers. Zero stands for none.
  std::array<double, kDecoySearches> decoys = {};
  // Of the records that have an index, the one whose spectrum is most alike,
  // however far off that index is.
  std::optional<Match> most_similar;
};

// The libraries' spectra at nominal masses. Thread-safe.
class SpectrumIndex {
 public:
  // The libraries must outlive it.
  SpectrumIndex(std::span<const Library* const> libraries,
                ScannedMasses scanned, const SpectrumSearchOptions& options);

  // Whether any record has an index on the phase.
  bool has_retention_indices() const { return has_retention_indices_; }

  SpectrumHits Search(const SpectrumQuery& query) const;

 private:
  struct Entry {
    const Library* library;
    const LibraryRecord* record;
    // On the scale of the alkanes.
    std::optional<double> retention_index;
    // Where its spectrum is taken to begin.
    double low_mz = 0;
    // Of its squared weights, at the masses that the run could show.
    double visible_share = 0;
  };
  struct Posting {
    uint32_t entry;
    float weight;
  };
  // What a query and a record have in common.
  struct Overlap {
    float cross = 0;
    float measured_squares = 0;
    // Of the record, at the ions that SIM recorded.
    float selected_squares = 0;
    int peaks = 0;
  };

  std::vector<Overlap> OverlapsWith(const Spectrum& measured,
                                    double seconds) const;
  // Scored by its similarity alone. Nothing if too little of it matches.
  std::optional<Match> Compare(const SpectrumQuery& query, const Entry& entry,
                               const Overlap& overlap,
                               double measured_squares) const;
  // The share of its similarity that a match keeps for its time and index, had
  // the query eluted so many tolerances later. Zero outside them.
  double ShareFor(const SpectrumQuery& query, const Match& match,
                  double shift) const;

  ScannedMasses scanned_;
  SpectrumSearchOptions options_;
  bool has_retention_indices_ = false;
  std::vector<Entry> entries_;
  // By nominal mass.
  std::vector<std::vector<Posting>> postings_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_SPECTRUM_SEARCH_H_
