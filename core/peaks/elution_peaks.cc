#include "core/peaks/elution_peaks.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/peaks/eics/smoothing.h"
#include "core/peaks/peak_quality.h"
#include "core/peaks/shoulders.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// In scans. A narrower kernel would not smooth at all.
constexpr double kLeastKernelScans = 0.55;

// The times of a series' scans, in usual peak widths from its start.
std::vector<double> PlacesOf(const EicSeries& series, double cycle_seconds) {
  const std::vector<double>& seconds = series.scans.seconds;
  std::vector<double> places(seconds.size());
  for (size_t i = 1; i < seconds.size(); ++i)
    places[i] = places[i - 1] +
                (seconds[i] - seconds[i - 1]) /
                    std::max(series.UsualWidthAt(seconds[i]), cycle_seconds);
  return places;
}

// Finds the peaks of one EIC. Its indices count from the first scan that it
// looks at, which is a little before the EIC.
class EicSplitter {
 public:
  EicSplitter(const EicSeries& series, std::span<const double> places,
              double cycle_seconds, int index)
      : series_(series),
        eic_(series.eics[index]),
        index_(index),
        cycle_seconds_(cycle_seconds) {
    // Finer than for measuring, to keep the valleys between isomers.
    constexpr double kSplittingWidths = 1.0 / 8;
    const double width_scans =
        series.UsualWidthAt(series.scans.seconds[eic_.first_scan]) /
        cycle_seconds;
    // Zeros beside the EIC, for the smoothed curve to come down in. They cover
    // the kernel's reach, up to a limit that bounds the work.
    constexpr int kSpareScans = 2;
    constexpr double kMarginWidths = 0.5;
    constexpr double kMaxMarginScans = 100;
    const int margin =
        kSpareScans + static_cast<int>(std::min(kMarginWidths * width_scans,
                                                kMaxMarginScans));
    first_ = std::max(0, eic_.first_scan - margin);
    const int count =
        std::min(series.scans.size(), eic_.end_scan() + margin) - first_;
    seconds_ = std::span(series.scans.seconds).subspan(first_, count);
    places_ = places.subspan(first_, count);
    levels_.reserve(count);
    for (int i = 0; i < count; ++i)
      levels_.push_back(eic_.At(first_ + i).intensity);
    ReplaceSpikesAndDropouts(width_scans, series.noise.floor, levels_);
    const double kernel_scans =
        std::max(kSplittingWidths * width_scans, kLeastKernelScans);
    curve_ =
        Smooth(levels_, places_, kernel_scans / std::max(width_scans, 1.0));
    // The kernel averages noise as a box of so many of its sigmas would.
    constexpr double kScansPerSigma = 3.7;
    // Noise is partly the spray's, and slow, so it falls with only half the
    // exponent of white noise.
    constexpr double kNoiseExponent = -0.25;
    noise_left_ = std::pow(kScansPerSigma * kernel_scans, kNoiseExponent);
  }

  void AddPeaks(double min_height, std::vector<ElutionPeak>& peaks) const {
    // Smoothing takes the noise off a weak peak's top.
    constexpr double kSmoothedShare = 0.65;
    std::vector<int> apexes;
    for (int i = 0; i < size(); ++i) {
      if (curve_[i] >= kSmoothedShare * min_height &&
          (i == 0 || curve_[i] > curve_[i - 1]) &&
          (i + 1 == size() || curve_[i] >= curve_[i + 1]) && IsOwnPeak(i))
        apexes.push_back(i);
    }
    int first = 0;
    for (size_t k = 0; k < apexes.size(); ++k) {
      const int last = k + 1 == apexes.size()
                           ? size() - 1
                           : LowestBetween(apexes[k], apexes[k + 1]);
      AddWithShoulders(first, apexes[k], last, min_height, peaks);
      first = last;
    }
  }

 private:
  int size() const { return static_cast<int>(levels_.size()); }
  bool Holds(int i) const { return i >= 0 && i < size(); }

