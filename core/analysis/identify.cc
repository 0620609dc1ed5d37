#include "core/analysis/identify.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/ms/acquisition.h"
#include "core/ms/deconvolution.h"
#include "core/ms/instrument.h"
#include "core/ms/ion_groups.h"

namespace unmix {
namespace {

// Fills in what `options` leaves to the data.
absl::StatusOr<TracedAcquisition> TraceIons(Acquisition acquisition,
                                            IdentifyOptions& options,
                                            Context& context) {
  if (!options.ms1_tolerance_ppm)
    options.ms1_tolerance_ppm = EstimateTolerancePpm({&acquisition.ms1, 1});
  if (!options.ms2_tolerance_ppm)
    options.ms2_tolerance_ppm = EstimateTolerancePpm(acquisition.ms2);
  TracedAcquisition traced;
  traced.ms2_tolerance_ppm = *options.ms2_tolerance_ppm;
  traced.ms1.scans = std::move(acquisition.ms1);
  for (ScanSeries& window : acquisition.ms2)
    traced.ms2.emplace_back().scans = std::move(window);

  UNMIX_RETURN_IF_ERROR(
      context.RunStage("tracing ions", 1 + traced.ms2.size(), [&](size_t i) {
        TracedSeries& series = i == 0 ? traced.ms1 : traced.ms2[i - 1];
        auto traces = BuildTraces(
            series.scans,
            i == 0 ? *options.ms1_tolerance_ppm : *options.ms2_tolerance_ppm,
            context);
        if (!traces.ok()) return;
        series.traces = *std::move(traces);
        series.noise = EstimateNoise(series.scans, series.traces);
        // The traces hold all that is needed from here on.
        series.scans.spectra = std::vector<Spectrum>();
      }));

  if (!options.peak_width_seconds) {
    // Without one clear peak, assume the sampling that methods usually aim for.
    options.peak_width_seconds =
        EstimatePeakWidth(traced.ms1)
            .value_or(5 * traced.ms1.scans.CycleSeconds());
  }
  traced.fwhm_seconds = *options.peak_width_seconds;
  return traced;
}

std::optional<Match> Search(const UnmixedIon& ion, Polarity polarity,
                            std::span<const Library* const> libraries,
                            const IdentifyOptions& options) {
  // Fragments are about half as heavy as their precursor.
  return FindBestMatch(
      {ion.mz, polarity, ion.fragments}, libraries,
      {std::max(options.precursor_tolerance_da,
                PpmToDa(*options.ms1_tolerance_ppm, ion.mz)),
       std::max(options.fragment_tolerance_da,
                PpmToDa(*options.ms2_tolerance_ppm, ion.mz / 2)),
       options.min_score, options.min_matched_peaks});
}

// Tries the main ion first, then the others.
Compound NameCompound(const UnmixedCompound& unmixed, const IonGroup& group,
                      Polarity polarity,
                      std::span<const Library* const> libraries,
                      const IdentifyOptions& options) {
  Compound compound;
  const UnmixedIon* shown = unmixed.ions.data();
  for (const UnmixedIon& ion : unmixed.ions) {
    compound.match = Search(ion, polarity, libraries, options);
    if (compound.match) {
      shown = &ion;
      break;
    }
  }
  compound.mz = shown->mz;
  compound.charge = shown->charge;
  compound.polarity = polarity;
  compound.rt_seconds = unmixed.apex_seconds;
  compound.height = shown->height;
  compound.area = shown->area;
  compound.ms2 = shown->fragments;
  for (size_t i = 0; i < group.species.size(); ++i) {
    const double scale =
        unmixed.ions[i].height / group.species[i].monoisotopic().height;
    if (scale == 0) continue;
    for (const ElutionPeak& peak : group.species[i].isotopes)
      compound.ms1.push_back({peak.mz, scale * peak.height});
  }
  SortByMz(compound.ms1);
  return compound;
}

void CountScansAndTraces(const TracedAcquisition& traced,
                         IdentifyCounts& counts) {
  counts.ms1_scans += std::ssize(traced.ms1.scans.seconds);
  counts.ms1_traces += std::ssize(traced.ms1.traces);
  counts.isolation_windows += std::ssize(traced.ms2);
  for (const TracedSeries& window : traced.ms2) {
    counts.ms2_scans += std::ssize(window.scans.seconds);
    counts.ms2_traces += std::ssize(window.traces);
  }
}

absl::Status AddCompounds(Acquisition acquisition,
                          std::span<const Library* const> libraries,
                          Context& context, IdentifyResult& result) {
  const Polarity polarity = acquisition.polarity;
  const IdentifyOptions& options = result.options;
  IdentifyCounts& counts = result.counts;
  UNMIX_ASSIGN_OR_RETURN(
      const TracedAcquisition traced,
      TraceIons(std::move(acquisition), result.options, context));
  CountScansAndTraces(traced, counts);
  if (const double scans =
          traced.fwhm_seconds / traced.ms1.scans.CycleSeconds();
      scans < 2) {
    result.warnings.push_back(
        absl::StrFormat("Peaks are only %.1f scans wide at half height, too "
                        "few to separate compounds that elute together.",
                        scans));
  }

  UNMIX_RETURN_IF_ERROR(context.Report({"finding peaks"}));
  const std::vector<ElutionPeak> peaks =
      FindElutionPeaks(traced.ms1, traced.fwhm_seconds);
  counts.ms1_peaks += std::ssize(peaks);
  const std::vector<IonGroup> groups =
      GroupIons(peaks, traced.ms1, *options.ms1_tolerance_ppm);
  UNMIX_ASSIGN_OR_RETURN(
      const std::vector<UnmixedCompound> unmixed,
      Deconvolve(traced, groups, options.solver, options.seed, context));

  std::vector<Compound> compounds(unmixed.size());
  UNMIX_RETURN_IF_ERROR(
      context.RunStage("searching", unmixed.size(), [&](size_t i) {
        compounds[i] =
            NameCompound(unmixed[i], groups[i], polarity, libraries, options);
      }));
  for (size_t i = 0; i < compounds.size(); ++i) {
    Compound& compound = compounds[i];
    // The fit explained this MS1 peak by its neighbours or by the background.
    if (compound.height == 0) continue;
    ++counts.compounds;
    if (compound.match) ++counts.named;
    if (compound.ms2.empty())
      ++(unmixed[i].ions[0].isolated ? counts.without_fragments
                                     : counts.outside_windows);
    result.compounds.push_back(std::move(compound));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status Validate(const IdentifyOptions& options) {
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("ms1_tolerance_ppm",
                                         options.ms1_tolerance_ppm, 0.1, 2000));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("ms2_tolerance_ppm",
                                         options.ms2_tolerance_ppm, 0.1, 2000));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("peak_width_seconds",
                                         options.peak_width_seconds, 0.1, 600));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("precursor_tolerance_da",
                                         options.precursor_tolerance_da, 0, 2));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("fragment_tolerance_da",
                                         options.fragment_tolerance_da, 0, 1));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("min_score", options.min_score, 0, 1));
  return CheckOptionRange("min_matched_peaks", options.min_matched_peaks, 1,
                          1000);
}

