#include "core/peaks/instrument/peak_widths.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "core/peaks/instrument/weighted_median.h"

namespace unmix {
namespace {

struct WidthVote {
  double seconds;
  double width_seconds;
  double weight;
};

double WeightedMedianWidth(std::vector<WidthVote> votes) {
  std::ranges::stable_sort(votes, {}, &WidthVote::width_seconds);
  return votes[WeightedMedianIndex(votes, &WidthVote::weight)].width_seconds;
}

// In order of time. The weights of one compound's ions sum to about 1.
std::vector<WidthVote> VotesOf(std::span<const ClearPeak> peaks) {
  std::vector<WidthVote> votes;
  for (const ClearPeak& peak : peaks) {
    // By height, since weak peaks look narrow above the floor.
    double together = 0;
    for (const ClearPeak& other : peaks) {
      if (std::abs(other.apex_seconds - peak.apex_seconds) <=
          peak.fwhm_seconds / 2)
        together += std::sqrt(other.height);
    }
    votes.push_back({peak.apex_seconds, peak.fwhm_seconds,
                     std::sqrt(peak.height) / together});
  }
  std::ranges::stable_sort(votes, {}, &WidthVote::seconds);
  return votes;
}

}  // namespace

PeakWidths EstimateWidths(std::span<const ClearPeak> peaks,
                          double cycle_seconds) {
  // The compounds to a median: with fewer, a few broad ones would move it.
  constexpr double kCompoundsPerPart = 8;
  // What methods usually aim for.
  constexpr double kFallbackWidthScans = 5;
  if (peaks.empty())
    return PeakWidths::AllAlong(kFallbackWidthScans * cycle_seconds);
  const std::vector<WidthVote> votes = VotesOf(peaks);
  PeakWidths widths = {WeightedMedianWidth(votes), {}};
  double left = 0;
  for (const WidthVote& vote : votes) left += vote.weight;
  std::vector<WidthVote> part;
  double weight = 0;
  for (const WidthVote& vote : votes) {
    part.push_back(vote);
    weight += vote.weight;
    left -= vote.weight;
    if (&vote != &votes.back() && std::min(weight, left) < kCompoundsPerPart)
      continue;
    widths.along_run.push_back(
        {part[part.size() / 2].seconds, WeightedMedianWidth(part)});
    part.clear();
    weight = 0;
  }
  return widths;
}

}  // namespace unmix
