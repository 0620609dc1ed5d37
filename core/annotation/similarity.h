// How alike two spectra are.

#ifndef UNMIX_CORE_ANNOTATION_SIMILARITY_H_
#define UNMIX_CORE_ANNOTATION_SIMILARITY_H_

#include <cmath>
#include <vector>

#include "core/chem/spectrum.h"

namespace unmix {

enum class Measure {
  // Li et al., Nature Methods 18, 1524 (2021).
  kEntropy,
  // Of the square roots of the intensities.
  kCosine,
  // Karaki et al., EUSIPCO 2024: the mean of the squared cosine over the shared
  // peaks, and of the share of the reference's peaks that were found.
  kDiaNmf,
};

struct Similarity {
  // From 0 (nothing in common) to 1 (the same spectrum).
  double score = 0;
  int matched_peaks = 0;
};

// The similarity, but less if it rests on one peak. Between laboratories, such
// a match is right as often as a richer one that is a tenth less similar.
inline double RankOf(const Similarity& similarity) {
  constexpr double kOnePeakShare = 0.9;
  return similarity.matched_peaks == 1 ? kOnePeakShare * similarity.score
                                       : similarity.score;
}

struct PeakPair {
  double measured_mz = 0;
  double reference_mz = 0;
};

// What an ion of an electron-impact spectrum counts for in a cosine. Heavy ions
// are the rarer, and so say more.
inline double WeightOfIon(const Peak& ion) {
  return std::sqrt(ion.mz * ion.intensity);
}

// At nominal masses, and from the lightest that both have on.
double CosineOfWholeSpectra(const Spectrum& a, const Spectrum& b);

// A spectrum cleaned and weighted for comparison.
class PreparedSpectrum {
 public:
  // Drops the precursor, which every candidate shares, 13C peaks, which only
  // some spectra have, and peaks under 1% of
  // the strongest fragment. Peaks within twice `tolerance_da` are merged, so
  // that none can match two. A precursor of several charges also has
  // fragments above its m/z.
  PreparedSpectrum(const Spectrum& peaks, double precursor_mz,
                   double tolerance_da, Measure measure, int charge = 1);

  bool empty() const { return peaks_.empty(); }

  // `reference` must have been made with the same tolerance and measure.
  Similarity CompareTo(const PreparedSpectrum& reference) const;

  // The same, as if the reference's peaks above `from_mz` lay `shift_da`
  // higher.
  Similarity CompareToMoved(const PreparedSpectrum& reference, double from_mz,
                            double shift_da) const;

  // The peaks that CompareTo() counts as matched.
  std::vector<PeakPair> PairWith(const PreparedSpectrum& reference) const;

  // At least as many peaks as would match if `peaks` were prepared. It is much
  // the cheaper.
  int MostMatchesWith(const Spectrum& peaks) const;

 private:
  Spectrum peaks_;
  double tolerance_da_;
  Measure measure_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_SIMILARITY_H_
