#include "core/study/shared_channels.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <limits>
#include <map>
#include <optional>
#include <utility>

#include "core/deconvolution/precursors.h"

#include "core/peaks/instrument/mass_scatter.h"

namespace unmix {
namespace {

// Of the distance at which fragments blend. Nearer ones are kept in one
// channel; near that limit they are often apart.
constexpr double kLinkBlendShare = 0.8;

class ChannelPlanner {
 public:
  ChannelPlanner(std::span<const ChannelSource> sources,
                 const PickedAcquisition& instrument, size_t block,
                 double ms1_chance)
      : sources_(sources),
        instrument_(instrument),
        block_(block),
        ms1_chance_(ms1_chance),
        tolerance_(block == 0 ? instrument.ms1.tolerance
                              : MassTolerance{instrument.ms2_tolerance_ppm}),
        link_(block == 0 ? tolerance_
                         : MassTolerance{std::max(
                               tolerance_.ppm,
                               kLinkBlendShare * instrument.ms2_blend_ppm)}) {
    for (int k = 0; k < std::ssize(sources); ++k) {
      if (block > 0)
        precursors_.push_back(Precursor::Of(k, sources[k].group,
                                            ElutionProfile(0, 1),
                                            instrument.ms2[block - 1]));
      if (block > 0 ? precursors_[k].has_value() : std::isfinite(ms1_chance))
        possible_rivals_.push_back(k);
    }
    std::ranges::stable_sort(possible_rivals_, {},
                             [&](int k) { return ApexOf(k); });
  }

  // Parts proposals at gaps of mass and of time, until they are one channel's.
  // The channel stays within the bounds.
  void Divide(std::span<Proposal> proposals, double low_bound,
              double high_bound, SharedChannels& planned) const {
    // A channel's span, in units of `link_`. Without a bound, a chain of near
    // masses would join ones that the analyser keeps apart.
    constexpr double kMaxLinks = 2.5;
    // Less than from one isotope to the next.
    constexpr double kMaxSpanDa = 0.6;
    if (const auto parts = PartsInTime(proposals); parts.size() > 1) {
      for (const std::span<Proposal> part : parts)
        DivideByMass(part, low_bound, high_bound, planned);
      return;
    }
    std::ranges::stable_sort(proposals, {}, &Proposal::mz);
    if (proposals.back().mz - proposals.front().mz <=
        std::min(kMaxLinks * link_.DaAt(proposals.front().mz), kMaxSpanDa)) {
      Add(proposals, low_bound, high_bound, planned);
      return;
    }
    size_t widest = 1;
    for (size_t i = 2; i < proposals.size(); ++i) {
      if (proposals[i].mz - proposals[i - 1].mz >
          proposals[widest].mz - proposals[widest - 1].mz)
        widest = i;
    }
    const double middle = (proposals[widest - 1].mz + proposals[widest].mz) / 2;
    Divide(proposals.first(widest), low_bound, middle, planned);
    Divide(proposals.subspan(widest), middle, high_bound, planned);
  }

  void DivideByMass(std::span<Proposal> proposals, double low_bound,
                    double high_bound, SharedChannels& planned) const {
    std::ranges::stable_sort(proposals, {}, &Proposal::mz);
    size_t first = 0;
    for (size_t end = 1; end <= proposals.size(); ++end) {
      const bool is_last = end == proposals.size();
      if (!is_last && proposals[end].mz - proposals[end - 1].mz <=
                          link_.DaAt(proposals[end].mz))
        continue;
      const double middle =
          is_last ? high_bound
                  : (proposals[end - 1].mz + proposals[end].mz) / 2;
      Divide(proposals.subspan(first, end - first),
             std::exchange(low_bound, middle), middle, planned);
      first = end;
    }
  }

 private:
  double ApexOf(int k) const {
    return sources_[k].group.main_peak().apex_seconds;
  }

  std::vector<std::span<Proposal>> PartsInTime(
      std::span<Proposal> proposals) const {
    std::ranges::stable_sort(proposals, {}, [&](const Proposal& one) {
      return sources_[one.component].from_seconds;
    });
    std::vector<std::span<Proposal>> parts;
    size_t first = 0;
    double until = sources_[proposals[0].component].to_seconds;
    for (size_t i = 1; i < proposals.size(); ++i) {
      const ChannelSource& source = sources_[proposals[i].component];
      if (source.from_seconds > until) {
        parts.push_back(proposals.subspan(first, i - first));
        first = i;
      }
      until = std::max(until, source.to_seconds);
    }
    parts.push_back(proposals.subspan(first));
    return parts;
  }

