#include "core/peaks/elution_peaks.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

constexpr double kMinProminenceSigmas = 4;

// A background wanders. On one that is seen not to, the lower ratio will do.
constexpr double kMinHeightOverBaseline = 3;
constexpr double kMinHeightOverFlatBaseline = 1.5;
constexpr double kMinSigmasOverFlatBaseline = 12;
constexpr int kMinPoints = 3;
constexpr double kBaselineWidths = 8;

// A Gaussian kernel that sums to 1, with its centre in the middle.
std::vector<double> SmoothingKernel(double sigma_scans) {
  const int reach =
      std::max(1, static_cast<int>(std::min(2.5 * sigma_scans, 100.0)));
  std::vector<double> kernel;
  double sum = 0;
  for (int i = -reach; i <= reach; ++i) {
    sum += kernel.emplace_back(
        std::exp(-0.5 * i * i / (sigma_scans * sigma_scans)));
  }
  for (double& weight : kernel) weight /= sum;
  return kernel;
}

// A smoothed trace, with a zero beyond each end unless the run ends there.
class Curve {
 public:
  Curve(const Trace& trace, const std::vector<double>& seconds,
        const std::vector<double>& kernel)
      : seconds_(seconds), first_(std::max(0, trace.first_scan - 1)) {
    const int last_of_run = static_cast<int>(seconds.size()) - 1;
    const int reach = static_cast<int>(kernel.size()) / 2;
    for (int scan = first_; scan <= std::min(trace.end_scan(), last_of_run);
         ++scan) {
      double sum = 0;
      for (int i = -reach; i <= reach; ++i) {
        sum += kernel[i + reach] *
               Bridged(trace, std::clamp(scan + i, 0, last_of_run));
      }
      values_.push_back(
          scan < trace.first_scan || scan == trace.end_scan() ? 0 : sum);
    }
  }

  int first() const { return first_; }
  int end() const { return first_ + static_cast<int>(values_.size()); }
  double operator[](int scan) const { return values_[scan - first_]; }

  bool IsMaximum(int scan) const {
    return (scan == first() || (*this)[scan] > (*this)[scan - 1]) &&
           (scan + 1 == end() || (*this)[scan] >= (*this)[scan + 1]);
  }

  // How far the curve falls from a maximum before it climbs higher, on the side
  // where it falls less. A side that the run cuts off is not judged.
  double Prominence(int apex) const {
    std::optional<double> saddle;
    for (const int direction : {-1, 1}) {
      double lowest = (*this)[apex];
      int scan = apex + direction;
      for (; Holds(scan) && !Exceeds(scan, apex); scan += direction)
        lowest = std::min(lowest, (*this)[scan]);
      if (Holds(scan) || lowest == 0)
        saddle = std::max(saddle.value_or(0), lowest);
    }
    return (*this)[apex] - (saddle ? *saddle : std::ranges::min(values_));
  }

  int LowestBetween(int first_scan, int last_scan) const {
    const auto at = values_.begin() - first_;
    return static_cast<int>(
        std::min_element(at + first_scan, at + last_scan + 1) - at);
  }

  // The time from `apex` to where the curve falls to `level`, if it does so by
  // the scan `limit`.
  std::optional<double> TimeToFall(int apex, int limit, double level) const {
    const int direction = limit < apex ? -1 : 1;
    for (int scan = apex; scan != limit; scan += direction) {
      const int next = scan + direction;
      if ((*this)[next] > level) continue;
      const double share =
          ((*this)[scan] - level) / ((*this)[scan] - (*this)[next]);
      return std::abs(std::lerp(seconds_[scan], seconds_[next], share) -
                      seconds_[apex]);
    }
    return std::nullopt;
  }

  // Between the scans, by a parabola.
  double ApexSeconds(int apex) const {
    if (!Holds(apex - 1) || !Holds(apex + 1)) return seconds_[apex];
    const double before = (*this)[apex - 1];
    const double after = (*this)[apex + 1];
    const double shift =
        (after - before) / (2 * (2 * (*this)[apex] - before - after));
    return seconds_[apex] +
           shift * std::min(seconds_[apex + 1] - seconds_[apex],
                            seconds_[apex] - seconds_[apex - 1]);
  }

