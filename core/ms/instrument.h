// What a run shows of the instrument that recorded it.

#ifndef UNMIX_CORE_MS_INSTRUMENT_H_
#define UNMIX_CORE_MS_INSTRUMENT_H_

#include <span>
#include <vector>

#include "core/ms/acquisition.h"
#include "core/ms/traces.h"
#include "core/nmf/noise_model.h"

namespace unmix {

// How far a centroid may lie from its ion's mean m/z, judged from how centroids
// move between consecutive scans. The series must be of one MS level.
double EstimateTolerancePpm(std::span<const ScanSeries> series);

// The floor is the usual weakest centroid of a scan. The scatter is taken from
// the third differences of log intensity along the traces, which cancel both a
// steady background and a Gaussian peak.
NoiseModel EstimateNoise(const ScanSeries& series,
                         const std::vector<Trace>& traces);

}  // namespace unmix

#endif  // UNMIX_CORE_MS_INSTRUMENT_H_