  void AddWithShoulders(int first, int apex, int last, double min_height,
                        std::vector<ElutionPeak>& peaks) const {
    const auto add = [&](int from, int top, int to) {
      if (const auto peak = Measure(from, top, to, min_height))
        peaks.push_back(*peak);
    };
    const auto before =
        FindShoulder(levels_, places_, apex, first, series_.noise);
    const auto after =
        FindShoulder(levels_, places_, apex, last, series_.noise);
    if (before) add(first, before->apex, before->valley);
    add(before ? before->valley : first, apex, after ? after->valley : last);
    if (after) add(after->valley, after->apex, last);
  }

  int LowestBetween(int first, int last) const {
    return static_cast<int>(
        std::min_element(curve_.begin() + first, curve_.begin() + last + 1) -
        curve_.begin());
  }

  // The way from a maximum to the next higher point on one side.
  struct Side {
    double lowest;
    // The same within about a usual width.
    double lowest_near;
    bool meets_higher;
  };

  Side Walk(int apex, int step) const {
    // A Gaussian of the usual width is down to 2% there.
    constexpr double kNearWidths = 1.2;
    Side side = {curve_[apex], curve_[apex], false};
    for (int i = apex + step; Holds(i) && side.lowest > 0; i += step) {
      // Of two equal maxima, as a saturated detector gives, the earlier counts.
      side.meets_higher =
          step < 0 ? curve_[i] >= curve_[apex] : curve_[i] > curve_[apex];
      if (side.meets_higher) break;
      side.lowest = std::min(side.lowest, curve_[i]);
      if (std::abs(places_[i - step] - places_[apex]) < kNearWidths)
        side.lowest_near = side.lowest;
    }
    return side;
  }

  // Whether a maximum is more than a ripple on a higher peak or a background.
  bool IsOwnPeak(int apex) const {
    // A valley's depth in standard deviations, and as a share of the maximum:
    // the spray ripples by that much on a broad peak.
    constexpr double kMinSigmas = 4;
    constexpr double kMinDepth = 0.25;
    // Beyond a shallower one, an isomer falls to this share within a width.
    constexpr double kIsomerFall = 0.35;
    constexpr double kMinIsomerSigmas = 2;
    constexpr double kMinIsomerDepth = 0.05;
    const double top = curve_[apex];
    const Side before = Walk(apex, -1);
    const Side after = Walk(apex, 1);
    if (!before.meets_higher && !after.meets_higher) return true;
    const double valley = std::max(before.meets_higher ? before.lowest : 0,
                                   after.meets_higher ? after.lowest : 0);
    // Under the floor, a valley may be no deeper than the floor.
    const double depth = top - std::max(valley, series_.noise.floor / 2);
    const double sigma = noise_left_ * series_.noise.Sigma(top);
    if (depth < kMinIsomerSigmas * sigma) return false;
    if (std::min(before.lowest_near, after.lowest_near) < kIsomerFall * top &&
        depth >= kMinIsomerDepth * top)
      return true;
    return depth >= kMinSigmas * sigma && depth >= kMinDepth * top;
  }

  // A peak's curve at its own scale.
  struct Shape {
    int first = 0;
    std::vector<double> curve;
    int apex = 0;
    double baseline = 0;
    double fwhm_seconds = 0;
    double height = 0;
  };

  std::pair<int, int> Around(int apex, double before_seconds,
                             double after_seconds) const {
    return {
        std::ranges::lower_bound(seconds_, seconds_[apex] - before_seconds) -
            seconds_.begin(),
        std::ranges::upper_bound(seconds_, seconds_[apex] + after_seconds) -
            seconds_.begin()};
  }

  // The lowest levels on the two sides, within so many seconds and the valleys.
  std::pair<int, int> FeetOf(int first, int apex, int last,
                             double reach) const {
    const auto [near, near_end] = Around(apex, reach, reach);
    return {LowestBetween(std::max(first, near), apex),
            LowestBetween(apex, std::min(last, near_end - 1))};
  }