 private:
  // A single missed scan within a peak is no valley.
  static double Bridged(const Trace& trace, int scan) {
    const double intensity = trace.At(scan).intensity;
    return intensity > 0 ? intensity
                         : std::min(trace.At(scan - 1).intensity,
                                    trace.At(scan + 1).intensity);
  }

  bool Holds(int scan) const { return scan >= first() && scan < end(); }

  // Of two equal maxima, as a saturated detector gives, the earlier counts.
  bool Exceeds(int scan, int apex) const {
    return scan < apex ? (*this)[scan] >= (*this)[apex]
                       : (*this)[scan] > (*this)[apex];
  }

  const std::vector<double>& seconds_;
  int first_;
  std::vector<double> values_;
};

struct Baseline {
  double level;
  double sigma;
};

// From the lower half of the intensities, which peaks leave alone.
Baseline BaselineAround(const Trace& trace, const ScanSeries& scans,
                        double seconds, double fwhm_seconds) {
  // Between these quantiles of a normal distribution.
  constexpr double kSigmasApart = 1.645;
  const double reach = kBaselineWidths * fwhm_seconds;
  const auto [first, end] =
      scans.ScansBetween(seconds - reach, seconds + reach);
  std::vector<double> intensities;
  for (int scan = first; scan < end; ++scan)
    intensities.push_back(trace.At(scan).intensity);
  const double level = Quantile(intensities, 0.25);
  return {level, level == 0 ? 0
                            : (Quantile(intensities, 0.5) -
                               Quantile(intensities, 0.05)) /
                                  kSigmasApart};
}

double MeanIntensityOf(const Trace& trace) {
  double sum = 0;
  for (const Centroid& point : trace.points) sum += point.intensity;
  return sum / static_cast<double>(trace.points.size());
}

class PeakFinder {
 public:
  PeakFinder(const TracedSeries& series, double fwhm_seconds)
      : series_(series),
        fwhm_seconds_(fwhm_seconds),
        cycle_seconds_(series.scans.CycleSeconds()),
        kernel_(
            SmoothingKernel(std::max(0.5, fwhm_seconds / cycle_seconds_ / 6))) {
  }

  void AddPeaksOf(int index, double min_height,
                  std::vector<ElutionPeak>& peaks) const {
    const Trace& trace = series_.traces[index];
    if (trace.top < min_height) return;
    // Most of a run's centroids are in steady backgrounds, which need no closer
    // look.
    if (std::ssize(trace.points) == series_.scans.size() &&
        trace.top < (kMinHeightOverFlatBaseline - 0.1) * MeanIntensityOf(trace))
      return;
    const Curve curve(trace, series_.scans.seconds, kernel_);
    std::vector<int> apexes;
    for (int scan = curve.first(); scan < curve.end(); ++scan) {
      if (curve.IsMaximum(scan) && curve[scan] >= min_height &&
          curve.Prominence(scan) >=
              kMinProminenceSigmas * series_.noise.Sigma(curve[scan])) {
        apexes.push_back(scan);
      }
    }
    for (size_t i = 0; i < apexes.size(); ++i) {
      const int apex = apexes[i];
      const int first =
          i == 0 ? curve.first() : curve.LowestBetween(apexes[i - 1], apex);
      const int last = i + 1 == apexes.size()
                           ? curve.end() - 1
                           : curve.LowestBetween(apex, apexes[i + 1]);
      if (auto peak = Measure(trace, curve, first, apex, last)) {
        peak->trace = index;
        peaks.push_back(*peak);
      }
    }
  }

