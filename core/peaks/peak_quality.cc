#include "core/peaks/peak_quality.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/peaks/eics/smoothing.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// 0.5 at `half`, and from there towards 0 and 1, the sooner the steeper.
double Rising(double value, double half, double steepness) {
  return value > 0 ? 1 / (1 + std::pow(half / value, steepness)) : 0;
}

double Falling(double value, double half, double steepness) {
  return 1 - Rising(value, half, steepness);
}

// The time between scans there. A data-dependent instrument takes far fewer
// where there is much to fragment.
double CycleAround(const ScanSeries& scans, double seconds, double reach) {
  auto [first, end] = scans.ScansBetween(seconds - reach, seconds + reach);
  first = std::max(0, first - 1);
  const int last = std::min(end, scans.size() - 1);
  const double span = scans.seconds[last] - scans.seconds[first];
  return span > 0 ? span / (last - first) : reach;
}

// The chromatogram of a peak's m/z far around it, smoothed to the peak's width.
// An EIC ends where its ion is lost for a while, so this reads the scans too.
class WideEic {
 public:
  WideEic(const EicSeries& series, const ElutionPeak& peak)
      : series_(series),
        peak_(peak),
        usual_seconds_(series.UsualWidthAt(peak.apex_seconds)),
        cycle_seconds_(
            CycleAround(series.scans, peak.apex_seconds, usual_seconds_)) {
    // Long enough for a flickering ion to come back, and short beside a
    // gradient.
    constexpr double kReachWidths = 15;
    // More scans to a width add nothing but time.
    constexpr double kMaxScansPerWidth = 8;
    const double reach =
        kReachWidths * std::max(usual_seconds_, peak.fwhm_seconds);
    const auto [first, end] = series.scans.ScansBetween(
        peak.apex_seconds - reach, peak.apex_seconds + reach);
    const int stride = static_cast<int>(
        std::max(1.0, peak.fwhm_seconds / cycle_seconds_ / kMaxScansPerWidth));
    const Eic& eic = series.eics[peak.eic];
    const double reach_da = series.tolerance.DaAt(peak.mz);
    for (int scan = first; scan < end; scan += stride) {
      seconds_.push_back(series.scans.seconds[scan]);
      const double own = eic.At(scan).intensity;
      levels_.push_back(
          own > 0 ? own
                  : TallestNear(series.scans.spectra[scan], peak.mz, reach_da)
                        .intensity);
    }
    curve_ = Smooth(
        levels_, seconds_,
        std::max(kSmoothingWidths * peak.fwhm_seconds, cycle_seconds_ / 2));
  }

  // What its m/z does away from the peak.
  struct OffPeakSignal {
    double usual = 0;
    double noise = 0;
  };

  // `others` are the evident peaks of the same m/z, which do not count.
  OffPeakSignal MeasureOffPeak(
      std::span<const ElutionPeak* const> others) const;

  double SignalToNoise(const OffPeakSignal& off_peak) const {
    return std::max(0.0, top() - off_peak.usual) / off_peak.noise;
  }

  // Both are from 0 to 1, and their product is the quality.
  double ShapeScore(const OffPeakSignal& off_peak) const;
  double SignalScore(const OffPeakSignal& off_peak) const {
    // Where a peak becomes credible. The highest of thousands of noisy EICs
    // reach about 4, and more on a background, whose noise is in proportion.
    constexpr double kCredibleSignalToNoise = 5;
    // Twice that ratio then scores 0.9.
    constexpr double kSteepness = 3;
    return Rising(SignalToNoise(off_peak),
                  kCredibleSignalToNoise * (1 + off_peak.usual / top()),
                  kSteepness);
  }

  // Whether it is a compound's beyond doubt, and so no measure of the noise.
  bool IsEvident() const {
    // Higher than noise gets over the floor, or a constant ion over its own
    // level.
    constexpr double kMinOverFloor = 8;
    constexpr double kMinOverUsual = 3;
    // A smooth one may stand between isomers.
    constexpr double kSmoothZigzag = 0.06;
    return peak_.height >= kMinOverFloor * series_.noise.floor &&
           top() >= kMinOverUsual * Median(curve_) &&
           (top() >= kMinOverUsual * FootLevel() || Zigzag() < kSmoothZigzag);
  }

 private:
  double top() const { return peak_.baseline + peak_.height; }

  // The indices [first, end) from so many of its widths before the apex to so
  // many after.
  std::pair<int, int> Span(double before, double after) const {
    const auto at = [&](double widths) {
      return peak_.apex_seconds + widths * peak_.fwhm_seconds;
    };
    return {std::ranges::lower_bound(seconds_, at(-before)) - seconds_.begin(),
            std::ranges::upper_bound(seconds_, at(after)) - seconds_.begin()};
  }

