#include <algorithm>
#include <utility>

#include "core/analysis/credible_rows.h"
#include "core/analysis/resolve/resolve_steps.h"
#include "core/analysis/resolve/resolved_compounds.h"
#include "core/analysis/resolve/resolved_names.h"
#include "core/analysis/study/study_method.h"
#include "core/base/status_macros.h"
#include "core/deconvolution/by_shape/shape_deconvolution.h"
#include "core/deconvolution/deconvolution.h"

namespace unmix {
namespace {

absl::StatusOr<RunFeatures> FindByMass(Survey& survey, Context& context,
                                       RunRecord& record) {
  const std::vector<IonGroup> groups = GroupSurveyIons(survey);
  const PickedAcquisition& picked = survey.picked;
  UNMIX_ASSIGN_OR_RETURN(
      Deconvolution deconvolution,
      Deconvolve(picked, groups, {.keep_shares = true}, context));
  CheckRows(picked, groups, deconvolution.compounds, record.peaks,
            record.warnings);
  return FeaturesOf(groups, std::move(deconvolution), picked.polarity);
}

absl::StatusOr<RunFeatures> FindByShape(const Survey& survey, Context& context,
                                        RunRecord& record) {
  // Enough to know a spectrum by, while weaker ions come and go between runs.
  constexpr size_t kComparedIons = 16;
  // Of the usual width. A narrower estimate is of a peak that was cut off.
  constexpr double kMinWidthShare = 0.5;
  // Of a Gaussian, the area over height and width.
  constexpr double kAreaFactor = 1.0645;
  UNMIX_ASSIGN_OR_RETURN(const std::vector<ShapeComponent> components,
                         DeconvolveByShape(survey, context));
  RunFeatures features;
  std::vector<Compound> compounds =
      CompoundsOfShapes(components, survey.picked.ms1);
  CheckRows(survey.picked, compounds, record.peaks, record.warnings);
  for (Compound& compound : compounds) {
    const int index = static_cast<int>(features.compounds.size());
    Spectrum ions = compound.Ms1Spectrum();
    const double fwhm_seconds =
        std::max(compound.area / compound.height / kAreaFactor,
                 kMinWidthShare * survey.picked.fwhm_seconds);
    Feature& feature =
        features.features.emplace_back(Feature{index,
                                               index,
                                               1,
                                               -1,
                                               compound.mz,
                                               compound.rt_seconds,
                                               fwhm_seconds,
                                               compound.height,
                                               compound.signal_to_noise,
                                               compound.quality,
                                               {}});
    const double least = LeastOfStrongest(ions, kComparedIons);
    for (const Peak& ion : ions) {
      if (ion.intensity > least || ion.mz == compound.mz)
        feature.ions.push_back(
            {static_cast<float>(ion.mz), static_cast<float>(ion.intensity)});
    }
    features.compounds.push_back(
        {0,
         compound.rt_seconds,
         compound.width_seconds,
         std::move(compound.profile),
         {UnmixedIon{.fragments = {}, .saturated = compound.saturated}},
         {std::move(ions)}});
  }
  return features;
}

Compound DescribeResolved(const PolarityPlan& plan,
                          const JointCompound& joint) {
  const PickedAcquisition& instrument = plan.instrument;
  const UnmixedCompound& unmixed = joint.unmixed;
  if (!plan.similarity.by_shape)
    return DescribeCompound(
        plan.compounds[joint.compound].AsGroup(instrument.polarity), unmixed, 0,
        {}, instrument.polarity, instrument.ms1.tolerance);
  const ElutionPeak& peak = plan.compounds[joint.compound].main_peak();
  Compound compound;
  compound.width_seconds = unmixed.width_seconds;
  compound.signal_to_noise = peak.signal_to_noise;
  compound.quality = peak.quality;
  compound.saturated = unmixed.ions[0].saturated;
  compound.polarity = instrument.polarity;
  compound.rt_seconds = unmixed.apex_seconds;
  compound.profile = unmixed.profile;
  SetIons(unmixed.shares[0], unmixed.ions[0].area / unmixed.ions[0].height,
          compound);
  return compound;
}

class ResolvingMethod : public StudyMethod {
 public:
  ResolvingMethod(ResolveOptions options,
                  std::span<const Library* const> libraries)
      : options_(std::move(options)), libraries_(libraries) {}

