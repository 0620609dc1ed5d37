#include "core/deconvolution/by_shape/shape_deconvolution.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <tuple>
#include <utility>

#include "core/base/status_macros.h"
#include "core/deconvolution/by_shape/model_peaks.h"
#include "core/deconvolution/fit/joint_nmf.h"
#include "core/deconvolution/priors.h"
#include "core/deconvolution/profiles.h"
#include "core/deconvolution/segment_plan.h"

namespace unmix {
namespace {

// The scans [first, end) in which a component is well above its foot.
std::pair<int, int> BodyOf(const ElutionPeak& model, const ScanSeries& scans) {
  return scans.ScansBetween(model.apex_seconds - model.fwhm_seconds / 2,
                            model.apex_seconds + model.fwhm_seconds / 2);
}

class ShapeSegment {
 public:
  ShapeSegment(const Survey& survey, const std::vector<ElutionPeak>& models,
               const SegmentPlan& plan)
      : survey_(survey), series_(survey.picked.ms1), plan_(plan) {
    std::tie(first_scan_, end_scan_) =
        series_.scans.ScansBetween(plan.from_seconds, plan.to_seconds);
    Block& block = blocks_.emplace_back();
    block.seconds.assign(series_.scans.seconds.begin() + first_scan_,
                         series_.scans.seconds.begin() + end_scan_);
    block.noise = series_.noise;
    block.noise_scales.assign(block.seconds.size(), 1);
    for (const size_t i : plan.members)
      bodies_.push_back(
          BodyOf(*models_.emplace_back(&models[i]), series_.scans));
    // Where the run has a gap, a segment may hold no scan.
    for (int i = 0; first_scan_ < end_scan_ && i < std::ssize(series_.eics);
         ++i)
      AddChannel(i);
  }

  absl::StatusOr<std::vector<ShapeComponent>> Solve(
      const Context& context) const {
    // More than where ions are grouped by mass: compounds share their ions
    // here, so a model peak is a less pure start.
    constexpr int kPasses = 6;
    // An ion is kept if it is more likely the component's than not.
    constexpr double kMinProbability = 0.5;
    std::vector<ElutionProfile> profiles;
    profiles.reserve(models_.size());
    for (const ElutionPeak* model : models_)
      profiles.push_back(FitProfile(*model, series_));
    JointNmf nmf(blocks_, std::move(profiles), survey_.picked.fwhm_seconds);
    UNMIX_RETURN_IF_ERROR(nmf.Refine(kPasses, context));
    const JointFit fit = nmf.Finish();
    std::vector<ShapeComponent> components;
    for (size_t k = 0; plan_.first + k < plan_.end; ++k) {
      ShapeComponent& component = components.emplace_back(
          ShapeComponent::Of(fit.profiles[k], series_.scans));
      component.signal_to_noise = models_[k]->signal_to_noise;
      component.quality = models_[k]->quality;
    }
    for (size_t j = 0; j < eics_.size(); ++j) {
      for (const Loading& loading : fit.channels[0][j].loadings) {
        if (loading.component < std::ssize(components) &&
            loading.probability >= kMinProbability)
          components[loading.component].heights[eics_[j]] =
              loading.height * fit.profiles[loading.component](
                                   components[loading.component].apex_seconds);
      }
    }
    std::erase_if(components, [](const ShapeComponent& component) {
      return component.heights.empty() || component.levels.empty();
    });
    return components;
  }

 private:
  std::vector<Candidate> CandidatesFor(int index) const {
    const Eic& eic = series_.eics[index];
    std::vector<Candidate> candidates;
    for (int k = 0; k < std::ssize(models_); ++k) {
      if (models_[k]->eic == index) {
        candidates.push_back({k});
        continue;
      }
      // One that has its apex outside the segment shows by its flank.
      const int first =
          std::clamp(bodies_[k].first, first_scan_, end_scan_ - 1);
      const int end = std::clamp(bodies_[k].second, first + 1, end_scan_);
      for (int scan = std::max(first, eic.first_scan);
           scan < std::min(end, eic.end_scan()); ++scan) {
        if (eic.At(scan).intensity < series_.noise.floor) continue;
        candidates.push_back({k, kByShapeIonChance});
        break;
      }
    }
    return candidates;
  }