  // The lower quartile of the surroundings, which peaks leave alone, but not
  // above both feet.
  double BaselineOf(int first, int apex, int last, double fwhm_seconds) const {
    // So far that the peak and a few neighbours leave a quarter of it free.
    constexpr double kSurroundingWidths = 8;
    constexpr double kBaselineQuantile = 0.25;
    // Enough for that quantile, however broad the peak is.
    constexpr int kSampledScans = 100;
    // Beyond most of a tail.
    constexpr double kFootWidths = 4;
    const double reach = kSurroundingWidths * fwhm_seconds;
    const auto [from, end] = series_.scans.ScansBetween(seconds_[apex] - reach,
                                                        seconds_[apex] + reach);
    const int stride = 1 + (end - from) / kSampledScans;
    std::vector<double> levels;
    for (int scan = from; scan < end; scan += stride)
      levels.push_back(Holds(scan - first_) ? curve_[scan - first_] : 0);
    const auto [before, after] =
        FeetOf(first, apex, last, kFootWidths * fwhm_seconds);
    return std::min(Quantile(std::move(levels), kBaselineQuantile),
                    std::max(curve_[before], curve_[after]));
  }

  // Smooths for the width that `shape` has so far, and measures it again above
  // its baseline.
  bool Remeasure(int first, int last, Shape& shape) const {
    // Room for the peak to be several times wider than was thought.
    constexpr double kReachWidths = 6;
    const double usual = series_.UsualWidthAt(seconds_[shape.apex]);
    const double guess = std::max(shape.fwhm_seconds, usual / 2);
    const double sigma_seconds =
        std::max(kSmoothingWidths * guess, kLeastKernelScans * cycle_seconds_);
    auto [from, end] =
        Around(shape.apex, kReachWidths * guess, kReachWidths * guess);
    from = std::max(from, first);
    end = std::min(end, last + 1);
    const auto seconds = seconds_.subspan(from, end - from);
    const std::vector<double>& curve = shape.curve = Smooth(
        std::span(levels_).subspan(from, end - from), seconds, sigma_seconds);
    shape.first = from;
    // Uphill, since a neighbour's flank at the valley may be as high.
    int apex = shape.apex - from;
    while (apex > 0 && curve[apex - 1] > curve[apex]) --apex;
    while (apex + 1 < end - from && curve[apex + 1] > curve[apex]) ++apex;
    // A shoulder has no top of its own to climb to.
    if ((apex == 0 && from > 0) || (from + apex == end - 1 && end < size()))
      apex = shape.apex - from;
    shape.apex = from + apex;
    const double height = curve[apex] - shape.baseline;
    if (!(height > 0)) return false;
    const double half = shape.baseline + height / 2;
    auto rise = CrossingOf(curve, seconds, apex, 0, half);
    auto fall = CrossingOf(curve, seconds, apex, end - from - 1, half);
    // So near a valley, the half height is partly the neighbour's.
    constexpr double kHighValleyShare = 0.35;
    const double high_valley = shape.baseline + kHighValleyShare * height;
    if (rise && fall && std::min(curve.front(), curve.back()) < high_valley) {
      if (from == first && curve.front() > high_valley) rise.reset();
      if (end == last + 1 && curve.back() > high_valley) fall.reset();
    }
    double width = seconds.back() - seconds.front();
    if (rise && fall) {
      width = *fall - *rise;
    } else if (rise || fall) {
      // A neighbour or the run's end hides the other flank.
      const double seen =
          fall ? *fall - seconds.front() : seconds.back() - *rise;
      const double mirrored =
          2 * std::abs((rise ? *rise : *fall) - seconds[apex]);
      // The neighbour draws the apex towards itself, by up to this much.
      constexpr double kMaxPull = 1.2;
      width = std::max(std::min(mirrored, std::max(mirrored / kMaxPull, usual)),
                       std::min(seen, usual));
    }
    width = std::max(width, cycle_seconds_ / 2);
    shape.fwhm_seconds = UnsmoothedWidth(width, sigma_seconds);
    const double top =
        *std::max_element(levels_.begin() + from, levels_.begin() + end);
    shape.height =
        std::min(height * width / shape.fwhm_seconds, top - shape.baseline);
    return true;
  }