  absl::Status Read(const Run& run, std::optional<RunKind> kind,
                    Context& context, PartWriter& writer,
                    RunRecord& record) const override {
    ResolveResult result;
    result.options = options_;
    if (kind) {
      result.options.mass_resolution = kind->resolution;
      result.options.ionization = kind->ionization;
    }
    UNMIX_ASSIGN_OR_RETURN(const std::vector<Acquisition> acquisitions,
                           SortMs1Scans(run, record.warnings));
    for (const Acquisition& acquisition : acquisitions) {
      UNMIX_ASSIGN_OR_RETURN(
          Survey survey,
          SurveyRun(run, acquisition, OptionsForNext(options_, result),
                    kMinWantedHeightOverFloor, context));
      UNMIX_RETURN_IF_ERROR(SummarizeSurvey(survey, result).status());
      record.by_shape = result.options.grouping == Grouping::kShape;
      UNMIX_ASSIGN_OR_RETURN(RunFeatures features,
                             record.by_shape
                                 ? FindByShape(survey, context, record)
                                 : FindByMass(survey, context, record));
      record.acquisitions.push_back(
          StoreAcquisition(survey.picked, std::move(features), writer));
    }
    std::ranges::move(result.warnings, std::back_inserter(record.warnings));
    record.spectrum_mode = run.ms1_mode();
    record.resolved = result.counts;
    record.kind = {*result.options.mass_resolution, *result.options.ionization};
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<Compound>> Name(
      std::span<const UnmixedPolarity> polarities, const RunRecord& reference,
      Context& context, std::vector<std::string>& warnings) const override {
    std::vector<Compound> all;
    for (const auto& [plan, joint] : polarities) {
      SurveyRange range = {plan->instrument.polarity,
                           plan->instrument.ms1.noise.floor,
                           std::numeric_limits<double>::max(), 0,
                           reference.kind.resolution == MassResolution::kUnit};
      std::vector<Compound> compounds;
      for (const JointCompound& one : joint) {
        const std::vector<Ion>& ions =
            compounds.emplace_back(DescribeResolved(*plan, one)).ions;
        range.low_mz = std::min(range.low_mz, ions.front().mz);
        range.high_mz = std::max(range.high_mz, ions.back().mz);
      }
      // Grouping by shape does not say which ions are isotopes.
      range.has_isotopes = !plan->similarity.by_shape;
      UNMIX_RETURN_IF_ERROR(NameResolved(range, libraries_,
                                         OptionsFrom(reference), context,
                                         compounds, warnings));
      std::ranges::move(compounds, std::back_inserter(all));
    }
    return all;
  }

  std::variant<IdentifyResult, ResolveResult> Conclude(
      std::vector<Compound> compounds, std::span<const RunRecord> records,
      const RunRecord& reference,
      std::vector<std::string> warnings) const override {
    ResolveResult result;
    result.options = OptionsFrom(reference);
    result.compounds = std::move(compounds);
    result.warnings = std::move(warnings);
    result.unit_resolution = reference.kind.resolution == MassResolution::kUnit;
    result.counts.components = std::ssize(result.compounds);
    for (const RunRecord& record : records) {
      for (const auto count :
           {&ResolveCounts::scans, &ResolveCounts::masses,
            &ResolveCounts::short_masses, &ResolveCounts::weak_masses,
            &ResolveCounts::constant_masses})
        result.counts.*count += record.resolved.*count;
    }
    result.peaks = PeaksOfStudy(records, reference);
    KeepAdmittedRows(result.options, result.compounds, result.peaks);
    FinishResolving(libraries_, result);
    return result;
  }

 private:
  ResolveOptions OptionsFrom(const RunRecord& reference) const {
    const PickedAcquisition& instrument =
        reference.acquisitions.front().instrument;
    ResolveOptions options = options_;
    instrument.FillIn(options);
    options.spectrum_mode = reference.spectrum_mode;
    options.ionization = reference.kind.ionization;
    options.grouping = reference.by_shape ? Grouping::kShape : Grouping::kMass;
    return options;
  }

  ResolveOptions options_;
  std::span<const Library* const> libraries_;
};

}  // namespace

std::unique_ptr<StudyMethod> MakeStudyMethod(
    ResolveOptions options, std::span<const Library* const> libraries) {
  return std::make_unique<ResolvingMethod>(std::move(options), libraries);
}

}  // namespace unmix
