#include "core/deconvolution/by_shape/shape_segment.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/deconvolution/by_shape/mass_channel.h"
#include "core/deconvolution/by_shape/own_ions.h"
#include "core/deconvolution/by_shape/reshaped_profile.h"
#include "core/deconvolution/fit/joint_nmf.h"
#include "core/deconvolution/priors.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

class ShapeSegment {
 public:
  ShapeSegment(const Survey& survey, std::span<const GridMass> grid,
               const SegmentPlan& plan, int first_scan, int end_scan)
      : series_(survey.picked.ms1),
        grid_(grid),
        plan_(plan),
        fwhm_seconds_(
            series_.UsualWidthAt((plan.from_seconds + plan.to_seconds) / 2)) {
    Block& block = blocks_.emplace_back();
    block.seconds.assign(series_.scans.seconds.begin() + first_scan,
                         series_.scans.seconds.begin() + end_scan);
    block.noise = series_.noise;
    DescribeMassBlock(series_, block);
    for (int mass = 0; mass < std::ssize(grid); ++mass)
      AddChannel(mass, LevelsOf(survey, grid[mass], first_scan, end_scan));
    nmf_.emplace(blocks_, std::vector<ElutionProfile>(), fwhm_seconds_);
  }

  void Start(const ModelPeak& model) {
    if (model.peak.credible())
      blocks_[0].broadest_seconds =
          std::max(blocks_[0].broadest_seconds, model.peak.fwhm_seconds / 2);
    Add(model.profile,
        model.is_solvent_front ? Role::kSolventFront : Role::kModelled);
  }

  absl::Status Fit(const Context& context) {
    // Of profiles and heights, after each change of the components, and at the
    // end. A faint compound's spectrum needs its neighbours' shapes to a part
    // in a thousand.
    constexpr int kPasses = 3;
    constexpr int kFinalPasses = 12;
    // Each can add a compound to every cluster of peaks.
    constexpr int kRounds = 5;
    // In these, unexplained peaks come first. A missing neighbour also makes
    // the ions of a compound seem early and late.
    constexpr int kRoundsOfAdding = 2;
    const auto fit_heights = [&] {
      return nmf_->RefineJointly(/*passes=*/0, context);
    };
    if (masses_.empty()) return absl::OkStatus();
    UNMIX_RETURN_IF_ERROR(nmf_->Refine(/*passes=*/1, context));
    UNMIX_RETURN_IF_ERROR(nmf_->RefineJointly(kPasses, context));
    for (int round = 0; round <= kRounds; ++round) {
      if (Readmit()) UNMIX_RETURN_IF_ERROR(fit_heights());
      if (ReturnCopies()) UNMIX_RETURN_IF_ERROR(fit_heights());
      while (DropPieces()) UNMIX_RETURN_IF_ERROR(fit_heights());
      if (round == kRounds ||
          !(round < kRoundsOfAdding ? AddUnexplained() || PartMixtures()
                                    : PartMixtures() || AddUnexplained()))
        break;
      UNMIX_RETURN_IF_ERROR(nmf_->RefineJointly(kPasses, context));
    }
    UNMIX_RETURN_IF_ERROR(nmf_->RefineJointly(kFinalPasses, context));
    ReturnCopies();
    Readmit();
    // A sparse fit finds the profiles, but it leaves out the many weak ions
    // that a compound shares with a neighbour. Once the profiles stand, those
    // are as likely as not.
    for (Channel& channel : blocks_[0].channels) {
      for (Candidate& candidate : channel.candidates) candidate.chance = 1;
    }
    nmf_->Refit();
    return fit_heights();
  }

  std::vector<ShapeComponent> Read() {
    // As for a fragment: an ion in doubt is kept, and lowered by the doubt.
    constexpr double kMinProbability = 0.05;
    const Block& block = blocks_[0];
    const FittedSpectra spectra(block, *nmf_);
    std::vector<ShapeComponent> all(roles_.size());
    std::vector<double> tops;
    for (int k = 0; k < std::ssize(all); ++k) {
      all[k].apex_seconds = spectra.ApexOf(k);
      all[k].profile = nmf_->profiles()[k];
      RateByOwnIons(spectra.Judge(k, fwhm_seconds_), all[k]);
      tops.push_back(all[k].profile(all[k].apex_seconds));
      if (tops[k] > 0) all[k].profile.Scale(1 / tops[k]);
    }
    for (size_t j = 0; j < block.channels.size(); ++j) {
      const ChannelView view = nmf_->ViewOf(0, j);
      for (const Loading& loading : nmf_->FitOf(0, j).loadings) {
        const double height = loading.height * tops[loading.component];
        // What is lower was never recorded, and is only a guess.
        if (loading.probability < kMinProbability || height < block.noise.floor)
          continue;
        ShapeComponent& component = all[loading.component];
        ShapeIon& ion = component.ions.emplace_back(
            ShapeIon{StandingIn(block, block.channels[j], view,
                                component.profile, height),
                     masses_[j]});
        ion.mz = grid_[ion.mass].mz;
        ion.height = height;
      }
    }
    std::vector<ShapeComponent> components;
    for (int k = 0; k < std::ssize(all); ++k) {
      if (roles_[k] == Role::kDropped || roles_[k] == Role::kSolventFront ||
          all[k].ions.empty() || IsCutOff(all[k].apex_seconds))
        continue;
      CapIfUnsupported(all[k]);
      components.push_back(std::move(all[k]));
    }
    return components;
  }

