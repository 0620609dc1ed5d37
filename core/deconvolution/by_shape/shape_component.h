// What a deconvolution by shape gives.

#ifndef UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_COMPONENT_H_
#define UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_COMPONENT_H_

#include <map>
#include <vector>

#include "core/deconvolution/fit/elution_profile.h"
#include "core/peaks/elution_peaks.h"

namespace unmix {

// Ions that elute as one.
struct ShapeComponent {
  // Without ions.
  static ShapeComponent Of(const ElutionProfile& profile,
                           const ScanSeries& scans);

  int end_scan() const { return first_scan + static_cast<int>(levels.size()); }
  double LevelAt(int scan) const {
    return scan >= first_scan && scan < end_scan() ? levels[scan - first_scan]
                                                   : 0;
  }

  double apex_seconds = 0;
  int first_scan = 0;
  // From `first_scan` on, as shares of the height at the apex.
  std::vector<double> levels;
  // At the apex, by the index of the ion's EIC.
  std::map<int, double> heights;
  // Those of the peak that it was modelled on.
  double signal_to_noise = 0;
  double quality = 0;
};

// An overloaded peak is too long or too lopsided for one profile, and is fitted
// in pieces. This joins components that have one spectrum and no valley between
// them. The result is in order of time.
std::vector<ShapeComponent> JoinPieces(std::vector<ShapeComponent> components,
                                       const EicSeries& series);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_COMPONENT_H_
