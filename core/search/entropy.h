// Spectral entropy similarity: Li et al., Nature Methods 18, 1524 (2021).

#ifndef UNMIX_CORE_SEARCH_ENTROPY_H_
#define UNMIX_CORE_SEARCH_ENTROPY_H_

#include "core/ms/spectrum.h"

namespace unmix {

struct Similarity {
  // From 0 (nothing in common) to 1 (the same spectrum).
  double score = 0;
  int matched_peaks = 0;
};

// A spectrum cleaned and weighted for comparison.
class EntropySpectrum {
 public:
  // Drops the precursor, which every candidate shares, and peaks under 1% of
  // the strongest fragment. Peaks within twice `tolerance_da` are merged, so
  // that none can match two.
  EntropySpectrum(const Spectrum& peaks, double precursor_mz,
                  double tolerance_da);

  // `other` must have been made with the same tolerance.
  Similarity CompareTo(const EntropySpectrum& other) const;

 private:
  // The intensities sum to 1.
  Spectrum peaks_;
  double tolerance_da_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_SEARCH_ENTROPY_H_