 private:
  enum class Role { kModelled, kAdded, kSolventFront, kDropped };

  // Whether it is only the flank of something beyond the segment.
  bool IsCutOff(double apex_seconds) const {
    const std::vector<double>& own = blocks_[0].seconds;
    const std::vector<double>& all = series_.scans.seconds;
    return (apex_seconds <= own.front() && own.front() > all.front()) ||
           (apex_seconds >= own.back() && own.back() < all.back());
  }

  // Flanks alone would let a clipped peak rise to any height.
  void CapIfUnsupported(ShapeComponent& component) const {
    // An ion that is less sure does not show the top's shape.
    constexpr double kMaxAreaError = 0.3;
    const double share =
        series_.noise.saturation.clip_level() /
        std::ranges::max(component.ions, {}, &ShapeIon::height).height;
    if (share >= 1 ||
        std::ranges::any_of(component.ions, [](const ShapeIon& ion) {
          return ion.AreaError() < kMaxAreaError;
        }))
      return;
    ElutionProfile& profile = component.profile;
    profile = CappedProfile(profile, share);
    profile.Scale(1 / profile(profile.ApexSeconds(profile.start_seconds(),
                                                  profile.end_seconds())));
    for (ShapeIon& ion : component.ions) ion.height *= share;
  }

  // Under a taller neighbour, a compound's ions have no peaks in their EICs,
  // and only the fit can speak for it.
  void RateByOwnIons(const FittedSpectra::Verdict& verdict,
                     ShapeComponent& component) const {
    // Of its spectrum, of the usual width, and for its clearest ion. What falls
    // short of these may be a tall peak's distortion, or a swell of background.
    constexpr double kMinOwnShare = 0.3;
    constexpr double kMaxWidths = 1.5;
    constexpr double kMinSignalToNoise = 20;
    // So many ions of its own give a quality of a half.
    constexpr double kCredibleIons = 8;
    if (verdict.own_share <= kMinOwnShare ||
        component.profile.WidthSeconds() >= kMaxWidths * fwhm_seconds_ ||
        verdict.signal_to_noise <= kMinSignalToNoise)
      return;
    const auto own = static_cast<double>(verdict.own_ions.size());
    component.quality = own / (own + kCredibleIons);
    component.signal_to_noise = verdict.signal_to_noise;
  }

  void AddChannel(int mass, std::vector<float> levels) {
    // Around its centroids, for showing nothing.
    constexpr double kMarginWidths = 2;
    if (levels.empty()) return;
    Block& block = blocks_[0];
    const auto is_recorded = [](float level) { return level != 0; };
    const double from =
        block.seconds[std::ranges::find_if(levels, is_recorded) -
                      levels.begin()];
    const double to =
        block
            .seconds[levels.rend() -
                     std::find_if(levels.rbegin(), levels.rend(), is_recorded) -
                     1];
    const auto first =
        std::ranges::lower_bound(block.seconds,
                                 from - kMarginWidths * fwhm_seconds_) -
        block.seconds.begin();
    const auto end = std::ranges::upper_bound(
                         block.seconds, to + kMarginWidths * fwhm_seconds_) -
                     block.seconds.begin();
    Channel& channel = block.channels.emplace_back();
    channel.first_scan = static_cast<int>(first);
    channel.intensities.assign(levels.begin() + first, levels.begin() + end);
    DescribeMassChannel(series_, grid_[mass].mz, block, channel);
    masses_.push_back(mass);
  }

  void Add(const ElutionProfile& profile, Role role) {
    roles_.push_back(role);
    Admit(nmf_->Add(profile));
  }