  // Between the scans, by a parabola.
  double ApexSeconds(const Shape& shape) const {
    const int apex = shape.apex;
    const int i = apex - shape.first;
    if (i == 0 || i + 1 == std::ssize(shape.curve)) return seconds_[apex];
    const double before = shape.curve[i - 1];
    const double after = shape.curve[i + 1];
    const double bend = 2 * shape.curve[i] - before - after;
    if (!(bend > 0) || std::abs(after - before) > bend) return seconds_[apex];
    return seconds_[apex] + (after - before) / (2 * bend) *
                                std::min(seconds_[apex + 1] - seconds_[apex],
                                         seconds_[apex] - seconds_[apex - 1]);
  }

  // A peak of about the usual width may stand on a swell of its background,
  // which `whole` has taken in. This measures it from its feet then.
  std::optional<Shape> AboveRaisedBaseline(int first, int apex, int last,
                                           const Shape& whole) const {
    // A wider peak may be the swell itself.
    constexpr double kMaxWidths = 2;
    // A peak of the usual width is over by then, and the swell is not. A nearer
    // foot is the valley to a neighbour.
    constexpr double kFootReachWidths = 3;
    constexpr double kNearestFootWidths = 2;
    // Of the whole's height. A lower swell hardly changes the peak, and a lower
    // peak is only the top of the swell.
    constexpr double kMinSwell = 0.1;
    constexpr double kMinAboveSwell = 0.45;
    // Of the whole's width. Any broad peak is somewhat narrower above a higher
    // baseline.
    constexpr double kMuchNarrower = 0.6;
    const double usual = series_.UsualWidthAt(seconds_[apex]);
    const auto [before, after] =
        FeetOf(first, apex, last, kFootReachWidths * usual);
    const bool has_high_feet =
        std::min(curve_[before], curve_[after]) >
            whole.baseline + kMinSwell * whole.height &&
        std::min(places_[apex] - places_[before],
                 places_[after] - places_[apex]) > kNearestFootWidths;
    if (!has_high_feet && whole.fwhm_seconds <= kMaxWidths * usual)
      return std::nullopt;
    Shape above;
    above.apex = apex;
    above.fwhm_seconds = usual;
    above.baseline = (curve_[before] + curve_[after]) / 2;
    if (!Remeasure(first, last, above) ||
        above.fwhm_seconds > kMaxWidths * usual ||
        above.height < kMinAboveSwell * whole.height ||
        (!has_high_feet &&
         above.fwhm_seconds > kMuchNarrower * whole.fwhm_seconds))
      return std::nullopt;
    return above;
  }

  // The peak lies between the valleys `first` and `last`.
  std::optional<Shape> ShapeOf(int first, int apex, int last) const {
    // Each round can widen it several times.
    constexpr int kMaxRounds = 5;
    // A width that grew by less was smoothed about right already.
    constexpr double kSettledRatio = 1.3;
    const double usual = series_.UsualWidthAt(seconds_[apex]);
    Shape shape;
    shape.apex = apex;
    shape.fwhm_seconds = usual;
    for (int round = 0; round < kMaxRounds; ++round) {
      const double before = shape.fwhm_seconds;
      shape.baseline =
          BaselineOf(first, shape.apex, last, std::max(before, usual));
      if (!Remeasure(first, last, shape)) return std::nullopt;
      if (shape.fwhm_seconds < kSettledRatio * before) break;
    }
    return AboveRaisedBaseline(first, apex, last, shape).value_or(shape);
  }

