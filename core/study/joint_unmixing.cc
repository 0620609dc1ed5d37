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
#include "core/study/gap_filling.h"

namespace unmix {
namespace {

// Follows one component through the last pass over the runs.
class CompoundReader {
 public:
  CompoundReader(const PolarityPlan& plan, const SegmentModel& model,
                 int component, size_t compound, bool is_split,
                 std::vector<SegmentModel::Cell> cells)
      : plan_(plan),
        model_(model),
        component_(component),
        is_split_(is_split),
        species_(plan.compounds[compound].species),
        cells_(std::move(cells)) {
    joint_.compound = compound;
    for (const IonSpecies& species : species_) ions_.push_back(CellOf(species));
    joint_.measurements.assign(species_.size(),
                               std::vector<Measurement>(plan.runs.size()));
  }

  void Add(const SegmentModel::FittedRun& run) {
    const ExpectedPeak& expected = run.expected[component_];
    if (!expected.recorded) return;
    const PlannedRun& planned = plan_.runs[run.index];
    // Half a peak can show that a compound is there, but not that it is not.
    const bool is_cut_off =
        std::min(expected.start.seconds - planned.stored.first_seconds,
                 planned.stored.last_seconds - expected.start.seconds) <
        expected.shape.nominal_width_seconds() / 2;
    for (int s = 0; s < std::ssize(species_); ++s) {
      Measurement& measurement = joint_.measurements[s][run.index] =
          Measure(run, s);
      if (is_cut_off && !measurement.present()) measurement = {};
      if (const RunMembers::Found* found =
              run.members.Find(model_.MemberOf(component_), s))
        saturated_[s] = saturated_[s] || run.members.IonOf(*found).saturated;
    }
    const Measurement& main = joint_.measurements[0][run.index];
    if (main.presence != Presence::kDetected) return;
    const double weight = std::sqrt(main.height);
    total_weight_ += weight;
    mean_seconds_ +=
        (planned.alignment.warp.ToReference(main.rt_seconds) - mean_seconds_) *
        weight / total_weight_;
    if (main.height <= highest_) return;
    highest_ = main.height;
    const Placement& placement = run.placements[component_];
    top_amount_ = placement.amount;
    joint_.top_run = run.index;
    joint_.unmixed.apex_seconds = placement.seconds;
    joint_.unmixed.width_seconds = expected.shape.WidthSeconds();
    joint_.unmixed.profile = SampleProfile(
        expected.shape.Shifted(placement.seconds), 1, run.scans.ms1.scans);
    FindIsolationWindows(run.scans, planned, placement.seconds);
  }

  // Of the runs that detected it.
  double highest() const { return highest_; }
  size_t compound() const { return joint_.compound; }

  JointCompound Finish() && {
    UnmixedCompound& unmixed = joint_.unmixed;
    const Measurement& in_first = joint_.measurements[0][plan_.first];
    unmixed.MoveTo(
        in_first.presence == Presence::kDetected
            ? in_first.rt_seconds
            : plan_.first_run().alignment.warp.FromReference(mean_seconds_));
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
      ion.saturated = saturated_[s];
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
  // A peak that the run found by itself keeps its own area, unless only the
  // other runs can divide it.
  Measurement Measure(const SegmentModel::FittedRun& run, int species) const {
    const size_t member = model_.MemberOf(component_);
    const RunMembers::Found* found = run.members.Find(member, species);
    Measurement measurement = {Presence::kAbsent};
    if (ions_[species] &&
        (found == nullptr || is_split_ || plan_.similarity.by_shape ||
         model_.usual_peaks().MayBeMerged(member, run.members))) {
      const size_t channel = ions_[species]->channel;
      measurement = IntegrateEic(
          run.blocks[0], run.blocks[0].channels[channel],
          run.fit.ViewOf(0, channel), run.fit.FitOf(0, channel), component_,
          run.expected[component_].shape, run.placements[component_].seconds);
      if (found == nullptr ||
          (!measurement.present() && (is_split_ || plan_.similarity.by_shape)))
        return measurement;
    }
    if (found == nullptr) return measurement;
    if (!measurement.present()) {
      const UnmixedIon& ion = run.members.IonOf(*found);
      measurement.rt_seconds = static_cast<float>(
          run.members.compounds[found->compound].apex_seconds);
      measurement.height = static_cast<float>(ion.height);
      measurement.area = static_cast<float>(ion.area);
    }
    measurement.presence = Presence::kDetected;
    measurement.signal_to_noise = found->detection.signal_to_noise;
    return measurement;
  }

  // That of its monoisotopic peak or, grouped by shape, of the strongest.
  std::optional<SegmentModel::Cell> CellOf(const IonSpecies& species) const {
    const auto rank = [&](const SegmentModel::Cell& cell) {
      return std::pair(cell.block, plan_.similarity.by_shape
                                       ? -model_.HeightIn(cell)
                                       : std::abs(model_.MzIn(cell) -
                                                  species.monoisotopic().mz));
    };
    const auto best = std::ranges::min_element(cells_, {}, rank);
    if (best == cells_.end() || best->block > 0 ||
        (plan_.similarity.by_shape && model_.HeightIn(*best) == 0))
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

  // For an amount of 1.
  std::vector<Fragment> SpectrumIn(const std::vector<size_t>& blocks) const {
    std::vector<Fragment> peaks;
    for (const SegmentModel::Cell& cell : cells_) {
      if (std::ranges::count(blocks, cell.block) == 0) continue;
      const std::vector<Loading>& loadings =
          model_.loadings()[cell.block][cell.channel];
      const auto loading =
          std::ranges::find(loadings, component_, &Loading::component);
      if (loading != loadings.end() && IsLikely(*loading))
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
  // Whether it shares its compound with another component.
  bool is_split_;
  const std::vector<IonSpecies>& species_;
  std::vector<SegmentModel::Cell> cells_;
  // By species.
  std::vector<std::optional<SegmentModel::Cell>> ions_;
  std::vector<std::vector<size_t>> windows_;
  std::vector<bool> saturated_ = std::vector<bool>(species_.size());
  JointCompound joint_;
  double total_weight_ = 0;
  double mean_seconds_ = 0;
  double highest_ = 0;
  double top_amount_ = 0;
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
      context, [&](const SegmentModel::FittedRun& run) { search.Add(run); }));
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
  // Ions that were grouped by mass have no spectrum to learn but that of MS2.
  if (plan.similarity.by_shape || !plan.instrument.ms2.empty())
    UNMIX_RETURN_IF_ERROR(Factorize(model, plan.similarity.by_shape, context));
  std::vector<std::vector<SegmentModel::Cell>> cells =
      model.CellsOfComponents();
  std::vector<int> parts(segment.members.size());
  for (int k = 0; k < model.components(); ++k) ++parts[model.MemberOf(k)];
  std::vector<CompoundReader> readers;
  for (int k = 0; k < model.components(); ++k) {
    if (const size_t compound = segment.first + model.MemberOf(k);
        compound < segment.end)
      readers.emplace_back(plan, model, k, compound,
                           parts[model.MemberOf(k)] > 1, std::move(cells[k]));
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