  // To the channels that have a centroid in the upper half of its profile, or
  // of the flank that reaches into the segment. Returns whether any was new.
  bool Admit(int component) {
    // See Candidate::chance: some ten ions in each factor e of height, among
    // the hundred masses that show a centroid.
    constexpr double kIonChance = 0.1;
    Block& block = blocks_[0];
    const ElutionProfile& profile = nmf_->profiles()[component];
    std::vector<double> levels;
    for (const double seconds : block.seconds)
      levels.push_back(profile(seconds));
    const double half = std::ranges::max(levels) / 2;
    const auto is_high = [&](double level) { return level > half; };
    const auto first = static_cast<int>(std::ranges::find_if(levels, is_high) -
                                        levels.begin());
    const auto end = static_cast<int>(
        levels.rend() - std::find_if(levels.rbegin(), levels.rend(), is_high));
    bool any = false;
    for (Channel& channel : block.channels) {
      if (std::ranges::count(channel.candidates, component,
                             &Candidate::component) > 0)
        continue;
      for (int t = std::max(first, channel.first_scan);
           t < std::min(end, channel.end_scan()); ++t) {
        if (channel.intensities[t - channel.first_scan] <= 0) continue;
        channel.candidates.push_back({component, kIonChance});
        any = true;
        break;
      }
    }
    return any;
  }

  // A profile moves and widens as it is fitted, and so reaches other channels.
  // Returns whether any has.
  bool Readmit() {
    bool any = false;
    for (int k = 0; k < std::ssize(roles_); ++k)
      any = (roles_[k] != Role::kDropped && Admit(k)) || any;
    return any;
  }

  void Withdraw(int component) {
    for (Channel& channel : blocks_[0].channels)
      std::erase_if(channel.candidates, [&](const Candidate& candidate) {
        return candidate.component == component;
      });
  }

  // Makes two of each component that has some ions early and some late. Returns
  // whether there was any that had not been tried.
  bool PartMixtures() {
    // Between the early and the late ones. They lie nearer than the two
    // compounds do, since most ions are of both.
    constexpr double kMinApartWidths = 0.08;
    // An ion counts if its delay is so many standard deviations, and known to
    // so much of a width.
    constexpr double kSigmas = 2.5;
    constexpr double kMaxSigmaWidths = 0.05;
    // On the one side and on the other. Fewer may just be distorted.
    constexpr size_t kMinIons = 4;
    constexpr size_t kMinOtherIons = 2;
    // From the outside. The purest ions lie there.
    constexpr double kPureQuantile = 0.25;
    bool any = false;
    for (int k = 0, count = static_cast<int>(roles_.size()); k < count; ++k) {
      if (roles_[k] != Role::kModelled && roles_[k] != Role::kAdded) continue;
      const ElutionProfile profile = nmf_->profiles()[k];
      const double apex =
          profile.ApexSeconds(plan_.from_seconds, plan_.to_seconds);
      if (!IsWithinReach(apex) || std::ranges::count(parted_, k) > 0) continue;
      std::vector<double> early;
      std::vector<double> late;
      const double width = profile.WidthSeconds();
      for (const auto& [delay, sigma] : nmf_->DelaysOfIons(k)) {
        if (std::abs(delay) > kSigmas * sigma &&
            sigma < kMaxSigmaWidths * width)
          (delay < 0 ? early : late).push_back(delay);
      }
      if (std::min(early.size(), late.size()) < kMinOtherIons ||
          std::max(early.size(), late.size()) < kMinIons)
        continue;
      const double before = Quantile(std::move(early), kPureQuantile);
      const double after = Quantile(std::move(late), 1 - kPureQuantile);
      if (after - before < kMinApartWidths * width) continue;
      parted_.push_back(k);
      nmf_->Restart(k, profile.Shifted(-before < after ? before : after));
      Add(profile.Shifted(-before < after ? after : before), Role::kAdded);
      any = true;
    }
    return any;
  }

  bool IsWithinReach(double seconds) const {
    // What lies farther out in the margins changes nothing within.
    constexpr double kReachWidths = 1.5;
    return seconds > plan_.own_from_seconds - kReachWidths * fwhm_seconds_ &&
           seconds < plan_.own_to_seconds + kReachWidths * fwhm_seconds_;
  }

  bool AddUnexplained() {
    // A nearer start would end as the one before did.
    constexpr double kMinApartWidths = 0.3;
    // A chi-square. It is low, since a compound shows in many weak ions here.
    constexpr double kIonCost = 8;
    bool any = false;
    for (const UnexplainedPeak& peak :
         nmf_->FindUnexplainedPeaks(0, kIonCost)) {
      if (!IsWithinReach(peak.seconds) ||
          std::ranges::any_of(tried_seconds_, [&](double seconds) {
            return std::abs(seconds - peak.seconds) <
                   kMinApartWidths * fwhm_seconds_;
          }))
        continue;
      tried_seconds_.push_back(peak.seconds);
      Add(ElutionProfile(peak.seconds, fwhm_seconds_), Role::kAdded);
      any = true;
    }
    return any;
  }

