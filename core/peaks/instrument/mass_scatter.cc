#include "core/peaks/instrument/mass_scatter.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// A median of fewer shifts is not trusted.
constexpr size_t kMinShifts = 20;
// No instrument holds its calibration better through a peak.
constexpr double kMinTolerancePpm = 5;
// From the median of a shift between two scans to one centroid's deviation.
constexpr double kShiftToSigma = kMadToSigma / std::numbers::sqrt2;

// So far that the upper half of this range holds only chance neighbours.
constexpr double kMaxShiftPpm = 200;

// For runs with too little signal to tell. Wide enough for a usual
// time-of-flight instrument.
constexpr double kFallbackTolerancePpm = 20;

// Appends how far the strong centroids of `before` lie from their nearest
// neighbours in `after`, in ppm.
void AddShifts(Centroids before, Centroids after, std::vector<double>& shifts) {
  // Weaker centroids are too often noise.
  constexpr double kStrongQuantile = 0.9;
  if (after.empty()) return;
  std::vector<double> intensities;
  intensities.reserve(before.size());
  for (const Centroid& centroid : before)
    intensities.push_back(centroid.intensity);
  const double strong = Quantile(std::move(intensities), kStrongQuantile);
  for (const Centroid& centroid : before) {
    if (centroid.intensity < strong) continue;
    const double mz = centroid.mz;
    const double shift =
        1e6 * std::abs(after[NearestCentroid(after, mz)].mz - mz) / mz;
    if (shift < kMaxShiftPpm) shifts.push_back(shift);
  }
}

// The median of the shifts that are one ion's. Chance neighbours are spread
// evenly, and the upper half of the range shows how densely.
double MedianOfTrueShifts(std::vector<double> shifts) {
  std::ranges::sort(shifts);
  const auto far = static_cast<double>(
      shifts.end() - std::ranges::lower_bound(shifts, kMaxShiftPpm / 2));
  const double chance_per_ppm = far / (kMaxShiftPpm / 2);
  const double true_count = static_cast<double>(shifts.size()) - 2 * far;
  size_t i = 0;
  while (i + 1 < shifts.size() &&
         static_cast<double>(i) - chance_per_ppm * shifts[i] < true_count / 2)
    ++i;
  return shifts[i];
}

// How far an ion moved from one scan to the next.
struct Shift {
  double mz;
  double da;
  // The lower of its two intensities.
  double level;
};

// Within the clear peaks, where both scans have at least this share of the
// height and this intensity.
std::vector<Shift> ShiftsWithin(std::span<const ClearPeak> peaks,
                                double min_share, double min_level) {
  std::vector<Shift> shifts;
  for (const ClearPeak& peak : peaks) {
    for (size_t i = 1; i < peak.points.size(); ++i) {
      const Centroid& a = peak.points[i - 1];
      const Centroid& b = peak.points[i];
      if (const double level = std::min(a.intensity, b.intensity);
          level > std::max(min_share * peak.height, min_level))
        shifts.push_back({peak.mz, std::abs(a.mz - b.mz), level});
    }
  }
  return shifts;
}

// Of the upper parts of the clear peaks.
std::vector<Shift> StrongShifts(std::span<const ClearPeak> peaks) {
  // Of the height. Low enough that a peak of few scans has a pair above it.
  constexpr double kUpperShare = 0.3;
  return ShiftsWithin(peaks, kUpperShare, 0);
}

double SigmaPpmOf(std::span<const Shift> shifts) {
  std::vector<double> ppm;
  for (const Shift& shift : shifts) ppm.push_back(1e6 * shift.da / shift.mz);
  return kShiftToSigma * Median(std::move(ppm));
}

// Whether the file holds masses only in such steps. The weakest centroids count
// too, since one background ion may be the strongest throughout.
bool IsWrittenInSteps(const ScanSeries& scans, double step_da) {
  // What single precision leaves of a mass.
  constexpr double kRounding = 1.3e-7;
  // However heavy the ions are, chance then puts only two in five on a step.
  constexpr double kStepOverReach = 5;
  // Nearly all, which is far beyond that chance.
  constexpr int kMinTenthsOnSteps = 9;
  int count = 0;
  int on_steps = 0;
  for (const Centroids centroids : scans.spectra) {
    if (centroids.empty()) continue;
    const auto [weakest, strongest] =
        std::ranges::minmax(centroids, {}, &Centroid::intensity);
    for (const double mz : {weakest.mz, strongest.mz}) {
      ++count;
      on_steps +=
          static_cast<int>(std::abs(std::remainder(mz, step_da)) <
                           std::min(kRounding * mz, step_da / kStepOverReach));
    }
  }
  return 10 * on_steps > kMinTenthsOnSteps * count;
}