absl::Status CheckSearchable(const Library& library) {
  if (!library.records().empty() && library.records().back().precursor_mz)
    return absl::OkStatus();
  return UnsuitableDataError(
      absl::StrCat(library.name(), ": none of its ", library.records().size(),
                   " records has a PrecursorMZ, so none can be matched. Give a "
                   "library of MS2 spectra."));
}

absl::StatusOr<IdentifyResult> Identify(
    std::vector<Scan> run, std::span<const Library* const> libraries,
    const IdentifyOptions& options, Context& context) {
  UNMIX_RETURN_IF_ERROR(Validate(options));
  IdentifyResult result;
  result.options = options;
  UNMIX_ASSIGN_OR_RETURN(std::vector<Acquisition> acquisitions,
                         SortIntoAcquisitions(std::move(run), result.warnings));
  // With polarity switching, the estimates from the first serve the second too.
  for (Acquisition& acquisition : acquisitions) {
    UNMIX_RETURN_IF_ERROR(
        AddCompounds(std::move(acquisition), libraries, context, result));
  }
  std::ranges::stable_sort(result.compounds, {}, [](const Compound& c) {
    return std::tuple(c.rt_seconds, c.mz);
  });
  if (result.compounds.empty()) {
    result.warnings.emplace_back(
        "No chromatographic peak stands out from the noise in MS1.");
  } else if (result.counts.named == 0) {
    result.warnings.emplace_back(
        "No compound matched. Check that the library is of the run's polarity "
        "and has accurate precursor masses.");
  }
  return result;
}

}  // namespace unmix
