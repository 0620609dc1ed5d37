#include "core/peaks/survey.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <limits>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/chem/nominal_mass.h"
#include "core/peaks/eics/weak_scans.h"
#include "core/run/run.h"

namespace unmix {
namespace {

// As libraries of electron-impact spectra have them.
void RoundMasses(ScanSeries& scans, Survey& survey) {
  for (Centroids& centroids : scans.spectra) {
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
                                 const SurveyOptions& options,
                                 double over_floor, const Context& context) {
  constexpr float kFarMz = std::numeric_limits<float>::max();
  ScanSeries all = acquisition.ms1;
  const int weak_scans = DropWeakScans(all);
  const auto [first, end] =
      all.ScansBetween(options.start_seconds.value_or(all.seconds.front()),
                       options.end_seconds.value_or(all.seconds.back()));
  UNMIX_RETURN_IF_ERROR(CheckTimeRange(all.seconds, first, end));
  // The whole run tells best what kind of instrument it is from.
  UNMIX_ASSIGN_OR_RETURN(InitialEstimates initial,
                         MakeInitialEstimates(all, options, context));
  Survey survey;
  if (options.ionization || run.scans().front().header.electron_impact) {
    survey.ionization =
        options.ionization.value_or(Ionization::kElectronImpact);
  } else {
    const IonizationEstimate estimate =
        EstimateIonization(all, initial.clear_peaks, initial.resolution);
    survey.ionization = estimate.ionization;
    survey.ionization_in_doubt = estimate.in_doubt;
  }
  survey.picked.polarity = acquisition.polarity;
  survey.picked.initial_estimates.resolution = initial.resolution;
  ScanSeries scans = all;
  scans.seconds.assign(all.seconds.begin() + first, all.seconds.begin() + end);
  scans.spectra.assign(all.spectra.begin() + first, all.spectra.begin() + end);
  if (survey.nominal_masses()) RoundMasses(scans, survey);
  const IsolationWindow chosen = {
      options.min_mz.value_or(0),
      options.max_mz
          ? std::nextafter(static_cast<float>(*options.max_mz), kFarMz)
          : kFarMz};
  for (Centroids& centroids : scans.spectra)
    centroids = CentroidsWithin(centroids, chosen);
  if (std::ranges::all_of(scans.spectra, &Centroids::empty))
    return UnsuitableDataError(
        "no ion lies in the chosen ranges of time and m/z. Widen them.");
  PeakOptions settled = options;
  settled.mass_resolution = initial.resolution;
  if (survey.nominal_masses()) settled.ms1_tolerance_ppm.reset();
  if (survey.nominal_masses() || scans.size() < all.size() || options.min_mz ||
      options.max_mz) {
    UNMIX_ASSIGN_OR_RETURN(initial,
                           MakeInitialEstimates(scans, settled, context));
  }
  UNMIX_ASSIGN_OR_RETURN(static_cast<PickedPeaks&>(survey.picked),
                         PickPeaks(std::move(scans), std::move(initial),
                                   settled, {over_floor}, context));
  survey.picked.weak_scans = weak_scans;
  survey.ms2 = acquisition.ms2;
  survey.dependent = acquisition.dependent;
  survey.missing_scans.resize(survey.picked.ms1.eics.size());
  return survey;
}

}  // namespace unmix
