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
#include "core/peaks/instrument/mass_axis.h"
#include "core/run/run.h"

namespace unmix {
namespace {

// As libraries of electron-impact spectra have them.
void RoundMasses(const InitialEstimates& initial, ScanSeries& scans,
                 Survey& survey) {
  // Hydrogens do not put the ions of a usual run farther off than this.
  constexpr double kMaxDefectDa = 0.75;
  const MassAxis axis = EstimateMassAxis(scans, initial.floor);
  double farthest = kMaxDefectDa;
  for (const ClearPeak& peak : initial.clear_peaks) {
    const double nominal = axis.NominalMassOf(peak.mz);
    if (std::abs(nominal - peak.mz) <= farthest) continue;
    farthest = std::abs(nominal - peak.mz);
    survey.moved_mass = {peak.mz, nominal};
  }
  for (Centroids& centroids : scans.spectra) {
    std::vector<Centroid>& rounded = survey.own_centroids.emplace_back();
    for (const Centroid& centroid : centroids) {
      const auto mz =
          static_cast<float>(std::max(1.0, axis.NominalMassOf(centroid.mz)));
      if (rounded.empty() || rounded.back().mz != mz)
        rounded.push_back({mz, 0});
      rounded.back().intensity += centroid.intensity;
    }
    centroids = rounded;
  }
}

ScanSkew SkewOf(const PickedPeaks& picked) {
  // The apex of a weaker peak is less sure than a skew is large.
  constexpr double kMinOverFloor = 20;
  std::vector<IonApex> apexes;
  for (const ElutionPeak& peak : picked.ms1_peaks) {
    if (peak.credible() && peak.height > kMinOverFloor * picked.ms1.noise.floor)
      apexes.push_back({peak.mz, peak.apex_seconds, peak.fwhm_seconds});
  }
  return EstimateSkew(std::move(apexes), picked.ms1.scans.CycleSeconds());
}

// Where SIM takes up an ion or leaves it, its background makes a step.
void DropSteps(PickedPeaks& picked) {
  // Of the level at the step.
  constexpr double kMinRise = 2;
  const EicSeries& ms1 = picked.ms1;
  std::erase_if(picked.ms1_peaks, [&](const ElutionPeak& peak) {
    const auto is_scanned = [&](int scan) {
      return ms1.scanned.Has(peak.mz, ms1.scans.seconds[scan]);
    };
    const Eic& eic = ms1.eics[peak.eic];
    for (int scan = peak.first_scan + 1; scan < peak.end_scan; ++scan) {
      if (is_scanned(scan - 1) != is_scanned(scan) &&
          kMinRise *
                  std::max(eic.At(scan - 1).intensity, eic.At(scan).intensity) >
              peak.baseline + peak.height)
        return true;
    }
    return false;
  });
}

// What only the scans of a GC-MS instrument call for.
void LearnScanning(const Run& run, const SurveyOptions& options,
                   PickedPeaks& picked) {
  picked.ms1.scanned = ScannedMasses::Of(
      picked.ms1.scans,
      std::ranges::all_of(run.scans(), [](const StoredScan& scan) {
        return scan.header.selected_ions;
      }));
  DropSteps(picked);
  picked.ms1.skew = SkewOf(picked);
  if (options.skew_ms_per_da)
    picked.ms1.skew.seconds_per_da = *options.skew_ms_per_da / 1000;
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
  if (survey.nominal_masses()) RoundMasses(initial, scans, survey);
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
  if (survey.ionization == Ionization::kElectronImpact)
    LearnScanning(run, options, survey.picked);
  survey.picked.weak_scans = weak_scans;
  survey.ms2 = acquisition.ms2;
  survey.dependent = acquisition.dependent;
  survey.missing_scans.resize(survey.picked.ms1.eics.size());
  return survey;
}

}  // namespace unmix
