#include "core/study/joint_unmixing.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/deconvolution/fragment_spectra.h"
#include "core/deconvolution/priors.h"

namespace unmix {
namespace {

// Ions that were grouped by mass are known to be their compound's.
class IonFamilyModel : public SegmentModel {
 public:
  IonFamilyModel(const PolarityPlan& plan, const SegmentPlan& segment,
                 const StudyFiles& files)
      : SegmentModel(plan, segment, files,
                     [&](const ElutionPeak& peak, const ElutionPeak& other) {
                       // Farther apart, any run shows a valley between two
                       // peaks.
                       constexpr double kMaxIsomerWidths = 1.5;
                       return std::abs(other.mz - peak.mz) <=
                                  plan.scales.tolerance.DaAt(peak.mz) &&
                              std::abs(other.apex_seconds - peak.apex_seconds) <
                                  kMaxIsomerWidths *
                                      std::max(peak.fwhm_seconds,
                                               other.fwhm_seconds);
                     }) {}

 private:
  SharedChannels PlanBlock(size_t block, std::vector<Proposal> proposals,
                           std::vector<ChannelSource> sources) const override {
    for (int k = 0; block == 0 && k < components(); ++k) {
      // Adducts come in other ratios from sample to sample.
      const std::vector<IonSpecies>& all = sources[k].group.species;
      for (const IonSpecies& species : all) {
        for (const ElutionPeak& peak : species.isotopes)
          proposals.push_back(
              {peak.mz, k, peak.height, &species == all.data()});
      }
    }
    return PlanChannels(std::move(proposals), sources, plan().instrument, block,
                        Candidate().chance);
  }

  std::vector<Block> BlocksOf(const PlannedRun& run,
                              const PickedAcquisition& scans,
                              const RunMembers& members) const override {
    std::vector<OwnMass> own_masses;
    for (const RunMembers::Found& one : members.found) {
      const double mz = CompoundOf(one.member)
                            .species[one.detection.species]
                            .monoisotopic()
                            .mz;
      if (std::abs(one.detection.mz - mz) >
          plan().scales.tolerance.DaAt(mz) / 2)
        own_masses.push_back(
            {static_cast<int>(one.member), mz, one.detection.mz});
    }
    return ExtractBlocks(plan(), run, scans, ranges(), candidates(), own_masses,
                         members.interferences);
  }
};

std::vector<double> MonoisotopicMassesOf(const std::vector<IonSpecies>& all) {
  std::vector<double> masses;
  masses.reserve(all.size());
  for (const IonSpecies& species : all)
    masses.push_back(species.monoisotopic().mz);
  return masses;
}

// Reads a component's ions and their MS2 spectra.
class CompoundReader {
 public:
  CompoundReader(const SegmentModel& model, int component,
                 std::vector<SegmentModel::Cell> cells)
      : plan_(model.plan()),
        model_(model),
        component_(component),
        is_split_(model.IsSplit(component)),
        species_(plan_.compounds[compound()].species),
        cells_(std::move(cells)),
        tracker_(model, component, MonoisotopicMassesOf(species_)) {
    for (const IonSpecies& species : species_) ions_.push_back(CellOf(species));
  }

  void Add(const SegmentModel::FittedRun& run) {
    const auto measure = [&](int species) {
      if (const RunMembers::Found* found =
              run.members.Find(model_.MemberOf(component_), species))
        saturated_[species] =
            saturated_[species] || run.members.IonOf(*found).saturated;
      return Measure(run, species);
    };
    if (tracker_.Add(run, measure))
      FindIsolationWindows(run.scans, plan_.runs[run.index],
                           run.placements[component_].seconds);
  }

  // Of the runs that detected it.
  double highest() const { return tracker_.highest(); }
  size_t compound() const { return *model_.OwnCompoundOf(component_); }

  JointCompound Finish() && {
    const double amount = tracker_.top_amount();
    JointCompound joint = std::move(tracker_).Finish();
    for (size_t s = 0; s < species_.size(); ++s) {
      UnmixedIon ion =
          windows_[s].empty()
              ? model_.own_spectra()[model_.MemberOf(component_)][s]
              : UnmixedIon();
      if (!windows_[s].empty()) {
        ion.no_spectrum = NoSpectrum::kNoFragments;
        SetFragments(SpectrumIn(windows_[s]), species_[s],
                     plan_.instrument.ms2_tolerance_ppm, ion);
      }
      for (Peak& fragment : ion.fragments) fragment.intensity *= amount;
      ion.saturated = saturated_[s];
      ion.height = joint.unmixed.ions[s].height;
      ion.area = joint.unmixed.ions[s].area;
      joint.unmixed.ions[s] = std::move(ion);
    }
    return joint;
  }

 private:
  // A peak that the run found by itself keeps its own area, unless only the
  // other runs can divide it.
  Measurement Measure(const SegmentModel::FittedRun& run, int species) const {
    const size_t member = model_.MemberOf(component_);
    const RunMembers::Found* found = run.members.Find(member, species);
    Measurement measurement = {Presence::kAbsent};
    if (ions_[species] &&
        (found == nullptr || is_split_ ||
         model_.usual_peaks().MayBeMerged(member, run.members))) {
      measurement = tracker_.Integrate(run, ions_[species]->channel);
      if (found == nullptr || (!measurement.present() && is_split_))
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

  // That of its monoisotopic peak .
  std::optional<SegmentModel::Cell> CellOf(const IonSpecies& species) const {
    const auto rank = [&](const SegmentModel::Cell& cell) {
      return std::pair(cell.block,
                       std::abs(model_.MzIn(cell) - species.monoisotopic().mz));
    };
    const auto best = std::ranges::min_element(cells_, {}, rank);
    if (best == cells_.end() || best->block > 0) return std::nullopt;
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
  CompoundTracker tracker_;
  // By species.
  std::vector<std::optional<SegmentModel::Cell>> ions_;
  std::vector<std::vector<size_t>> windows_;
  std::vector<bool> saturated_ = std::vector<bool>(species_.size());
};

}  // namespace

absl::StatusOr<std::vector<JointCompound>> UnmixJointly(
    const PolarityPlan& plan, const SegmentPlan& segment,
    const StudyFiles& files, const Context& context) {
  IonFamilyModel model(plan, segment, files);
  UNMIX_RETURN_IF_ERROR(model.Start(context));
  // Ions that were grouped by mass have no spectrum to learn but that of MS2.
  if (!plan.instrument.ms2.empty())
    UNMIX_RETURN_IF_ERROR(model.Factorize(/*first_block=*/1, context));
  std::vector<std::vector<SegmentModel::Cell>> cells =
      model.CellsOfComponents();

  std::vector<CompoundReader> readers;
  for (int k = 0; k < model.components(); ++k) {
    if (model.OwnCompoundOf(k))
      readers.emplace_back(model, k, std::move(cells[k]));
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
        kMinIsomerShare * highest[reader.compound() - segment.first])
      compounds.push_back(std::move(reader).Finish());
  }
  return compounds;
}

}  // namespace unmix
