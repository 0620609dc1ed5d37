#include "core/peaks/instrument/clear_peaks.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/chem/nominal_mass.h"
#include "core/peaks/eics/smoothing.h"
#include "core/peaks/instrument/weighted_median.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// Enough for steady medians, and few enough to be the run's best.
constexpr size_t kMaxMasses = 300;
constexpr size_t kMaxClearPeaks = 300;

// Over the floor, and over the spread of the baseline. Noise does not get
// there.
constexpr double kMinClearRise = 10;

// Takes the clear peaks of one extracted ion chromatogram, the tallest first.
class ClearPeakFinder {
 public:
  ClearPeakFinder(std::span<const Centroid> eic,
                  std::span<const double> seconds, double floor)
      : eic_(eic), seconds_(seconds), floor_(floor), taken_(eic.size()) {
    for (const Centroid& point : eic) levels_.push_back(point.intensity);
    // Low quantiles, since peaks may fill most of a short run.
    constexpr double kBaselineQuantile = 0.2;
    constexpr double kLowQuantile = 0.05;
    constexpr double kHighQuantile = 0.35;
    baseline_ = Quantile(levels_, kBaselineQuantile);
    spread_ =
        Quantile(levels_, kHighQuantile) - Quantile(levels_, kLowQuantile);
  }

  void AddPeaks(std::vector<ClearPeak>& peaks) {
    // A ladder of alkanes has all its peaks on the same masses.
    constexpr int kMaxTries = 6;
    // Lower ones may be bumps in the tallest's tail.
    constexpr double kMinShareOfTallest = 0.05;
    double least = kMinClearRise * std::max(floor_, spread_);
    for (int i = 0; i < kMaxTries; ++i) {
      int apex = -1;
      for (int scan = 0; scan < std::ssize(levels_); ++scan) {
        if (!taken_[scan] && (apex < 0 || levels_[scan] > levels_[apex]))
          apex = scan;
      }
      if (apex < 0 || RiseAt(apex) < least) return;
      const Flank before = Descend(apex, -1);
      const Flank after = Descend(apex, 1);
      std::fill(taken_.begin() + before.end, taken_.begin() + after.end + 1, 1);
      if (!before.is_whole || !after.is_whole) continue;
      if (std::optional<ClearPeak> peak = Measure(before.end, after.end)) {
        least = std::max(least, kMinShareOfTallest * peak->height);
        peaks.push_back(*std::move(peak));
      }
    }
  }

 private:
  struct Flank {
    // Its last scan.
    int end;
    // Whether it comes down before it meets the run's end or a taller peak.
    bool is_whole;
  };

  double RiseAt(int scan) const { return levels_[scan] - baseline_; }

  Flank Descend(int apex, int step) const {
    // Of the height. A flank that stays higher runs into a neighbour, which
    // would spoil the width.
    constexpr double kDownShare = 0.2;
    // A Gaussian is this low before twice that way, so a tail is followed no
    // farther.
    constexpr double kFootShare = 0.02;
    // Noise and lost scans dip for a part of the way, however wide the peak is.
    constexpr int kFlankOverDip = 3;
    const auto is_free = [&](int scan) {
      return scan >= 0 && scan < std::ssize(levels_) && !taken_[scan];
    };
    int last_high = apex;
    int scan = apex;
    while (is_free(scan + step) &&
           std::abs(scan - last_high) <=
               1 + std::abs(last_high - apex) / kFlankOverDip) {
      scan += step;
      if (RiseAt(scan) > kDownShare * RiseAt(apex)) last_high = scan;
    }
    if (scan == last_high) return {scan, false};
    const int reach = 2 * std::abs(last_high - apex) + 2;
    for (scan = last_high + step; is_free(scan + step) &&
                                  std::abs(scan - apex) < reach &&
                                  RiseAt(scan) > kFootShare * RiseAt(apex);)
      scan += step;
    return {scan, true};
  }

  std::optional<ClearPeak> Measure(int first, int last) const {
    // The body is what lies above this share of the height. Two scans alone are
    // a spike.
    constexpr double kBodyShare = 0.1;
    constexpr int kMinBodyScans = 3;
    // The scatter about the smoothed curve, as a share of the height. It allows
    // for an unsteady spray, but not for an ion that flickers.
    constexpr double kMaxRoughness = 0.15;
    // All rises together, over the height. One peak goes up once and down once.
    constexpr double kMaxClimb = 1.25;
    const int count = last - first + 1;
    const auto seconds = seconds_.subspan(first, count);
    std::vector<double> rises;
    for (int scan = first; scan <= last; ++scan) rises.push_back(RiseAt(scan));
    const double top = std::ranges::max(rises);
    double area = 0;
    for (int i = 1; i < count; ++i)
      area += (rises[i - 1] + rises[i]) / 2 * (seconds[i] - seconds[i - 1]);
    const auto body = std::ranges::count_if(
        rises, [&](double rise) { return rise > kBodyShare * top; });
    if (body < kMinBodyScans || !(area > 0)) return std::nullopt;
    const double sigma_seconds = kSmoothingWidths * area / top;
    const std::vector<double> smooth = Smooth(rises, seconds, sigma_seconds);
    const int apex =
        static_cast<int>(std::ranges::max_element(smooth) - smooth.begin());
    double climb = smooth.front();
    double misfit = 0;
    for (int i = 0; i < count; ++i) {
      if (i > 0) climb += std::max(0.0, smooth[i] - smooth[i - 1]);
      misfit += (rises[i] - smooth[i]) * (rises[i] - smooth[i]);
    }
    const std::optional<double> rise =
        CrossingOf(smooth, seconds, apex, 0, smooth[apex] / 2);
    const std::optional<double> fall =
        CrossingOf(smooth, seconds, apex, count - 1, smooth[apex] / 2);
    if (!rise || !fall || !(*rise < *fall) ||
        climb > kMaxClimb * smooth[apex] ||
        std::sqrt(misfit / static_cast<double>(body)) >
            kMaxRoughness * smooth[apex])
      return std::nullopt;
    const auto points = eic_.subspan(first, count);
    return ClearPeak{std::ranges::max(points, {}, &Centroid::intensity).mz,
                     seconds[apex],
                     *rise,
                     *fall,
                     UnsmoothedWidth(*fall - *rise, sigma_seconds),
                     top,
                     {points.begin(), points.end()}};
  }

