#include "core/study/joint_unmixing.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/deconvolution/fragment_spectra.h"
#include "core/deconvolution/priors.h"
#include "core/deconvolution/profiles.h"
#include "core/study/coelution_search.h"

namespace unmix {
namespace {

// Follows one component through the last pass over the runs.
class CompoundReader {
 public:
  CompoundReader(const PolarityPlan& plan, const SegmentModel& model,
                 int component, size_t compound,
                 std::vector<SegmentModel::Cell> cells)
      : plan_(plan),
        model_(model),
        component_(component),
        species_(plan.compounds[compound].species),
        cells_(std::move(cells)) {
    joint_.compound = compound;
    for (const IonSpecies& species : species_) ions_.push_back(CellOf(species));
    joint_.measurements.assign(species_.size(),
                               std::vector<Measurement>(plan.runs.size()));
  }

  void Add(const SegmentModel::FittedRun& run) {
    const ExpectedPeak& expected = run.expected_peaks[component_];
    if (expected.sigma_seconds == 0) return;
    const PlannedRun& planned = plan_.runs[run.index];
    const RunFit::Curve& curve = run.fit.curves()[component_];
    const double apex = curve.profile.ApexSeconds(planned.stored.first_seconds,
                                                  planned.stored.last_seconds);
    const double top = curve.profile(apex);
    const double area = curve.profile.Area(planned.stored.first_seconds,
                                           planned.stored.last_seconds);
    // Half a peak can show that a compound is there, but not that it is not.
    const bool is_cut_off =
        std::min(expected.seconds - planned.stored.first_seconds,
                 planned.stored.last_seconds - expected.seconds) <
        species_[0].monoisotopic().fwhm_seconds / 2;
    for (size_t s = 0; s < species_.size(); ++s) {
      Measurement& measurement = joint_.measurements[s][run.index];
      measurement.presence = is_cut_off && curve.amount == 0
                                 ? Presence::kNotMeasured
                                 : Presence::kAbsent;
      if (curve.amount == 0 || !ions_[s]) continue;
      // Adducts come in other ratios from sample to sample. Fragments do not,
      // and together they measure better than one.
      const double height =
          curve.amount * model_.HeightIn(*ions_[s]) *
          (plan_.similarity.by_shape
               ? 1
               : run.fit.ExcessIn(0, ions_[s]->channel, component_));
      // An amount in a run that did not detect the compound is gap filling.
      measurement = {
          expected.amount > 0 ? Presence::kDetected : Presence::kFilled,
          static_cast<float>(apex), static_cast<float>(height * top),
          static_cast<float>(height * area)};
    }
    const double height = joint_.measurements[0][run.index].height;
    if (height == 0) return;
    const double weight = std::sqrt(height);
    total_weight_ += weight;
    mean_seconds_ +=
        (planned.alignment.warp.ToReference(apex) - mean_seconds_) * weight /
        total_weight_;
    total_amount_ += curve.amount * top;
    typical_amount_ += (curve.amount * top - typical_amount_) * curve.amount *
                       top / total_amount_;
    if (height <= highest_) return;
    highest_ = height;
    top_amount_ = curve.amount * top;
    joint_.top_run = run.index;
    joint_.unmixed.apex_seconds = apex;
    joint_.unmixed.width_seconds = curve.profile.WidthSeconds();
    joint_.unmixed.profile =
        SampleProfile(curve.profile, top, run.scans.ms1.scans);
    FindIsolationWindows(run.scans, planned, apex);
  }

  // Zero if the joint fit bears out none of the runs that found it.
  double highest() const {
    return std::ranges::count(joint_.measurements[0], Presence::kDetected,
                              &Measurement::presence) > 0
               ? highest_
               : 0;
  }
  size_t compound() const { return joint_.compound; }

  JointCompound Finish() && {
    UnmixedCompound& unmixed = joint_.unmixed;
    unmixed.MoveTo(mean_seconds_);
    for (size_t s = 0; s < species_.size(); ++s) {
      UnmixedIon& ion = unmixed.ions.emplace_back(
          windows_[s].empty()
              ? model_.own_spectra()[model_.MemberOf(component_)][s]
              : UnmixedIon());
      if (!windows_[s].empty()) {
        ion.no_spectrum = NoSpectrum::kNoFragments;
        SetFragments(SpectrumIn(windows_[s]), species_[s],
                     plan_.instrument.ms2_tolerance_ppm, ion);
      }
      for (Peak& fragment : ion.fragments) fragment.intensity *= top_amount_;
      ion.height = joint_.measurements[s][joint_.top_run].height;
      ion.area = joint_.measurements[s][joint_.top_run].area;
    }
    if (!plan_.similarity.by_shape) return std::move(joint_);
    Spectrum& spectrum = unmixed.shares.emplace_back();
    for (const SegmentModel::Cell& cell : cells_) {
      if (const double height = model_.HeightIn(cell); height > 0)
        spectrum.push_back({model_.MzIn(cell), top_amount_ * height});
    }
    return std::move(joint_);
  }

 private:
  // That of its monoisotopic peak or, grouped by shape, of the strongest.
  std::optional<SegmentModel::Cell> CellOf(const IonSpecies& species) const {
    const auto rank = [&](const SegmentModel::Cell& cell) {
      return std::pair(cell.block, plan_.similarity.by_shape
                                       ? -model_.HeightIn(cell)
                                       : std::abs(model_.MzIn(cell) -
                                                  species.monoisotopic().mz));
    };
    const auto best = std::ranges::min_element(cells_, {}, rank);
    if (best == cells_.end() || best->block > 0 || model_.HeightIn(*best) == 0)
      return std::nullopt;
    return *best;
  }

