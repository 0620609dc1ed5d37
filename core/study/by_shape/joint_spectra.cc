#include "core/study/by_shape/joint_spectra.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/deconvolution/by_shape/mass_channel.h"
#include "core/deconvolution/priors.h"
#include "core/study/by_shape/copied_ions.h"

namespace unmix {
namespace {

class SpectrumModel : public SegmentModel {
 public:
  SpectrumModel(const PolarityPlan& plan, const SegmentPlan& segment,
                const StudyFiles& files)
      : SegmentModel(plan, segment, files,
                     [](const ElutionPeak& peak, const ElutionPeak& other) {
                       // Farther apart, any run parts two compounds by their
                       // own ions.
                       constexpr double kMaxWidths = 0.3;
                       return std::abs(other.apex_seconds - peak.apex_seconds) <
                              kMaxWidths * std::max(peak.fwhm_seconds,
                                                    other.fwhm_seconds);
                     }) {}

 private:
  // Each mass is one channel all through the segment, which shows its noise and
  // its background.
  SharedChannels PlanBlock(size_t block, std::vector<Proposal> proposals,
                           std::vector<ChannelSource> sources) const override {
    for (ChannelSource& source : sources) {
      source.from_seconds = segment().from_seconds;
      source.to_seconds = segment().to_seconds;
    }
    return PlanChannels(std::move(proposals), sources, plan().instrument, block,
                        kByShapeIonChance);
  }

  std::vector<Block> BlocksOf(const PlannedRun& run,
                              const PickedAcquisition& scans,
                              const RunMembers& members) const override {
    std::vector<Block> blocks =
        ExtractBlocks(plan(), run, scans, ranges(), candidates(), {}, {});
    Block& block = blocks[0];
    DescribeMassBlock(scans.ms1, block);
    for (const RunMembers::Found& one : members.found)
      block.broadest_seconds =
          std::max(block.broadest_seconds,
                   members.compounds[one.compound].width_seconds / 2);
    for (size_t j = 0; j < block.channels.size(); ++j)
      DescribeMassChannel(scans.ms1, ranges()[0][j].mz.front(), block,
                          block.channels[j]);
    return blocks;
  }
};

// Learns over one pass how a component's strong ions stand in all runs.
class QuantifierSearch {
 public:
  QuantifierSearch(const SegmentModel& model, int component,
                   std::vector<SegmentModel::Cell> cells)
      : component_(component),
        member_(model.MemberOf(component)),
        cells_(std::move(cells)) {
    // A weaker ion is seldom the best, and each takes time in every run.
    constexpr size_t kMaxIons = 40;
    std::erase_if(cells_, [&](const SegmentModel::Cell& cell) {
      return model.HeightIn(cell) == 0;
    });
    std::ranges::stable_sort(
        cells_, std::greater(),
        [&](const SegmentModel::Cell& cell) { return model.HeightIn(cell); });
    cells_.resize(std::min(cells_.size(), kMaxIons));
    for (const SegmentModel::Cell& cell : cells_)
      squares_.push_back(
          {.mz = model.MzIn(cell), .height = model.HeightIn(cell)});
  }

  void Add(const SegmentModel::FittedRun& run) {
    // Of the highest amount. A run with less counts as if it had so much, or
    // the emptiest run alone would choose.
    constexpr double kLeastAmount = 0.05;
    // By this share an ion's height changes from run to run in any case.
    constexpr double kRunToRunShare = 0.1;
    const ExpectedPeak& expected = run.expected[component_];
    if (!expected.recorded) return;
    ++runs_;
    detections_ += static_cast<int>(run.members.Find(member_, 0) != nullptr);
    const Placement& placement = run.placements[component_];
    const ElutionProfile shape = expected.shape.Shifted(placement.seconds);
    std::vector<IonStanding> standings;
    for (size_t i = 0; i < cells_.size(); ++i) {
      const size_t j = cells_[i].channel;
      standings.push_back(StandingIn(run.blocks[0], run.blocks[0].channels[j],
                                     run.fit.ViewOf(0, j), shape,
                                     placement.amount * squares_[i].height));
    }
    const double usual = UsualAmountOf(standings);
    const double amount = std::max(usual, kLeastAmount);
    for (size_t i = 0; i < cells_.size(); ++i) {
      IonStanding& sum = squares_[i];
      const IonStanding& here = standings[i];
      const double height = usual * sum.height;
      // What the fit leaves is of a compound that the study lacks, or shows
      // that the ion does not keep its ratio.
      const double others =
          here.others + std::max(0.0, std::abs(here.height - height) -
                                          kRunToRunShare * height - here.noise);
      sum.others += std::pow(others / amount, 2);
      sum.background += std::pow(here.background / amount, 2);
      sum.noise += std::pow(here.noise / amount, 2);
      sum.saturated = sum.saturated || here.saturated;
    }
  }