  void AddChannel(int index) {
    // An unknown scan is marked as at most this, which says nothing; see
    // Channel.
    constexpr double kUnknownOverTop = 100;
    const Eic& eic = series_.eics[index];
    if (eic.end_scan() <= first_scan_ || eic.first_scan >= end_scan_) return;
    Channel channel;
    channel.candidates = CandidatesFor(index);
    if (channel.candidates.empty()) return;
    // The scans around an EIC count too, for showing nothing.
    int first = eic.first_scan - 1;
    int end = eic.end_scan() + 1;
    for (const Candidate& candidate : channel.candidates) {
      first = std::min(first, bodies_[candidate.component].first - 1);
      end = std::max(end, bodies_[candidate.component].second + 1);
    }
    first = std::max(first, first_scan_);
    end = std::min(end, end_scan_);
    channel.first_scan = first - first_scan_;
    for (int scan = first; scan < end; ++scan) {
      channel.intensities.push_back(static_cast<float>(
          std::ranges::binary_search(survey_.missing_scans[index], scan)
              ? -kUnknownOverTop * eic.top
              : eic.At(scan).intensity));
    }
    blocks_[0].channels.push_back(std::move(channel));
    eics_.push_back(index);
  }

  const Survey& survey_;
  const EicSeries& series_;
  const SegmentPlan& plan_;
  int first_scan_ = 0;
  int end_scan_ = 0;
  // By component.
  std::vector<const ElutionPeak*> models_;
  std::vector<std::pair<int, int>> bodies_;
  // There is one.
  std::vector<Block> blocks_;
  // By channel.
  std::vector<int> eics_;
};

// A component gathers some of whatever is there. If hardly any of its ions
// has a peak at its time, its model was a ripple and the rest is background.
void LowerUnconfirmed(const PickedAcquisition& picked,
                      std::vector<ShapeComponent>& components) {
  // Of the roots of the heights. From here on the quality is the model's. It is
  // under a half, since a true compound's weak ions have no peaks of their own.
  constexpr double kEnoughShare = 0.4;
  // Or credible peaks that are mostly its own, as beside a far taller compound.
  constexpr double kEnoughOwnPeaks = 10;
  std::multimap<int, const ElutionPeak*> by_eic;
  for (const ElutionPeak& peak : picked.ms1_peaks)
    by_eic.emplace(peak.eic, &peak);
  for (ShapeComponent& component : components) {
    double confirmed = 0;
    double total = 0;
    int own_peaks = 0;
    for (const auto& [eic, height] : component.heights) {
      double quality = 0;
      for (auto [at, end] = by_eic.equal_range(eic); at != end; ++at) {
        const ElutionPeak& peak = *at->second;
        if (std::abs(peak.apex_seconds - component.apex_seconds) >
            peak.fwhm_seconds / 2)
          continue;
        quality = std::max(quality, peak.quality);
        own_peaks +=
            static_cast<int>(peak.credible() && 2 * height > peak.height);
      }
      confirmed += quality * std::sqrt(height);
      total += std::sqrt(height);
    }
    component.quality *= std::min(
        1.0, confirmed / total / kEnoughShare + own_peaks / kEnoughOwnPeaks);
  }
}

}  // namespace

absl::StatusOr<std::vector<ShapeComponent>> DeconvolveByShape(
    const Survey& survey, Context& context) {
  UNMIX_RETURN_IF_ERROR(context.Report({"finding peaks"}));
  const std::vector<ElutionPeak> models = ChooseModelPeaks(survey, context);
  const std::vector<SegmentPlan> plans =
      PlanSegments(models, survey.picked.fwhm_seconds);
  UNMIX_ASSIGN_OR_RETURN(
      auto segments,
      ParallelMap<std::vector<ShapeComponent>>(
          context, plans.size(),
          [&](size_t i) {
            return ShapeSegment(survey, models, plans[i]).Solve(context);
          },
          "unmixing"));
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  std::vector<ShapeComponent> components;
  for (std::vector<ShapeComponent>& segment : segments)
    std::ranges::move(segment, std::back_inserter(components));
  components = JoinPieces(std::move(components), survey.picked.ms1);
  LowerUnconfirmed(survey.picked, components);
  return components;
}

}  // namespace unmix
