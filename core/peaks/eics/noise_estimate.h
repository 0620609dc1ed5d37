// How well an instrument measures intensities.

#ifndef UNMIX_CORE_PEAKS_EICS_NOISE_ESTIMATE_H_
#define UNMIX_CORE_PEAKS_EICS_NOISE_ESTIMATE_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/peaks/eics/eics.h"
#include "core/run/scan_series.h"
#include "core/stats/noise_model.h"

namespace unmix {

// The least scatter that is assumed, of a strong signal and near the floor.
// They stand for what no model of a peak's shape gets right.
inline constexpr double kLeastScatterOfSignal = 0.03;
inline constexpr double kLeastScatterOfFloor = 0.25;

// The intensity under which a usual scan records next to nothing.
double EstimateFloor(const ScanSeries& series);

// The scatter is taken from the third differences of log intensity along EICs,
// which cancel both a steady background and a Gaussian peak. Each doubling of
// intensity counts alike, so the few strong peaks decide what holds for strong
// signals, however many centroids are noise.
NoiseModel EstimateNoise(std::span<const Eic> eics, double floor);

// One model for each series, from some slices of them all. They must be of one
// MS level. Fails only if cancelled.
absl::StatusOr<std::vector<NoiseModel>> EstimateNoise(
    std::span<const ScanSeries> series, double tolerance_ppm,
    const Context& context);

// The floor of one scan over that of its series, or 1 if the scan does not show
// it. An ion trap fills sooner while a strong compound elutes, and its floor
// rises.
double NoiseScaleOf(Centroids centroids, const NoiseModel& noise);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_EICS_NOISE_ESTIMATE_H_