  // The quantifier and the qualifiers, for an amount of 1. Empty without ions.
  std::vector<IonStanding> Choose() const {
    if (runs_ == 0 || squares_.empty()) return {};
    std::vector<IonStanding> ions = squares_;
    for (IonStanding& ion : ions) {
      for (double* figure : {&ion.others, &ion.background, &ion.noise})
        *figure = std::sqrt(*figure / runs_);
    }
    return ChooseQuantifier(std::move(ions));
  }

  void Fill(ComponentEvidence& evidence) const {
    const std::vector<IonStanding> chosen = Choose();
    evidence.purity = chosen.empty() ? 1 : chosen[0].purity();
    evidence.detections = detections_;
  }

  size_t ChannelOf(const IonStanding& ion) const {
    return cells_[std::ranges::find(squares_, ion.mz, &IonStanding::mz) -
                  squares_.begin()]
        .channel;
  }

 private:
  // The median over the signal. The fit's own amount is mostly of the many weak
  // ions, which some instruments lose in a weak peak.
  double UsualAmountOf(const std::vector<IonStanding>& standings) const {
    std::vector<std::pair<double, double>> amounts;
    double half = 0;
    for (size_t i = 0; i < standings.size(); ++i) {
      amounts.emplace_back(standings[i].height / squares_[i].height,
                           squares_[i].height);
      half += squares_[i].height / 2;
    }
    std::ranges::sort(amounts);
    for (const auto& [amount, height] : amounts) {
      half -= height;
      if (half <= 0) return std::max(0.0, amount);
    }
    return 0;
  }

  int component_;
  size_t member_;
  std::vector<SegmentModel::Cell> cells_;
  // By cell. The figures beside the height are sums of squares.
  std::vector<IonStanding> squares_;
  int runs_ = 0;
  int detections_ = 0;
};

// Measures a component by the ions that a search has chosen.
class SpectrumReader {
 public:
  SpectrumReader(const SegmentModel& model, int component,
                 const QuantifierSearch& search,
                 std::vector<IonStanding> chosen)
      : model_(model),
        component_(component),
        chosen_(std::move(chosen)),
        tracker_(model, component, MassesOf(chosen_)) {
    for (const IonStanding& ion : chosen_)
      channels_.push_back(search.ChannelOf(ion));
  }

  void Add(const SegmentModel::FittedRun& run) {
    const RunMembers::Found* found =
        run.members.Find(model_.MemberOf(component_), 0);
    tracker_.Add(run, [&](int ion) {
      Measurement measurement = tracker_.Integrate(run, channels_[ion]);
      if (found != nullptr && measurement.present()) {
        measurement.presence = Presence::kDetected;
        measurement.signal_to_noise = found->detection.signal_to_noise;
      }
      return measurement;
    });
  }

  // Nothing if the joint fit leaves it in no run that had detected it.
  std::optional<JointCompound> Finish(
      const std::vector<SegmentModel::Cell>& cells) && {
    if (tracker_.highest() == 0) return std::nullopt;
    const double scale = tracker_.highest() / chosen_[0].height;
    JointCompound joint = std::move(tracker_).Finish();
    const double floor =
        model_.plan().runs[joint.top_run].stored.instrument.ms1.noise.floor;
    for (const SegmentModel::Cell& cell : cells) {
      // As in one run, what could not have been recorded is left out.
      if (const double height = scale * model_.HeightIn(cell);
          height >= floor || std::ranges::count(channels_, cell.channel) > 0)
        joint.spectrum.push_back({model_.MzIn(cell), height});
    }
    for (IonStanding& ion : chosen_) {
      for (double* figure :
           {&ion.height, &ion.others, &ion.background, &ion.noise})
        *figure *= scale;
    }
    joint.standings = std::move(chosen_);
    return joint;
  }

