#include "core/deconvolution/by_shape/model_peaks.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include "core/deconvolution/profiles.h"
#include "core/nmf/algebra/sparse_regression.h"

namespace unmix {
namespace {

class ModelChooser {
 public:
  explicit ModelChooser(const Survey& survey)
      : survey_(survey), series_(survey.picked.ms1) {}

  // A peak that two compounds share is wider than either's own, and a weak one
  // has no sure shape.
  double PurityOf(const ElutionPeak& peak) const {
    // At this height a peak counts half. Far above it, more height no longer
    // makes the shape surer.
    constexpr double kClearOverFloor = 100;
    // A divisor for a peak with saturated or missing scans, so that a weaker
    // but whole ion comes first.
    constexpr int kFlawPenalty = 4;
    const std::vector<int>& unknown = survey_.missing_scans[peak.eic];
    const auto flawed = std::ranges::lower_bound(unknown, peak.end_scan) -
                        std::ranges::lower_bound(unknown, peak.first_scan);
    const double clarity =
        peak.height /
        (peak.height + peak.baseline + kClearOverFloor * series_.noise.floor);
    // Under half the usual width, narrower is no longer purer.
    return peak.quality * clarity /
           std::max(peak.fwhm_seconds, survey_.picked.fwhm_seconds / 2) /
           (flawed > 0 ||
                    series_.noise.saturation.Clips(peak.baseline + peak.height)
                ? kFlawPenalty
                : 1);
  }

  void Offer(const ElutionPeak& peak) {
    if (!HasSameApex(peak) && !IsExplained(peak, nullptr))
      models_.emplace(peak.apex_seconds,
                      Model{peak, FitProfile(peak, series_)});
  }

  // Without the mixtures that were taken before their parts.
  std::vector<ElutionPeak> Finish() {
    std::vector<ElutionPeak> peaks;
    for (auto at = models_.begin(); at != models_.end();) {
      if (IsExplained(at->second.peak, &at->second)) {
        at = models_.erase(at);
      } else {
        peaks.push_back(at++->second.peak);
      }
    }
    return peaks;
  }

 private:
  struct Model {
    ElutionPeak peak;
    ElutionProfile profile;
  };

  template <typename Use>
  void ForEachNear(const ElutionPeak& peak, Use use) const {
    // Generous, since it only saves time: twice what IsExplained() reads of the
    // peak, and the longer side of a usual profile.
    constexpr int kOwnWidths = 3;
    constexpr int kUsualWidths = 5;
    const double reach = kOwnWidths * peak.fwhm_seconds +
                         kUsualWidths * survey_.picked.fwhm_seconds;
    for (auto at = models_.lower_bound(peak.apex_seconds - reach);
         at != models_.end() && at->first <= peak.apex_seconds + reach; ++at)
      use(at->second);
  }

  // A scanning analyser sees a compound's ions up to a scan apart, and a
  // detector distorts the strong ones.
  bool HasSameApex(const ElutionPeak& peak) const {
    // Less would make two compounds of a distorted one, and more would merge
    // close neighbours.
    constexpr double kMinWidthsApart = 0.18;
    bool found = false;
    ForEachNear(peak, [&](const Model& model) {
      found = found ||
              std::abs(model.peak.apex_seconds - peak.apex_seconds) <
                  std::max(cycle_seconds_,
                           kMinWidthsApart * std::sqrt(model.peak.fwhm_seconds *
                                                       peak.fwhm_seconds));
    });
    return found;
  }

  // Whether the models, but for `except`, and a background leave no more of the
  // peak's top than noise and distortion would.
  bool IsExplained(const ElutionPeak& peak, const Model* except) {
    // The share by which ions of one compound may differ in shape. It is taken
    // of the intensity and a part of the height, since a shift shows on low
    // flanks.
    constexpr double kDistortionShare = 0.08;
    constexpr int kHeightDivisor = 4;
    // The chi-square that the peak's own shape must add. It is over five
    // standard deviations, since every peak of the run is tried.
    constexpr double kMinGain = 30;
    // On each side of the apex: the peak down to its feet.
    constexpr double kReachWidths = 1.5;
    // Of a model's top. Any flank, scaled up enough, would do for a part of a
    // peak.
    constexpr double kMinLevel = 0.1;
    // A chi-square, so low that any model that helps is let in.
    constexpr double kModelCost = 1;
    auto [first, end] = series_.scans.ScansBetween(
        peak.apex_seconds - kReachWidths * peak.fwhm_seconds,
        peak.apex_seconds + kReachWidths * peak.fwhm_seconds);
    if (first >= end) return true;
    const Eic& eic = series_.eics[peak.eic];
    std::vector<double> targets;
    std::vector<double> weights;
    for (int scan = first; scan < end; ++scan) {
      const double seen = targets.emplace_back(eic.At(scan).intensity);
      const double slack =
          kDistortionShare * (seen + peak.height / kHeightDivisor);
      weights.push_back(
          std::ranges::binary_search(survey_.missing_scans[peak.eic], scan) ||
                  series_.noise.saturation.Clips(seen)
              ? 0
              : 1 / (series_.noise.Variance(seen) +
                     series_.noise.floor * series_.noise.floor / 4 +
                     slack * slack));
    }
    const auto sample = [&, first = first,
                         end = end](const ElutionProfile& profile) {
      std::vector<double> values;
      for (int scan = first; scan < end; ++scan)
        values.push_back(profile(series_.scans.seconds[scan]));
      return values;
    };
    std::vector<std::vector<double>> shapes = {
        std::vector<double>(targets.size(), 1)};
    ForEachNear(peak, [&](const Model& model) {
      if (std::vector<double> shape = sample(model.profile);
          &model != except && std::ranges::max(shape) > kMinLevel)
        shapes.push_back(std::move(shape));
    });
    std::vector<BandColumn> columns;
    columns.reserve(shapes.size());
    for (const std::vector<double>& shape : shapes)
      columns.push_back({0, shape});
    regression_.Solve(columns, targets, weights,
                      [](int, double, double) { return kModelCost; });
    return regression_.GainOf({0, sample(FitProfile(peak, series_))}) <
           kMinGain;
  }

  const Survey& survey_;
  const EicSeries& series_;
  double cycle_seconds_ = series_.scans.CycleSeconds();
  // By apex.
  std::map<double, Model> models_;
  SparseRegression regression_;
};

}  // namespace

std::vector<ElutionPeak> ChooseModelPeaks(const Survey& survey,
                                          const Context& context) {
  std::vector<ElutionPeak> peaks = survey.picked.ms1_peaks;
  ModelChooser chooser(survey);
  std::ranges::stable_sort(peaks, std::greater(), [&](const ElutionPeak& peak) {
    return chooser.PurityOf(peak);
  });
  for (const ElutionPeak& peak : peaks) {
    if (context.cancelled()) return {};
    chooser.Offer(peak);
  }
  return chooser.Finish();
}

}  // namespace unmix
