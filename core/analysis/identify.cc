#include "core/analysis/identify.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/analysis/identify_steps.h"
#include "core/analysis/identify_warnings.h"
#include "core/analysis/library_offset.h"
#include "core/analysis/naming.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/ms/deconvolution.h"
#include "core/ms/dia_nmf.h"
#include "core/ms/in_source.h"
#include "core/ms/instrument.h"
#include "core/ms/ion_groups.h"

namespace unmix {
namespace {

absl::Status SurveyMs2(TracedAcquisition& traced, IdentifyOptions& options,
                       std::optional<MassAccuracy>& accuracy,
                       const Context& context) {
  // Data-dependent scans in order of precursor repeat their fragments too.
  ScanSeries dependent;
  for (const DependentScan& scan : traced.dependent)
    dependent.spectra.push_back(scan.centroids);
  const auto series =
      traced.ms2.empty() ? std::span(&dependent, 1) : std::span(traced.ms2);
  if (!options.ms2_tolerance_ppm)
    options.ms2_tolerance_ppm = EstimateTolerancePpm(series);
  traced.ms2_tolerance_ppm = *options.ms2_tolerance_ppm;
  UNMIX_ASSIGN_OR_RETURN(
      traced.ms2_noise,
      EstimateNoise(traced.ms2, traced.ms2_tolerance_ppm, context));
  traced.ms2_blend_ppm = EstimateBlendPpm(traced.ms2);

  traced.fragment_yield = EstimateFragmentYield(traced.ms1.scans, traced.ms2);
  accuracy = FitMassAccuracy(SampleFragments(series), traced.polarity);
  return absl::OkStatus();
}

double NotableOffsetPpm(const std::optional<MassAccuracy>& accuracy) {
  return accuracy && std::abs(accuracy->offset_ppm) >=
                         std::max(kLeastOffsetPpm, accuracy->sigma_ppm)
             ? accuracy->offset_ppm
             : 0;
}

// The main ions that are light enough for their masses to tell.
Spectrum SamplePrecursors(const std::vector<IonGroup>& groups) {
  constexpr double kMaxMz = 400;
  Spectrum peaks;
  for (const IonGroup& group : groups) {
    if (group.main_peak().mz < kMaxMz)
      peaks.push_back({group.main_peak().mz, group.main_peak().height});
  }
  return peaks;
}

std::vector<IonGroup> FindCompounds(const TracedAcquisition& traced,
                                    const IdentifyOptions& options,
                                    IdentifyCounts& counts) {
  std::vector<double> wanted;
  for (const Target& target : options.targets) wanted.push_back(target.mz);
  std::ranges::sort(wanted);
  const std::vector<ElutionPeak> peaks =
      FindElutionPeaks(traced.ms1, traced.fwhm_seconds, [&](double mz) {
        const double tolerance = PrecursorToleranceDa(options, mz);
        const auto next = std::ranges::lower_bound(wanted, mz - tolerance);
        return next != wanted.end() && *next <= mz + tolerance;
      });
  counts.ms1_traces += std::ssize(traced.ms1.traces);
  counts.ms1_peaks += std::ssize(peaks);
  return GroupAdducts(
      GroupIsotopes(peaks, traced.ms1, traced.ms1_tolerance_ppm), traced.ms1,
      traced.polarity, traced.ms1_tolerance_ppm);
}

// Fills in what the result's options leave to the data. `traced` is left with
// the scans.
absl::StatusOr<UnmixedAcquisition> UnmixAcquisition(Acquisition acquisition,
                                                    TracedAcquisition& traced,
                                                    bool keep_shares,
                                                    Context& context,
                                                    IdentifyResult& result) {
  IdentifyOptions& options = result.options;
  IdentifyCounts& counts = result.counts;
  counts.ms1_scans += acquisition.ms1.size();
  counts.ms2_scans += acquisition.ms2_scans;
  counts.isolation_windows += acquisition.windows;
  traced.polarity = acquisition.polarity;
  traced.ms1.scans = std::move(acquisition.ms1);
  traced.ms2 = std::move(acquisition.ms2);
  traced.dependent = std::move(acquisition.dependent);

  std::optional<MassAccuracy> fragment_accuracy;
  const double over_floor =
      options.targets.empty() ? kMinHeightOverFloor : kMinWantedHeightOverFloor;
  std::array<absl::Status, 2> statuses;
  UNMIX_RETURN_IF_ERROR(context.RunStage("tracing ions", 2, [&](size_t i) {
    statuses[i] = i == 0
                      ? traced.TraceMs1(over_floor, options.ms1_tolerance_ppm,
                                        options.peak_width_seconds, context)
                      : SurveyMs2(traced, options, fragment_accuracy, context);
  }));
  for (const absl::Status& status : statuses) UNMIX_RETURN_IF_ERROR(status);

  UNMIX_RETURN_IF_ERROR(context.Report({"finding peaks"}));
  UnmixedAcquisition unmixed = {traced.polarity,
                                kMinHeightOverFloor * traced.ms1.noise.floor,
                                FindCompounds(traced, options, counts),
                                {}};
  const std::optional<MassAccuracy> precursor_accuracy =
      FitMassAccuracy(SamplePrecursors(unmixed.groups), traced.polarity);
  traced.mass_prior =
      MassPrior(traced.polarity, precursor_accuracy, fragment_accuracy);
  unmixed.ms1_offset_ppm = NotableOffsetPpm(precursor_accuracy);
  unmixed.ms2_offset_ppm = NotableOffsetPpm(fragment_accuracy);
  WarnOfInstrument(traced, unmixed, result.warnings);
  JoinInSourceFragments(traced, unmixed.groups);
  UNMIX_ASSIGN_OR_RETURN(
      Deconvolution deconvolution,
      options.method == IdentifyMethod::kDiaNmf
          ? DeconvolveByDiaNmf(traced, unmixed.groups, options.seed, context)
          : Deconvolve(traced, unmixed.groups,
                       {options.solver, options.seed, keep_shares}, context));
  unmixed.strangers = std::move(deconvolution.strangers);
  unmixed.compounds = std::move(deconvolution.compounds);
  counts.ms2_traces += deconvolution.ms2_traces;
  traced.ms1.traces.clear();
  return unmixed;
}

void KeepTargets(IdentifyResult& result) {
  const std::vector<Target>& targets = result.options.targets;
  if (targets.empty()) return;
  std::erase_if(result.compounds, [](const Compound& compound) {
    return compound.targets.empty();
  });
  std::vector<bool> found(targets.size());
  for (const Compound& compound : result.compounds) {
    for (const size_t target : compound.targets) found[target] = true;
  }
  for (size_t i = 0; i < targets.size(); ++i) {
    if (!found[i]) result.missing_targets.push_back(i);
  }
  if (result.missing_targets.empty()) return;
  result.warnings.push_back(absl::StrCat(
      "Targets without an MS1 peak: ", result.missing_targets.size(), " of ",
      targets.size(), ", the first ",
      Quoted(targets[result.missing_targets[0]].name),
      ". The summary lists them."));
}

void CountCompounds(const std::vector<Compound>& compounds,
                    IdentifyCounts& counts) {
  for (const Compound& compound : compounds) {
    ++counts.compounds;
    if (compound.match() != nullptr) ++counts.named;
    if (compound.q_value && *compound.q_value <= kAcceptedQValue)
      ++counts.accepted;
    if (compound.no_spectrum)
      ++(compound.no_spectrum == NoSpectrum::kNoFragments
             ? counts.without_fragments
             : counts.outside_windows);
  }
}

}  // namespace

absl::Status CheckSearchable(const Library& library) {
  if (!library.records().empty() && library.records().back().precursor_mz)
    return absl::OkStatus();
  return UnsuitableDataError(
      absl::StrCat(library.name(), ": none of its ", library.records().size(),
                   " records has a PrecursorMZ, so none can be matched. Give a "
                   "library of MS2 spectra."));
}

IdentifyResult StartIdentifying(const IdentifyOptions& options) {
  IdentifyResult result;
  result.options = options;
  result.options.similarity = options.similarity.value_or(
      options.method == IdentifyMethod::kDiaNmf ? Measure::kDiaNmf
                                                : Measure::kEntropy);
  return result;
}

absl::StatusOr<UnmixedRun> UnmixRun(const Run& run, bool keep_shares,
                                    Context& context, IdentifyResult& result) {
  const IdentifyOptions& options = result.options;

  UNMIX_ASSIGN_OR_RETURN(
      std::vector<Acquisition> acquisitions,
      SortIntoAcquisitions(run, options.windows, result.warnings));
  // With polarity switching, the estimates from the first serve the second too.
  std::ranges::stable_sort(acquisitions, std::greater(),
                           &Acquisition::ms2_scans);
  result.scheme = acquisitions.front().scheme;
  if (options.method == IdentifyMethod::kDiaNmf &&
      result.scheme == Scheme::kDataDependent)
    return OptionConflictError(
        "the run is data-dependent, and the method dia_nmf is for "
        "data-independent runs. Leave out the method.");
  UnmixedRun found;
  for (Acquisition& acquisition : acquisitions) {
    UNMIX_ASSIGN_OR_RETURN(
        found.unmixed.emplace_back(),
        UnmixAcquisition(std::move(acquisition), found.scanned.emplace_back(),
                         keep_shares, context, result));
  }
  return found;
}

void FinishIdentifying(std::span<const Library* const> libraries,
                       IdentifyResult& result) {
  std::ranges::stable_sort(result.compounds, {}, [](const Compound& c) {
    return std::tuple(c.rt_seconds, c.mz);
  });
  WarnOfOutcome(libraries, result);
  KeepTargets(result);
  CountCompounds(result.compounds, result.counts);
}

absl::StatusOr<IdentifyResult> Identify(
    const Run& run, std::span<const Library* const> libraries,
    const IdentifyOptions& options, Context& context) {
  UNMIX_RETURN_IF_ERROR(Validate(options));
  IdentifyResult result = StartIdentifying(options);
  UNMIX_ASSIGN_OR_RETURN(UnmixedRun found,
                         UnmixRun(run, /*keep_shares=*/false, context, result));
  for (UnmixedAcquisition& unmixed : found.unmixed)
    FindOffsetsByLibrary(libraries, result.options, unmixed, result.warnings);
  UNMIX_ASSIGN_OR_RETURN(
      result.compounds,
      NameCompounds(found.unmixed, libraries, result.options, context));
  FinishIdentifying(libraries, result);
  for (const TracedAcquisition& one : found.scanned) {
    result.chromatograms.push_back(ChromatogramOf(one.ms1.scans, one.polarity));
    UNMIX_RETURN_IF_ERROR(AddRawSignals(one, result.compounds, context));
  }
  return result;
}

}  // namespace unmix