  int component() const { return component_; }

 private:
  static std::vector<double> MassesOf(const std::vector<IonStanding>& ions) {
    std::vector<double> masses;
    masses.reserve(ions.size());
    for (const IonStanding& ion : ions) masses.push_back(ion.mz);
    return masses;
  }

  const SegmentModel& model_;
  int component_;
  std::vector<IonStanding> chosen_;
  std::vector<size_t> channels_;
  CompoundTracker tracker_;
};

// By component.
using Cells = std::vector<std::vector<SegmentModel::Cell>>;

absl::StatusOr<std::vector<QuantifierSearch>> SearchQuantifiers(
    const SegmentModel& model, const Cells& cells, const Context& context) {
  std::vector<QuantifierSearch> searches;
  searches.reserve(cells.size());
  for (int k = 0; k < model.components(); ++k)
    searches.emplace_back(model, k, cells[k]);
  UNMIX_RETURN_IF_ERROR(
      model.ForEachRun(context, [&](const SegmentModel::FittedRun& run) {
        for (QuantifierSearch& search : searches) search.Add(run);
      }));
  return searches;
}

// Whether what a component kept beside a copy is a compound, and not the ions
// that the neighbour's peak distorts.
bool IsMeasurable(const std::vector<IonStanding>& chosen) {
  // As a share of the area, and as much as pooled QCs are usually allowed.
  constexpr double kMaxAreaError = 0.15;
  return chosen[0].AreaError() < kMaxAreaError;
}

}  // namespace

absl::StatusOr<std::vector<JointCompound>> UnmixSpectraJointly(
    const PolarityPlan& plan, const SegmentPlan& segment,
    const StudyFiles& files, const Context& context) {
  SpectrumModel model(plan, segment, files);
  UNMIX_RETURN_IF_ERROR(model.Start(context));
  UNMIX_RETURN_IF_ERROR(model.Factorize(/*first_block=*/0, context));

  const Cells cells = model.CellsOfComponents();
  UNMIX_ASSIGN_OR_RETURN(std::vector<QuantifierSearch> searches,
                         SearchQuantifiers(model, cells, context));
  // What one component gives up, the next may take in place of its owner.
  constexpr int kRounds = 3;
  std::vector<ComponentEvidence> evidence(searches.size());
  for (int round = 0; round < kRounds; ++round) {
    for (size_t k = 0; k < searches.size(); ++k) searches[k].Fill(evidence[k]);
    if (!WithdrawCopiedIons(evidence, model)) break;
    UNMIX_RETURN_IF_ERROR(model.Factorize(/*first_block=*/1, context));
    UNMIX_ASSIGN_OR_RETURN(searches, SearchQuantifiers(model, cells, context));
  }

  std::vector<SpectrumReader> readers;
  for (int k = 0; k < model.components(); ++k) {
    if (std::vector<IonStanding> chosen = searches[k].Choose();
        !chosen.empty() && model.OwnCompoundOf(k) &&
        (!evidence[k].held_copy || IsMeasurable(chosen)))
      readers.emplace_back(model, k, searches[k], std::move(chosen));
  }
  UNMIX_RETURN_IF_ERROR(
      model.ForEachRun(context, [&](const SegmentModel::FittedRun& run) {
        for (SpectrumReader& reader : readers) reader.Add(run);
      }));
  std::vector<JointCompound> compounds;
  for (SpectrumReader& reader : readers) {
    const int k = reader.component();
    if (std::optional<JointCompound> joint = std::move(reader).Finish(cells[k]))
      compounds.push_back(*std::move(joint));
  }
  return compounds;
}

}  // namespace unmix
