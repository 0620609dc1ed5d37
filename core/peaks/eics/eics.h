// core/peaks/eics: extracted ion chromatograms (EICs), like mzmine's
// chromatograms or the regions of interest of xcms. A series of scans comes in,
// and its EICs and a model of its noise go out.
//
// weak_scans.h first drops the scans in which the spray faltered. This file
// builds the EICs, within a mass_tolerance.h, and saturated_ions.h undoes the
// detector's saturation in them. noise_estimate.h reads the
// floor from the scans and the scatter from the EICs. smoothing.h prepares an
// EIC for peak picking.

#ifndef UNMIX_CORE_PEAKS_EICS_EICS_H_
#define UNMIX_CORE_PEAKS_EICS_EICS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/peaks/eics/mass_tolerance.h"
#include "core/run/scan_series.h"

namespace unmix {

// One m/z followed through consecutive scans of a series.
struct Eic {
  // The mean, weighted by intensity.
  double mz = 0;
  // The highest intensity.
  double top = 0;
  int first_scan = 0;
  // One for each scan from `first_scan`. A gap has intensity zero.
  std::vector<Centroid> points;

  int end_scan() const { return first_scan + static_cast<int>(points.size()); }

  Peak At(int scan) const {
    if (scan < first_scan || scan >= end_scan()) return {};
    const Centroid& point = points[scan - first_scan];
    return {point.mz, point.intensity};
  }
};

struct EicOptions {
  MassTolerance tolerance;
  // The scans [first_scan, end_scan).
  int first_scan = 0;
  int end_scan = 0;
  // Weaker centroids join EICs but start none.
  double min_top = 0;
  // Whether to keep EICs in which no two scans in a row have a centroid.
  bool keep_lone_centroids = false;
  // An EIC ends after more scans without a centroid. Near the floor, one or two
  // are often lost within a peak.
  int max_gap_scans = 2;
  // Whether centroids within the tolerance are one ion's, which the tallest
  // stands for. Otherwise an EIC takes the nearest, and leaves the others.
  bool take_tallest = false;
};

// Grows EICs from the strongest centroids outwards, each centroid joining at
// most one. The result is in order of m/z. Fails only if cancelled.
absl::StatusOr<std::vector<Eic>> BuildEics(const ScanSeries& series,
                                           const EicOptions& options,
                                           const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_EICS_EICS_H_
