// The centroided scans of a run in memory, and look-ups within one scan.

#ifndef UNMIX_CORE_RUN_RUN_H_
#define UNMIX_CORE_RUN_RUN_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/run/scan.h"
#include "core/run/spectrum_mode.h"

namespace unmix {

// A peak in half the memory. The m/z is rounded by at most 0.06 ppm.
struct Centroid {
  float mz = 0;
  float intensity = 0;
};

// In ascending order of m/z, and all above zero.
using Centroids = std::span<const Centroid>;

// The index of the first centroid at or above `mz`.
inline size_t FirstCentroidFrom(Centroids centroids, double mz) {
  if (centroids.empty()) return 0;
  // Without branches, which a search over masses would mispredict.
  const auto bound = static_cast<float>(mz);
  size_t first = 0;
  for (size_t count = centroids.size(); count > 1;) {
    const size_t half = count / 2;
    first += centroids[first + half - 1].mz < bound ? half : 0;
    count -= half;
  }
  return first + static_cast<size_t>(centroids[first].mz < bound);
}

// Those from the low edge of `range` up to, but not at, its high edge.
inline Centroids CentroidsWithin(Centroids centroids,
                                 const IsolationWindow& range) {
  const Centroids upper =
      centroids.subspan(FirstCentroidFrom(centroids, range.low_mz));
  return upper.first(FirstCentroidFrom(upper, range.high_mz));
}

// The index of the one nearest to `mz`. `centroids` is not empty.
inline size_t NearestCentroid(Centroids centroids, double mz) {
  const size_t above =
      std::min(FirstCentroidFrom(centroids, mz), centroids.size() - 1);
  return above > 0 && mz - centroids[above - 1].mz < centroids[above].mz - mz
             ? above - 1
             : above;
}

// Of a whole scan, this is its total ion current (TIC).
inline double TotalIntensity(Centroids centroids) {
  double total = 0;
  for (const Centroid& centroid : centroids) total += centroid.intensity;
  return total;
}

// The strongest centroid within `reach_da` of `mz`, or one of intensity 0.
inline Centroid TallestNear(Centroids centroids, double mz, double reach_da) {
  Centroid tallest;
  for (size_t i = FirstCentroidFrom(centroids, mz - reach_da);
       i < centroids.size() && centroids[i].mz <= mz + reach_da; ++i) {
    if (centroids[i].intensity > tallest.intensity) tallest = centroids[i];
  }
  return tallest;
}

// The strongest intensity within `tolerance_ppm` of `mz`, or 0.
double IntensityNear(Centroids centroids, double mz, double tolerance_ppm);

struct StoredScan {
  // Without its peaks.
  Scan header;
  std::vector<Centroid> centroids;
};

// The scans of a run, held at eight bytes a centroid.
class Run {
 public:
  Run() = default;
  // With a `mode`, all scans are taken to be of it, whatever they look like.
  explicit Run(std::optional<SpectrumMode> mode) : given_mode_(mode) {}
  explicit Run(std::vector<Scan> scans,
               std::optional<SpectrumMode> mode = std::nullopt);

  // A profile scan, marked so or not, is centroided at once, so its samples are
  // never held.
  void Add(Scan scan);

  // In the order in which they were added.
  const std::vector<StoredScan>& scans() const { return scans_; }
  int64_t profile_scans() const { return profile_scans_; }
  // What most MS1 scans were taken to be.
  SpectrumMode ms1_mode() const {
    return 2 * profile_ms1_scans_ > ms1_scans_ ? SpectrumMode::kProfile
                                               : SpectrumMode::kCentroid;
  }

 private:
  SpectrumMode ModeOf(const Scan& header, const Spectrum& peaks);

  std::optional<SpectrumMode> given_mode_;
  std::vector<StoredScan> scans_;
  int64_t profile_scans_ = 0;
  int64_t ms1_scans_ = 0;
  int64_t profile_ms1_scans_ = 0;
  // By MS level, and by the mode that the file states: the base peaks that
  // looked like profile data, less those that looked like centroids.
  std::array<std::array<double, 2>, 2> profile_votes_ = {};
};

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_RUN_H_
