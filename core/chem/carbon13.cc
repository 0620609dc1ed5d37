#include "core/chem/carbon13.h"

#include <algorithm>

namespace unmix {

Spectrum WithoutCarbon13(const Spectrum& peaks, double tolerance_ppm,
                         double tolerance_da) {
  // Of a 13C peak to the lighter one. Pure carbon gives 0.0009; the rest is
  // room for noise.
  constexpr double kMaxRatioPerDa = 0.0012;
  // However wide the tolerance, a peak must not pass for its own lighter one.
  constexpr double kMinIsotopeStepDa = 0.5;
  Spectrum kept;
  kept.reserve(peaks.size());
  auto lighter = peaks.begin();
  for (const Peak& peak : peaks) {
    const double tolerance =
        std::max(tolerance_da, PpmToDa(tolerance_ppm, peak.mz));
    while (lighter->mz < peak.mz - kCarbon13Shift - tolerance) ++lighter;
    double tallest = 0;
    for (auto at = lighter;
         at->mz <=
         peak.mz - std::max(kCarbon13Shift - tolerance, kMinIsotopeStepDa);
         ++at)
      tallest = std::max(tallest, at->intensity);
    if (tallest == 0 || peak.intensity > kMaxRatioPerDa * peak.mz * tallest)
      kept.push_back(peak);
  }
  return kept;
}

}  // namespace unmix