  std::optional<Candidate> CandidateAt(int k, double mz) const {
    // A proposed m/z is the mean of several centroids, and scatters less than
    // one.
    constexpr int kScatterDivisor = 2;
    if (block_ == 0) return Candidate{k, ms1_chance_};
    if (!precursors_[k]) return std::nullopt;
    return precursors_[k]->CandidateAt(
        mz, tolerance_.ppm / kToleranceSigmas / kScatterDivisor, instrument_);
  }

  // The compounds that one run would most easily take for the proposer.
  std::vector<int> CoelutingWith(const Proposal& proposal) const {
    // A channel's memory and time grow with the square of its candidates.
    constexpr size_t kMaxRivals = 5;
    // A rival need give only a part of the peak to matter.
    constexpr int kHeightDivisor = 3;
    // For each squared width between the apexes. The odds are halved at a third
    // of a width, from where one run can tell two compounds apart.
    constexpr int kFalloff = 6;
    const double apex = ApexOf(proposal.component);
    const double reach = instrument_.fwhm_seconds;
    std::vector<std::pair<double, int>> odds;
    for (auto at = std::ranges::lower_bound(possible_rivals_, apex - reach, {},
                                            [&](int k) { return ApexOf(k); });
         at != possible_rivals_.end() && ApexOf(*at) < apex + reach; ++at) {
      const double widths = (ApexOf(*at) - apex) / reach;
      if (*at == proposal.component) continue;
      if (const std::optional<Candidate> candidate =
              CandidateAt(*at, proposal.mz))
        odds.emplace_back(
            candidate->ChanceAt(proposal.height / kHeightDivisor) *
                std::exp(-kFalloff * widths * widths),
            *at);
    }
    std::ranges::sort(odds, std::greater());
    std::vector<int> rivals;
    for (size_t i = 0; i < std::min(odds.size(), kMaxRivals); ++i)
      rivals.push_back(odds[i].second);
    return rivals;
  }

  // `proposals` are in order of m/z.
  void Add(std::span<const Proposal> proposals, double low_bound,
           double high_bound, SharedChannels& planned) const {
    // Of the tolerance, beyond the outermost proposals. Those are means, so a
    // centroid lies nearer to them than to another centroid.
    constexpr double kMarginShare = 0.8;
    std::map<int, Proposal> merged;
    for (const Proposal& one : proposals) {
      Proposal& sum =
          merged.try_emplace(one.component, Proposal{0, one.component, 0})
              .first->second;
      sum.is_shared = sum.is_shared && one.is_shared;
      sum.height += one.height;
      sum.mz += (one.mz - sum.mz) * one.height / sum.height;
    }
    std::map<int, Proposal> all = merged;
    for (const auto& [k, proposal] : merged) {
      for (const int rival : CoelutingWith(proposal))
        all.try_emplace(rival, Proposal{proposal.mz, rival, 0});
    }
    const double margin = kMarginShare * tolerance_.DaAt(proposals.front().mz);
    const double apex = ApexOf(proposals.front().component);
    ChannelRange range = {std::max(low_bound, proposals.front().mz - margin),
                          std::min(high_bound, proposals.back().mz + margin),
                          apex,
                          apex,
                          {}};
    std::vector<Candidate> candidates;
    for (const auto& [k, proposal] : all) {
      const std::optional<Candidate> candidate = CandidateAt(k, proposal.mz);
      if (!candidate) continue;
      candidates.push_back(*candidate);
      if (proposal.is_shared) candidates.back().shared_height = proposal.height;
      range.mz.push_back(proposal.mz);
      range.from_seconds =
          std::min(range.from_seconds, sources_[k].from_seconds);
      range.to_seconds = std::max(range.to_seconds, sources_[k].to_seconds);
    }
    if (candidates.empty()) return;
    planned.ranges.push_back(std::move(range));
    planned.candidates.push_back(std::move(candidates));
  }

  std::span<const ChannelSource> sources_;
  const PickedAcquisition& instrument_;
  size_t block_;
  double ms1_chance_;
  MassTolerance tolerance_;
  // Masses that are nearer may give one centroid.
  MassTolerance link_;
  // By component, for a window.
  std::vector<std::optional<Precursor>> precursors_;
  // In order of time.
  std::vector<int> possible_rivals_;
};

}  // namespace

SharedChannels PlanChannels(std::vector<Proposal> proposals,
                            std::span<const ChannelSource> sources,
                            const PickedAcquisition& instrument, size_t block,
                            double ms1_chance) {
  std::erase_if(proposals,
                [](const Proposal& one) { return !(one.height > 0); });
  SharedChannels planned;
  ChannelPlanner(sources, instrument, block, ms1_chance)
      .DivideByMass(proposals, 0, std::numeric_limits<double>::infinity(),
                    planned);
  return planned;
}

}  // namespace unmix
