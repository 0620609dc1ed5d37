// Names for compounds that have no MS2 spectrum.

#ifndef UNMIX_CORE_ANNOTATION_FULL_SCAN_SEARCH_H_
#define UNMIX_CORE_ANNOTATION_FULL_SCAN_SEARCH_H_

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/annotation/match.h"

namespace unmix {

// A compound's retention time, and what a record needs in order to name it.
struct FullScanQuery {
  double seconds = 0;
  // If given, records with a retention time must be this near.
  std::optional<double> rt_tolerance_seconds;
  double min_score = 0;
};

// The ions of the libraries' compounds. The libraries must outlive it.
class MassIndex {
 public:
  // It holds each record's own precursor, and the protonated or deprotonated
  // molecule of its formula.
  MassIndex(std::span<const Library* const> libraries, Polarity polarity);

  // One match for each compound, by falling score. `is_molecule` says that the
  // ion is known to be the protonated or deprotonated one.
  std::vector<Match> Search(double mz, int charge, bool is_molecule,
                            const IsotopePattern& isotopes,
                            double tolerance_ppm,
                            const FullScanQuery& query) const;

 private:
  struct Entry {
    double mz;
    const Library* library;
    const LibraryRecord* record;
    bool from_formula;
  };

  Polarity polarity_;
  // In order of m/z.
  std::vector<Entry> entries_;
};

// The libraries' spectra at nominal masses. The libraries must outlive it.
class SpectrumIndex {
 public:
  // Only the peaks from `low_mz` to `high_mz`, which the run could show, count.
  SpectrumIndex(std::span<const Library* const> libraries, double low_mz,
                double high_mz);

  // One match for each compound, by falling score: the cosine of the roots of
  // m/z times intensity. A record's peaks that would lie under
  // `detection_limit` are not missed.
  std::vector<Match> Search(const Spectrum& peaks, double detection_limit,
                            const FullScanQuery& query) const;

 private:
  struct Posting {
    uint32_t record;
    float weight;
  };

  Spectrum Visible(const Spectrum& peaks) const;

  double low_mz_;
  double high_mz_;
  std::vector<std::pair<const Library*, const LibraryRecord*>> records_;
  // By nominal mass.
  std::vector<std::vector<Posting>> postings_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_FULL_SCAN_SEARCH_H_