  bool IsCompound(int component, const FittedSpectra& spectra,
                  const FittedSpectra::Verdict& verdict) const {
    // One or two ions may just be distorted. But a model peak was judged in its
    // EIC, and one ion will do if nothing else is in it.
    constexpr size_t kMinAddedIons = 3;
    constexpr size_t kMinModelledIons = 2;
    constexpr double kAloneShare = 0.9;
    // Of its spectrum. With less in ions of its own, it is a neighbour's copy
    // that has caught some noise.
    constexpr double kMinOwnShare = 0.05;
    const std::vector<int>& own = verdict.own_ions;
    if (verdict.host && verdict.own_share < kMinOwnShare) return false;
    if (roles_[component] == Role::kAdded) return own.size() >= kMinAddedIons;
    return own.size() >= kMinModelledIons ||
           (!own.empty() &&
            spectra.ShareOf(component, own[0]) >= kAloneShare) ||
           (!verdict.host &&
            std::ranges::max(spectra.HeightsOf(component)) > 0);
  }

  // Drops the components that are no compounds, the weakest first. Their hosts
  // wait for the next fit. Returns whether there were any.
  bool DropPieces() {
    // Spectra that are less alike are not of one peak.
    constexpr double kMinCosine = 0.8;
    const FittedSpectra spectra(blocks_[0], *nmf_);
    std::vector<std::pair<double, int>> by_height;
    for (int k = 0; k < std::ssize(roles_); ++k) {
      const std::vector<double>& heights = spectra.HeightsOf(k);
      if (roles_[k] == Role::kModelled || roles_[k] == Role::kAdded)
        by_height.emplace_back(std::reduce(heights.begin(), heights.end()), k);
    }
    std::ranges::sort(by_height);
    std::vector<bool> waits(roles_.size());
    bool any = false;
    for (const auto& [height, k] : by_height) {
      if (waits[k]) continue;
      const FittedSpectra::Verdict verdict = spectra.Judge(k, fwhm_seconds_);
      if (IsCompound(k, spectra, verdict)) continue;
      const Role role = std::exchange(roles_[k], Role::kDropped);
      Withdraw(k);
      any = true;
      if (!verdict.host || roles_[*verdict.host] == Role::kDropped) continue;
      const int host = *verdict.host;
      waits[host] = true;
      if (role == Role::kModelled && roles_[host] == Role::kAdded)
        roles_[host] = role;
      if (CosineOfRoots(spectra.HeightsOf(k), spectra.HeightsOf(host)) <
          kMinCosine)
        continue;
      nmf_->Restart(host,
                    JoinedProfile(nmf_->profiles()[host], nmf_->profiles()[k],
                                  verdict.share_of_host));
    }
    return any;
  }

  // Gives tall compounds back what their neighbours have taken of their flanks.
  // Returns whether there was any.
  bool ReturnCopies() {
    const FittedSpectra spectra(blocks_[0], *nmf_);
    const std::vector<ElutionProfile> before = nmf_->profiles();
    bool any = false;
    for (int k = 0; k < std::ssize(roles_); ++k) {
      if (const std::optional<FittedSpectra::Copy> copy =
              spectra.CopyIn(k, fwhm_seconds_)) {
        nmf_->Restart(copy->of, JoinedProfile(nmf_->profiles()[copy->of],
                                              before[k], copy->share));
        any = true;
      }
    }
    return any;
  }

  const EicSeries& series_;
  std::span<const GridMass> grid_;
  const SegmentPlan& plan_;
  double fwhm_seconds_;
  // There is one.
  std::vector<Block> blocks_;
  // By channel, its index in the grid.
  std::vector<int> masses_;
  std::optional<JointNmf> nmf_;
  // By component.
  std::vector<Role> roles_;
  // What AddUnexplained() and PartMixtures() have tried.
  std::vector<double> tried_seconds_;
  std::vector<int> parted_;
};

}  // namespace

absl::StatusOr<std::vector<ShapeComponent>> FitShapeSegment(
    const Survey& survey, std::span<const GridMass> grid,
    std::span<const ModelPeak> models, const SegmentPlan& plan,
    const Context& context) {
  // Of its top. A neighbour that is lower where the segment ends is left to the
  // background.
  constexpr double kMinLevel = 0.003;
  const auto [first, end] =
      survey.picked.ms1.scans.ScansBetween(plan.from_seconds, plan.to_seconds);
  // Where the run has a gap, a segment may hold no scan.
  if (first >= end) return std::vector<ShapeComponent>();
  ShapeSegment segment(survey, grid, plan, first, end);
  for (const ModelPeak& model : models) {
    if (model.profile(std::clamp(model.peak.apex_seconds, plan.from_seconds,
                                 plan.to_seconds)) > kMinLevel)
      segment.Start(model);
  }
  UNMIX_RETURN_IF_ERROR(segment.Fit(context));
  return segment.Read();
}

}  // namespace unmix