  std::optional<ElutionPeak> Measure(int first, int apex, int last,
                                     double min_height) const {
    // Two centroids are a spike, and have no shape.
    constexpr int kMinPoints = 3;
    // Where the peak ends if no valley comes first. Later behind, for the tail.
    constexpr double kBeforeWidths = 4;
    constexpr double kAfterWidths = 6;
    const std::optional<Shape> found = ShapeOf(first, apex, last);
    if (!found) return std::nullopt;
    const Shape& shape = *found;
    ElutionPeak peak;
    peak.eic = index_;
    peak.apex_seconds = ApexSeconds(shape);
    peak.fwhm_seconds = std::max(shape.fwhm_seconds, cycle_seconds_);
    peak.height = shape.height;
    peak.baseline = shape.baseline;
    const auto [from, end] =
        Around(shape.apex, kBeforeWidths * peak.fwhm_seconds,
               kAfterWidths * peak.fwhm_seconds);
    peak.first_scan =
        std::max(first_ + std::max(first, from), eic_.first_scan - 1);
    peak.end_scan =
        std::min(first_ + std::min(last + 1, end), eic_.end_scan() + 1);
    int points = 0;
    double top = 0;
    double total = 0;
    for (int scan = peak.first_scan; scan < peak.end_scan; ++scan) {
      const Peak point = eic_.At(scan);
      if (point.intensity <= peak.baseline) continue;
      ++points;
      top = std::max(top, point.intensity);
      // A background ion beside it must not pull the mass.
      const double weight = (point.intensity - peak.baseline) / peak.height;
      total += weight * weight;
      peak.mz += (point.mz - peak.mz) * weight * weight / total;
    }
    if (points < kMinPoints || top < min_height) return std::nullopt;
    return peak;
  }

  const EicSeries& series_;
  const Eic& eic_;
  int index_;
  double cycle_seconds_;
  int first_ = 0;
  std::span<const double> seconds_;
  std::span<const double> places_;
  std::vector<double> levels_;
  std::vector<double> curve_;
  // The share of the noise that is still in `curve_`.
  double noise_left_ = 1;
};

// Most of a run's centroids are in steady backgrounds, which need no closer
// look.
bool IsSteady(const Eic& eic, int scans) {
  // Noise of 10% alone lifts a constant ion's top this far, by four standard
  // deviations.
  constexpr double kMaxTopOverMean = 1.4;
  if (std::ssize(eic.points) < scans) return false;
  double sum = 0;
  for (const Centroid& point : eic.points) sum += point.intensity;
  return eic.top < kMaxTopOverMean * sum / scans;
}

}  // namespace

double EicSeries::UsualWidthAt(double seconds) const {
  const auto after =
      std::ranges::upper_bound(widths, seconds, {}, &WidthAt::seconds);
  if (after == widths.begin()) return after->width_seconds;
  const WidthAt& before = after[-1];
  if (after == widths.end()) return before.width_seconds;
  return std::lerp(
      before.width_seconds, after->width_seconds,
      (seconds - before.seconds) / (after->seconds - before.seconds));
}

absl::StatusOr<std::vector<ElutionPeak>> FindElutionPeaks(
    const EicSeries& series, const Context& context,
    absl::FunctionRef<bool(double)> is_wanted) {
  const double cycle_seconds = series.scans.CycleSeconds();
  const std::vector<double> places = PlacesOf(series, cycle_seconds);
  std::vector<ElutionPeak> peaks;
  for (int i = 0; i < std::ssize(series.eics); ++i) {
    const Eic& eic = series.eics[i];
    const double min_height =
        series.noise.floor *
        (is_wanted(eic.mz) ? kMinWantedHeightOverFloor : kMinHeightOverFloor);
    if (eic.top < min_height || IsSteady(eic, series.scans.size())) continue;
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    EicSplitter(series, places, cycle_seconds, i).AddPeaks(min_height, peaks);
  }
  std::ranges::stable_sort(peaks, {}, &ElutionPeak::mz);
  UNMIX_RETURN_IF_ERROR(JudgePeaks(series, context, peaks));
  // Under this, a peak would only take fragments from real compounds. One that
  // the user asks for is kept unless it is hopeless.
  constexpr double kLeastQuality = 0.1;
  constexpr double kLeastWantedQuality = 0.01;
  std::erase_if(peaks, [&](const ElutionPeak& peak) {
    return peak.quality <
           (is_wanted(peak.mz) ? kLeastWantedQuality : kLeastQuality);
  });
  return peaks;
}

}  // namespace unmix