// Whether scans that have most nominal masses never have two ions of one.
bool HasOneIonPerMass(const ScanSeries& scans) {
  // In a sparser scan, accurate masses would seldom be close either.
  constexpr size_t kMinCentroids = 100;
  constexpr double kMaxDaPerCentroid = 3;
  // Nearer than a quadrupole can part two ions.
  constexpr double kSameMassDa = 0.3;
  // Its centroiding may still split a peak now and then.
  constexpr int kMaxNearOneIn = 50;
  // Crowded ones give thousands of gaps.
  constexpr int kSampledScans = 50;
  int gaps = 0;
  int near = 0;
  for (int scan = 0; scan < scans.size();
       scan += 1 + scans.size() / kSampledScans) {
    const Centroids centroids = scans.spectra[scan];
    if (centroids.size() < kMinCentroids ||
        kMaxDaPerCentroid * static_cast<double>(centroids.size()) <
            centroids.back().mz - centroids.front().mz)
      continue;
    for (size_t i = 1; i < centroids.size(); ++i) {
      ++gaps;
      near +=
          static_cast<int>(centroids[i].mz - centroids[i - 1].mz < kSameMassDa);
    }
  }
  return kMaxNearOneIn * near < gaps;
}

// Without a clear peak, as in a blank, the base peak stands in.
std::vector<Shift> BasePeakShifts(const ScanSeries& scans) {
  // Farther off, the base peak is of another nominal mass.
  constexpr double kMaxShiftDa = 0.5;
  std::vector<Shift> shifts;
  double previous = 0;
  for (const Centroids centroids : scans.spectra) {
    if (centroids.empty()) continue;
    const Centroid top = std::ranges::max(centroids, {}, &Centroid::intensity);
    if (const double da = std::abs(top.mz - std::exchange(previous, top.mz));
        da < kMaxShiftDa)
      shifts.push_back({top.mz, da, top.intensity});
  }
  return shifts;
}

}  // namespace

MassResolution EstimateResolution(const ScanSeries& scans,
                                  std::span<const ClearPeak> peaks) {
  // The finest steps in which quadrupoles and traps write their masses.
  constexpr double kUnitStepDa = 0.05;
  // Between two scans. The poorest time of flight moves a strong ion by 0.01.
  constexpr double kMinUnitShiftDa = 0.03;
  // Masses that are written in steps stay put in most scans, so few such shifts
  // will do.
  constexpr int kMinFarOneIn = 6;
  std::vector<Shift> shifts = StrongShifts(peaks);
  if (shifts.size() < kMinShifts) shifts = BasePeakShifts(scans);
  const auto far = std::ranges::count_if(
      shifts, [](const Shift& shift) { return shift.da > kMinUnitShiftDa; });
  return kMinFarOneIn * far > std::ssize(shifts) ||
                 IsWrittenInSteps(scans, kUnitStepDa) || HasOneIonPerMass(scans)
             ? MassResolution::kUnit
             : MassResolution::kAccurate;
}

double MassScatterPpm(std::span<const ClearPeak> peaks) {
  return SigmaPpmOf(StrongShifts(peaks));
}

MassTolerance EstimateTolerance(const ScanSeries& scans,
                                std::span<const ClearPeak> peaks,
                                double floor) {
  // Of the scatter on the flanks, where a clear peak is as weak as the others.
  constexpr double kFlankSigmas = 3;
  // Lower down, a centroid is as likely another ion's.
  constexpr double kFlankShare = 0.03;
  constexpr double kFlankOverFloor = 4;
  // The weakest of the shifts stand for the flanks.
  constexpr size_t kWeakestOneIn = 4;
  const std::vector<Shift> strong = StrongShifts(peaks);
  std::vector<Shift> weak =
      ShiftsWithin(peaks, kFlankShare, kFlankOverFloor * floor);
  std::ranges::stable_sort(weak, {}, &Shift::level);
  weak.resize(
      std::min(weak.size(), std::max(kMinShifts, weak.size() / kWeakestOneIn)));
  MassTolerance tolerance = {
      strong.size() < kMinShifts
          ? EstimateTolerancePpm({&scans, 1})
          : std::max({kMinTolerancePpm, kToleranceSigmas * SigmaPpmOf(strong),
                      kFlankSigmas * SigmaPpmOf(weak)})};
  // Rounding moves a mass by a step, however well it was measured. This takes
  // in one step with room to spare, but not two.
  constexpr double kToleranceSteps = 1.8;
  for (const double step_da : {0.001, 0.01}) {
    if (IsWrittenInSteps(scans, step_da))
      tolerance.da = kToleranceSteps * step_da;
  }
  return tolerance;
}

double EstimateTolerancePpm(std::span<const ScanSeries> all_series) {
  // Of each series. Enough for a steady median, however long the run is.
  constexpr size_t kMaxScanPairs = 150;
  std::vector<double> shifts;
  for (const ScanSeries& series : all_series) {
    const size_t stride = 1 + series.spectra.size() / kMaxScanPairs;
    for (size_t i = 1; i < series.spectra.size(); i += stride) {
      AddShifts(series.spectra[i - 1], series.spectra[i], shifts);
    }
  }
  if (shifts.size() < kMinShifts) return kFallbackTolerancePpm;
  const double sigma = kShiftToSigma * MedianOfTrueShifts(std::move(shifts));
  return std::max(kMinTolerancePpm, kToleranceSigmas * sigma);
}

}  // namespace unmix