 private:
  std::optional<ElutionPeak> Measure(const Trace& trace, const Curve& curve,
                                     int first, int apex, int last) const {
    ElutionPeak peak;
    peak.apex_seconds = curve.ApexSeconds(apex);
    const Baseline baseline =
        BaselineAround(trace, series_.scans, peak.apex_seconds, fwhm_seconds_);
    peak.baseline = baseline.level;
    const double least_on_flat = std::max(
        kMinHeightOverFlatBaseline * baseline.level,
        baseline.level +
            kMinSigmasOverFlatBaseline *
                std::max(baseline.sigma, series_.noise.Sigma(baseline.level)));
    if (curve[apex] <
        std::min(kMinHeightOverBaseline * baseline.level, least_on_flat))
      return std::nullopt;
    peak.height = curve[apex] - peak.baseline;

    const double half = peak.baseline + peak.height / 2;
    const std::optional<double> rise = curve.TimeToFall(apex, first, half);
    const std::optional<double> fall = curve.TimeToFall(apex, last, half);
    peak.fwhm_seconds =
        rise && fall
            ? *rise + *fall
            : std::max(fwhm_seconds_, 2 * rise.value_or(fall.value_or(0)));
    peak.fwhm_seconds = std::max(peak.fwhm_seconds, cycle_seconds_);

    const auto [near_first, near_end] =
        series_.scans.ScansBetween(peak.apex_seconds - 4 * peak.fwhm_seconds,
                                   peak.apex_seconds + 6 * peak.fwhm_seconds);
    peak.first_scan = std::max(first, near_first);
    peak.end_scan = std::min(last + 1, near_end);
    int points = 0;
    double total = 0;
    for (int scan = peak.first_scan; scan < peak.end_scan; ++scan) {
      const Peak point = trace.At(scan);
      if (point.intensity == 0) continue;
      ++points;
      total += point.intensity;
      peak.mz += (point.mz - peak.mz) * point.intensity / total;
    }
    if (points < kMinPoints) return std::nullopt;
    return peak;
  }

  const TracedSeries& series_;
  double fwhm_seconds_;
  double cycle_seconds_;
  std::vector<double> kernel_;
};

// Of the traces' highest peaks: those that rise from nothing, or else those on
// a background.
std::optional<double> MedianWidth(const TracedSeries& series,
                                  bool on_background) {
  constexpr size_t kClearestPeaks = 200;
  const std::vector<double> kernel = SmoothingKernel(0.5);
  std::vector<std::pair<double, double>> heights_and_widths;
  for (const Trace& trace : series.traces) {
    if (trace.top < kMinHeightOverFloor * series.noise.floor) continue;
    // Most of such a trace lies far below its top; most of a background does
    // not.
    const double base = on_background ? MeanIntensityOf(trace) : 0;
    const auto low =
        std::ranges::count_if(trace.points, [&](const Centroid& point) {
          return point.intensity - base < (trace.top - base) / 5;
        });
    if (4 * low < std::ssize(trace.points) ||
        trace.top < kMinHeightOverFlatBaseline * base +
                        kMinSigmasOverFlatBaseline *
                            (on_background ? series.noise.Sigma(base) : 0))
      continue;
    const Curve curve(trace, series.scans.seconds, kernel);
    const int apex =
        trace.first_scan +
        static_cast<int>(
            std::ranges::max_element(trace.points, {}, &Centroid::intensity) -
            trace.points.begin());
    const double half = (curve[apex] + base) / 2;
    if (curve[apex] <= half) continue;
    const auto rise = curve.TimeToFall(apex, curve.first(), half);
    const auto fall = curve.TimeToFall(apex, curve.end() - 1, half);
    if (rise && fall)
      heights_and_widths.emplace_back(curve[apex], *rise + *fall);
  }
  if (heights_and_widths.empty()) return std::nullopt;
  std::ranges::sort(heights_and_widths, std::greater());
  heights_and_widths.resize(
      std::min(heights_and_widths.size(), kClearestPeaks));
  std::vector<double> widths;
  widths.reserve(heights_and_widths.size());
  for (const auto& [height, width] : heights_and_widths)
    widths.push_back(width);
  return Median(std::move(widths));
}

}  // namespace

double EstimatePeakWidth(const TracedSeries& series) {
  const std::optional<double> width =
      MedianWidth(series, /*on_background=*/false);
  return width ? *width
               : MedianWidth(series, /*on_background=*/true)
                     .value_or(5 * series.scans.CycleSeconds());
}

std::vector<ElutionPeak> FindElutionPeaks(
    const TracedSeries& series, double fwhm_seconds,
    absl::FunctionRef<bool(double)> is_wanted) {
  const PeakFinder finder(series, fwhm_seconds);
  std::vector<ElutionPeak> peaks;
  for (int i = 0; i < std::ssize(series.traces); ++i) {
    const double over_floor = is_wanted(series.traces[i].mz)
                                  ? kMinWantedHeightOverFloor
                                  : kMinHeightOverFloor;
    finder.AddPeaksOf(i, over_floor * series.noise.floor, peaks);
  }
  std::ranges::stable_sort(peaks, {}, &ElutionPeak::mz);
  return peaks;
}

}  // namespace unmix