  void FindIsolationWindows(const PickedAcquisition& scans,
                            const PlannedRun& run, double apex_seconds) {
    const std::vector<int> own_blocks = plan_.BlocksIn(run);
    windows_.clear();
    for (const IonSpecies& species : species_) {
      IonSpecies in_run = species;
      for (ElutionPeak& peak : in_run.isotopes)
        peak.apex_seconds = apex_seconds;
      std::vector<size_t>& blocks = windows_.emplace_back();
      for (const size_t window : WindowsIsolatingSpecies(scans, in_run))
        blocks.push_back(
            std::ranges::find(own_blocks, static_cast<int>(window) + 1) -
            own_blocks.begin());
    }
  }

  // For an amount of 1. A fragment that clears the floor only in the very
  // highest runs is left out: few runs vouch for it, and such a one is several
  // times as likely to be a neighbour's.
  std::vector<Fragment> SpectrumIn(const std::vector<size_t>& blocks) const {
    // Among replicates all runs are the highest, so the rule sets in by
    // degrees. It holds in full once the typical amount is a third under the
    // top one.
    constexpr int kOnsetSlope = 3;
    // In floors.
    const double least =
        std::min(1.0, kOnsetSlope * (1 - typical_amount_ / top_amount_));
    std::vector<Fragment> peaks;
    for (const SegmentModel::Cell& cell : cells_) {
      if (std::ranges::count(blocks, cell.block) == 0) continue;
      const std::vector<Loading>& loadings =
          model_.loadings()[cell.block][cell.channel];
      const auto loading =
          std::ranges::find(loadings, component_, &Loading::component);
      if (loading != loadings.end() && IsLikely(*loading) &&
          loading->height * typical_amount_ >
              least * plan_.instrument.ms2_noise[cell.block - 1].floor)
        peaks.push_back(
            {{model_.MzIn(cell),
              HeightInSpectrum(*loading) / static_cast<double>(blocks.size())},
             IsShared(*loading, loadings, [](int) { return 1.0; })});
    }
    return peaks;
  }

  const PolarityPlan& plan_;
  const SegmentModel& model_;
  int component_;
  const std::vector<IonSpecies>& species_;
  std::vector<SegmentModel::Cell> cells_;
  // By species.
  std::vector<std::optional<SegmentModel::Cell>> ions_;
  std::vector<std::vector<size_t>> windows_;
  JointCompound joint_;
  double total_weight_ = 0;
  double mean_seconds_ = 0;
  double highest_ = 0;
  double top_amount_ = 0;
  double total_amount_ = 0;
  // The mean of the runs' amounts, weighted by themselves.
  double typical_amount_ = 0;
};

absl::Status Factorize(SegmentModel& model, bool by_shape,
                       const Context& context) {
  // Few, since each pass reads every run again, and the start is already what
  // the runs found by themselves. The search watches one more pass, when the
  // spectra have settled.
  constexpr int kPassesBeforeSearch = 2;
  constexpr int kPassesAfterSplit = 2;
  for (int pass = 0; pass < kPassesBeforeSearch; ++pass)
    UNMIX_RETURN_IF_ERROR(model.Refine(context));
  CoelutionSearch search(model, by_shape ? 0 : 1);
  UNMIX_RETURN_IF_ERROR(model.Refine(
      context,
      [&](const SegmentModel::FittedRun& run) { search.Add(run.fit); }));
  if (!search.Split()) return absl::OkStatus();
  for (int pass = 0; pass < kPassesAfterSplit; ++pass)
    UNMIX_RETURN_IF_ERROR(model.Refine(context));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<JointCompound>> UnmixJointly(
    const PolarityPlan& plan, const SegmentPlan& segment,
    const StudyFiles& files, const Context& context) {
  UNMIX_ASSIGN_OR_RETURN(SegmentModel model,
                         SegmentModel::Start(plan, segment, files, context));
  UNMIX_RETURN_IF_ERROR(Factorize(model, plan.similarity.by_shape, context));
  std::vector<std::vector<SegmentModel::Cell>> cells =
      model.CellsOfComponents();
  std::vector<CompoundReader> readers;
  for (int k = 0; k < model.components(); ++k) {
    if (const size_t compound = segment.first + model.MemberOf(k);
        compound < segment.end)
      readers.emplace_back(plan, model, k, compound, std::move(cells[k]));
  }
  UNMIX_RETURN_IF_ERROR(
      model.ForEachRun(context, [&](const SegmentModel::FittedRun& run) {
        for (CompoundReader& reader : readers) reader.Add(run);
      }));
  std::vector<double> highest(segment.end - segment.first);
  for (const CompoundReader& reader : readers) {
    double& of_isomers = highest[reader.compound() - segment.first];
    of_isomers = std::max(of_isomers, reader.highest());
  }
  std::vector<JointCompound> compounds;
  for (CompoundReader& reader : readers) {
    if (reader.highest() >
        (plan.similarity.by_shape
             ? 0
             : kMinIsomerShare * highest[reader.compound() - segment.first]))
      compounds.push_back(std::move(reader).Finish());
  }
  return compounds;
}

}  // namespace unmix