  std::span<const Centroid> eic_;
  std::span<const double> seconds_;
  double floor_;
  std::vector<double> levels_;
  std::vector<char> taken_;
  double baseline_;
  double spread_;
};

// The m/z at which each nominal mass is tallest, for those that rise most over
// their own mean. Constant ions, however strong, come last.
std::vector<double> MassesThatRise(const ScanSeries& scans, double reach_da) {
  // Heavier ions share the last bin.
  constexpr float kLastBin = 20'000;
  struct Bin {
    Centroid top;
    double sum = 0;
  };
  std::vector<Bin> bins;
  for (const Centroids centroids : scans.spectra) {
    size_t previous = 0;
    float tallest = 0;
    for (const Centroid& centroid : centroids) {
      const auto index = static_cast<size_t>(std::min(
          centroid.mz + static_cast<float>(kBelowNominalMassDa), kLastBin));
      if (index >= bins.size()) bins.resize(index + 1);
      if (std::exchange(previous, index) != index) tallest = 0;
      if (centroid.intensity <= tallest) continue;
      Bin& bin = bins[index];
      bin.sum +=
          centroid.intensity - std::exchange(tallest, centroid.intensity);
      if (centroid.intensity > bin.top.intensity) bin.top = centroid;
    }
  }
  // A constant ion's noise seldom doubles it, so it scores under zero.
  constexpr double kMeansDiscounted = 2;
  std::erase_if(bins, [](const Bin& bin) { return bin.sum == 0; });
  std::ranges::stable_sort(bins, std::greater(), [&](const Bin& bin) {
    return bin.top.intensity - kMeansDiscounted * bin.sum / scans.size();
  });
  std::vector<double> masses;
  for (const Bin& bin : bins) {
    if (masses.size() == kMaxMasses) break;
    if (std::ranges::none_of(masses, [&](double mz) {
          return std::abs(mz - bin.top.mz) < 2 * reach_da;
        }))
      masses.push_back(bin.top.mz);
  }
  return masses;
}

// Bursts of a few scans can be as tall as peaks, and outnumber them. They are
// under a third as wide as the peaks that hold most of the signal.
void DropBursts(std::vector<ClearPeak>& peaks) {
  // From foot to foot. A narrow peak with more scans is well enough sampled to
  // be believed.
  constexpr size_t kMaxBurstScans = 10;
  constexpr double kUsualOverBurstWidth = 3;
  if (peaks.empty()) return;
  std::ranges::stable_sort(peaks, {}, &ClearPeak::fwhm_seconds);
  const auto weight_of = [](const ClearPeak& peak) {
    return std::sqrt(peak.height);
  };
  const double usual =
      peaks[WeightedMedianIndex(peaks, weight_of)].fwhm_seconds;
  std::erase_if(peaks, [&](const ClearPeak& peak) {
    return peak.points.size() <= kMaxBurstScans &&
           peak.fwhm_seconds < usual / kUsualOverBurstWidth;
  });
}

std::vector<ClearPeak> Tallest(std::vector<ClearPeak> peaks) {
  DropBursts(peaks);
  std::ranges::stable_sort(peaks, std::greater(), &ClearPeak::height);
  peaks.resize(std::min(peaks.size(), kMaxClearPeaks));
  return peaks;
}

}  // namespace

absl::StatusOr<std::vector<ClearPeak>> FindClearPeaks(const ScanSeries& scans,
                                                      double floor,
                                                      const Context& context) {
  // Wider than any analyser scatters a strong ion, and nearer than the next
  // isotope of up to three charges. A clear peak is the tallest thing in it.
  constexpr double kReachDa = 0.25;
  std::vector<double> masses = MassesThatRise(scans, kReachDa);
  std::vector<std::vector<Centroid>> eics(masses.size());
  for (const Centroids centroids : scans.spectra) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    for (size_t i = 0; i < masses.size(); ++i)
      eics[i].push_back(TallestNear(centroids, masses[i], kReachDa));
  }
  std::vector<ClearPeak> peaks;
  for (const std::vector<Centroid>& eic : eics)
    ClearPeakFinder(eic, scans.seconds, floor).AddPeaks(peaks);
  return Tallest(std::move(peaks));
}

std::vector<ClearPeak> FindClearPeaks(std::span<const Eic> eics,
                                      std::span<const double> seconds,
                                      double floor) {
  std::vector<ClearPeak> peaks;
  for (const Eic& eic : eics) {
    if (eic.top >= kMinClearRise * floor)
      ClearPeakFinder(eic.points,
                      seconds.subspan(eic.first_scan, eic.points.size()), floor)
          .AddPeaks(peaks);
  }
  return Tallest(std::move(peaks));
}

}  // namespace unmix
