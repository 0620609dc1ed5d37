// Names by accurate mass, for compounds that have no MS2 spectrum.

#ifndef UNMIX_CORE_ANNOTATION_MASS_SEARCH_H_
#define UNMIX_CORE_ANNOTATION_MASS_SEARCH_H_

#include <optional>
#include <span>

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

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_MASS_SEARCH_H_