  // The lowest level on the side where that is higher. A side that the run cuts
  // off is not judged.
  double FootLevel() const {
    // Beyond most of a tail, and near enough to be the peak's own foot.
    constexpr double kFootWidths = 3;
    const auto lowest = [&](std::pair<int, int> span) {
      return span.first < span.second
                 ? *std::min_element(curve_.begin() + span.first,
                                     curve_.begin() + span.second)
                 : top();
    };
    const double before = lowest(Span(kFootWidths, 0));
    const double after = lowest(Span(0, kFootWidths));
    if (!IsCutOff()) return std::max(before, after);
    const std::vector<double>& seconds = series_.scans.seconds;
    return 2 * peak_.apex_seconds < seconds.front() + seconds.back() ? after
                                                                     : before;
  }

  // The scans that show the peak, over those that should. Any two or three
  // centroids can be taken for a peak; half of those around a gap count.
  double Support() const {
    // Of the height. Over 1.65 widths, even a weak peak is above that and the
    // floor.
    constexpr double kBodyShare = 0.05;
    constexpr double kBodyWidths = 1.65;
    // Fewer scans show no shape, and more make it no surer.
    constexpr double kFewestScans = 4;
    constexpr double kEnoughScans = 7;
    // To each side. It holds the body of a tailing peak too.
    constexpr double kReachWidths = 2;
    const auto [first, end] = Span(kReachWidths, kReachWidths);
    int total = 0;
    int in_a_row = 0;
    int most = 0;
    for (int i = first; i < end; ++i) {
      in_a_row = levels_[i] > peak_.baseline + kBodyShare * peak_.height
                     ? in_a_row + 1
                     : 0;
      total += static_cast<int>(in_a_row > 0);
      most = std::max(most, in_a_row);
    }
    // A steep peak's lower flanks show it too, far above the floor. Each decade
    // beyond these counts as a scan.
    constexpr double kBodyDecades = 1.5;
    const double decades = std::log10(top() / series_.noise.floor);
    return ((most + total) / 2.0 + std::max(0.0, decades - kBodyDecades)) /
           std::clamp(kBodyWidths * usual_seconds_ / cycle_seconds_,
                      kFewestScans, kEnoughScans);
  }

  double Zigzag() const;

  bool IsCutOff() const {
    // A Gaussian is still at a fifth of its height there.
    constexpr double kMinFromEndWidths = 0.75;
    const std::vector<double>& seconds = series_.scans.seconds;
    return std::min(peak_.apex_seconds - seconds.front(),
                    seconds.back() - peak_.apex_seconds) <
           kMinFromEndWidths * peak_.fwhm_seconds;
  }

  const EicSeries& series_;
  const ElutionPeak& peak_;
  double usual_seconds_;
  double cycle_seconds_;
  std::vector<double> seconds_;
  std::vector<double> levels_;
  std::vector<double> curve_;
};

// What goes up and down again on the way to the top or from it, for each scan,
// as a share of the height.
double WideEic::Zigzag() const {
  // So far above the floor, a scan without a centroid has lost it. Lower down,
  // such gaps are what noise looks like.
  constexpr double kLostOverFloor = 8;
  // Nor may the scatter be able to take it down to nothing.
  constexpr double kLostSigmas = 8;
  const auto [first, end] = Span(1, 1);
  const bool skips_gaps = top() > kLostOverFloor * series_.noise.floor &&
                          series_.noise.Sigma(top()) < top() / kLostSigmas;
  std::vector<double> levels;
  for (int i = first; i < end; ++i) {
    if (levels_[i] > 0 || !skips_gaps) levels.push_back(levels_[i]);
  }
  if (levels.size() < 3) return 0;
  double way = levels.front() + levels.back() - 2 * std::ranges::max(levels);
  for (size_t i = 1; i < levels.size(); ++i)
    way += std::abs(levels[i] - levels[i - 1]);
  return way / static_cast<double>(levels.size() - 2) / peak_.height;
}

double WideEic::ShapeScore(const OffPeakSignal& off_peak) const {
  // Each limit below is where its factor of the score is a half. The factor
  // goes from 0.1 to 0.9 within a ratio of 1.7, 2.4 or 3, by its steepness. The
  // noisier a measure is, the softer its limit.
  constexpr double kSharp = 8;
  constexpr double kFirm = 5;
  constexpr double kSoft = 4;
  // In usual widths, just outside the third to twenty that peaks may have. A
  // broad rise at an end of the run is more likely the gradient's.
  constexpr double kNarrowest = 0.28;
  constexpr double kWidest = 25;
  constexpr double kWidestCutOff = 2.5;
  // A ragged peak is believed the more, the quieter its m/z is elsewhere. The
  // limit grows between signal-to-noise ratios of 6 and 25.
  constexpr double kZigzagPerRootOfRatio = 0.08;
  constexpr double kStrictZigzag = 0.2;
  constexpr double kLenientZigzag = 0.4;
  const double max_zigzag =
      std::clamp(kZigzagPerRootOfRatio * std::sqrt(SignalToNoise(off_peak)),
                 kStrictZigzag, kLenientZigzag);
  // In zigzags. A ripple on a tail comes down by no more than one.
  constexpr double kLeastDescent = 2;
  // Under 1, since a real peak may lose a scan or be narrower than the usual.
  constexpr double kLeastSupport = 0.6;
  // A background wanders slowly, and by as much as this.
  constexpr double kLeastContrast = 2.5;
  const double widths = peak_.fwhm_seconds / usual_seconds_;
  // How far only its contrast tells it from that: not at all while it has about
  // the usual width, and wholly a little farther on.
  constexpr double kSlowFromWidths = 1.5;
  constexpr double kSlowOverWidths = 2;
  const double slowness =
      IsCutOff()
          ? 1
          : std::clamp((widths - kSlowFromWidths) / kSlowOverWidths, 0.0, 1.0);
  const double beside =
      std::max({FootLevel(), off_peak.usual, series_.noise.floor});
  const double zigzag = Zigzag();
  const double descent = (top() - FootLevel()) / peak_.height;
  return Rising(descent, kLeastDescent * zigzag, kSoft) *
         Rising(Support(), kLeastSupport, kSharp) *
         Rising(widths, kNarrowest, kSharp) *
         Falling(widths, IsCutOff() ? kWidestCutOff : kWidest, kSharp) *
         Falling(zigzag, max_zigzag, kSoft) *
         std::lerp(1.0, Rising(top() / beside, kLeastContrast, kFirm),
                   slowness);
}

