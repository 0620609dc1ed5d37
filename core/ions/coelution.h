// Whether two chromatographic peaks have one shape, as a compound's ions do.

#ifndef UNMIX_CORE_IONS_COELUTION_H_
#define UNMIX_CORE_IONS_COELUTION_H_

#include "core/peaks/elution_peaks.h"

namespace unmix {

enum class Coelution {
  kUnlike,
  // As far as detectors distort strong and weak peaks differently.
  kAlike,
  // Within the noise.
  kSame,
};

// Whether the top of `peak` was cut off by the detector, as shown by its being
// wider than a clear `isotope` peak of its own.
bool LooksSaturated(const ElutionPeak& peak, const ElutionPeak& isotope,
                    const NoiseModel& noise);

// How well one shape fits two peaks of `series`.
Coelution CompareElution(const ElutionPeak& a, const ElutionPeak& b,
                         const EicSeries& series);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_COELUTION_H_
