#include "core/ms/survey.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/ms/isolation.h"
#include "core/ms/nominal_mass.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// Judged from each scan's strongest ion: its mass is written in coarse steps,
// or it wanders.
bool HasUnitResolution(const ScanSeries& scans) {
  constexpr double kStepDa = 0.05;
  constexpr double kMinWanderDa = 0.02;
  int count = 0;
  int on_steps = 0;
  std::vector<double> shifts;
  double previous = 0;
  for (const Centroids centroids : scans.spectra) {
    if (centroids.empty()) continue;
    const double mz = std::ranges::max(centroids, {}, &Centroid::intensity).mz;
    if (const double shift = std::abs(mz - std::exchange(previous, mz));
        shift < 0.5)
      shifts.push_back(shift);
    // The weakest too, since one background ion may be the strongest
    // throughout.
    for (const double any :
         {mz,
          double{std::ranges::min(centroids, {}, &Centroid::intensity).mz}}) {
      ++count;
      on_steps +=
          static_cast<int>(std::abs(std::remainder(any, kStepDa)) < 2e-4);
    }
  }
  return 10 * on_steps > 9 * count || Median(std::move(shifts)) > kMinWanderDa;
}

// Electrospray is seldom scanned so low, and gives little there.
bool HasManyLightIons(const ScanSeries& scans) {
  constexpr double kLightMz = 100;
  double light = 0;
  double total = 0;
  for (const Centroids centroids : scans.spectra) {
    for (const Centroid& centroid : centroids) {
      total += centroid.intensity;
      if (centroid.mz < kLightMz) light += centroid.intensity;
    }
  }
  return light > 0.15 * total;
}

void RoundMasses(Survey& survey) {
  for (Centroids& centroids : survey.traced.ms1.scans.spectra) {
    std::vector<Centroid>& rounded = survey.own_centroids.emplace_back();
    for (const Centroid& centroid : centroids) {
      const auto mz =
          static_cast<float>(std::max(1.0, NominalMass(centroid.mz)));
      if (rounded.empty() || rounded.back().mz != mz)
        rounded.push_back({mz, 0});
      rounded.back().intensity += centroid.intensity;
    }
    centroids = rounded;
  }
}

// A detector's ceiling shows as many centroids of nearly the highest intensity,
// in more than one trace.
void MarkSaturation(Survey& survey) {
  constexpr double kNearTop = 0.97;
  constexpr int kMinScans = 3;
  const std::vector<Trace>& traces = survey.traced.ms1.traces;
  survey.unknown_scans.resize(traces.size());
  if (traces.empty()) return;
  const double ceiling =
      kNearTop * std::ranges::max_element(traces, {}, &Trace::top)->top;
  std::vector<std::vector<int>> flat(traces.size());
  int flat_tops = 0;
  for (size_t i = 0; i < traces.size(); ++i) {
    if (traces[i].top < ceiling) continue;
    for (int scan = traces[i].first_scan; scan < traces[i].end_scan(); ++scan) {
      if (traces[i].At(scan).intensity >= ceiling) flat[i].push_back(scan);
    }
    flat_tops += static_cast<int>(std::ssize(flat[i]) >= kMinScans);
  }
  if (flat_tops > 1) survey.unknown_scans = std::move(flat);
}

}  // namespace

absl::Status CheckTimeRange(const std::vector<double>& seconds, int first,
                            int end) {
  if (end - first >= kMinSeriesScans && seconds[first] < seconds[end - 1])
    return absl::OkStatus();
  return UnsuitableDataError(absl::StrFormat(
      "the chosen time holds %d scans, and a peak takes %d. The scans reach "
      "from %.1f to %.1f s; choose more of them.",
      std::max(0, end - first), kMinSeriesScans, seconds.front(),
      seconds.back()));
}

absl::StatusOr<Survey> SurveyRun(const Run& run, const Acquisition& acquisition,
                                 SurveyOptions options, double over_floor,
                                 const Context& context) {
  constexpr double kFarMz = std::numeric_limits<float>::max();
  const ScanSeries& all = acquisition.ms1;
  const auto [first, end] =
      all.ScansBetween(options.start_seconds.value_or(all.seconds.front()),
                       options.end_seconds.value_or(all.seconds.back()));
  UNMIX_RETURN_IF_ERROR(CheckTimeRange(all.seconds, first, end));
  Survey survey;
  survey.unit_resolution = HasUnitResolution(all);
  survey.electron_impact = run.scans().front().header.electron_impact ||
                           (survey.unit_resolution && HasManyLightIons(all));
  survey.traced.polarity = acquisition.polarity;
  ScanSeries& scans = survey.traced.ms1.scans;
  scans.seconds.assign(all.seconds.begin() + first, all.seconds.begin() + end);
  scans.spectra.assign(all.spectra.begin() + first, all.spectra.begin() + end);
  if (survey.unit_resolution) RoundMasses(survey);
  for (Centroids& centroids : scans.spectra) {
    centroids = centroids.first(FirstCentroidFrom(
        centroids,
        options.max_mz
            ? std::nextafter(static_cast<float>(*options.max_mz), kFarMz)
            : kFarMz));
    centroids = centroids.subspan(
        FirstCentroidFrom(centroids, options.min_mz.value_or(0)));
  }
  if (std::ranges::all_of(scans.spectra, &Centroids::empty))
    return UnsuitableDataError(
        "no ion lies in the chosen ranges of time and m/z. Widen them.");
  // Rounded masses do not scatter, so any small tolerance serves.
  if (survey.unit_resolution) options.ms1_tolerance_ppm = 1;
  UNMIX_RETURN_IF_ERROR(
      survey.traced.TraceMs1(over_floor, options.ms1_tolerance_ppm,
                             options.peak_width_seconds, context));
  MarkSaturation(survey);
  return survey;
}

}  // namespace unmix