WideEic::OffPeakSignal WideEic::MeasureOffPeak(
    std::span<const ElutionPeak* const> others) const {
  // In its own widths, where a peak with a tail is down to a few percent.
  constexpr double kBeforeWidths = 1.3;
  constexpr double kAfterWidths = 2;
  // Fewer show no scatter.
  constexpr size_t kMinSideScans = 3;
  const std::vector<double>& all = series_.scans.seconds;
  const auto [own_first, own_end] = Span(kBeforeWidths, kAfterWidths);
  std::array<std::vector<double>, 2> sides;
  std::vector<double> both;
  for (int i = 0; i < std::ssize(curve_); ++i) {
    if ((i >= own_first && i < own_end) ||
        std::ranges::any_of(others, [&](const ElutionPeak* other) {
          return seconds_[i] >= all[other->first_scan] &&
                 seconds_[i] <= all[other->end_scan - 1];
        }))
      continue;
    both.push_back(curve_[i]);
    // Halfway to the raw level, since smoothing hides sparse noise.
    sides[i < own_first ? 0 : 1].push_back((curve_[i] + levels_[i]) / 2);
  }
  const double usual = both.empty() ? peak_.baseline : Median(both);
  const NoiseModel& model = series_.noise;
  // Under the floor the noise is not seen. The more scans a peak has, the less
  // of it can hide there: half a floor at 10 scans. The limits keep a lone peak
  // credible from two to four times the floor on.
  constexpr double kWholeFloorScans = 2.5;
  constexpr double kMinUnseenShare = 0.4;
  constexpr double kMaxUnseenShare = 0.8;
  const double unseen = std::clamp(
      std::sqrt(kWholeFloorScans * cycle_seconds_ / peak_.fwhm_seconds),
      kMinUnseenShare, kMaxUnseenShare);
  const double least = std::max(unseen * model.floor, model.Sigma(usual));
  // The two sides count alike, so that one crowded side does not hide a peak.
  double log_noise = 0;
  int count = 0;
  for (const std::vector<double>& side : sides) {
    if (side.size() < kMinSideScans) continue;
    double squares = 0;
    for (const double level : side) {
      const double rise = std::clamp(level - usual, 0.0, peak_.height);
      squares += rise * rise;
    }
    // Rises are half of the noise.
    log_noise += std::log(std::max(
        least, std::sqrt(2 * squares / static_cast<double>(side.size()))));
    ++count;
  }
  return {usual, count == 0 ? least : std::exp(log_noise / count)};
}

// Returns the part of the quality that the shape gives.
double Judge(const WideEic& around, std::span<const ElutionPeak* const> others,
             ElutionPeak& peak) {
  const WideEic::OffPeakSignal off_peak = around.MeasureOffPeak(others);
  const double shape = around.ShapeScore(off_peak);
  peak.signal_to_noise = around.SignalToNoise(off_peak);
  peak.quality = shape * around.SignalScore(off_peak);
  return shape;
}

}  // namespace

absl::Status JudgePeaks(const EicSeries& series, const Context& context,
                        std::vector<ElutionPeak>& peaks) {
  std::vector<const ElutionPeak*> evident;
  for (ElutionPeak& peak : peaks) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    const WideEic around(series, peak);
    if (Judge(around, {}, peak) >= kCredibleQuality && around.IsEvident())
      evident.push_back(&peak);
  }
  std::vector<const ElutionPeak*> others;
  for (ElutionPeak& peak : peaks) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    const double reach = series.tolerance.DaAt(peak.mz);
    others.clear();
    for (auto at = std::ranges::lower_bound(evident, peak.mz - reach, {},
                                            &ElutionPeak::mz);
         at != evident.end() && (*at)->mz <= peak.mz + reach; ++at) {
      if (*at != &peak) others.push_back(*at);
    }
    if (!others.empty()) Judge(WideEic(series, peak), others, peak);
  }
  return absl::OkStatus();
}

}  // namespace unmix
