#include "core/ms/stretch.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace unmix {
namespace {

// Four standard deviations, which few of a run's background ions reach by
// chance.
constexpr double kFragmentCost = 16;
// For each factor e by which a precursor is weaker than its strongest rival.
constexpr double kWeaknessCost = 1;
// Few fragments are stronger than this share of their precursor.
constexpr double kPlausibleShare = 0.3;
// A fragment must be seen twice where the profile is above this.
constexpr double kBodyLevel = 0.2;

// A compound as one window sees it.
struct Precursor {
  int component = 0;
  double max_fragment_mz = 0;
  double height = 0;
  // The scans in which its profile is above kBodyLevel.
  int first_scan = 0;
  int end_scan = 0;
};

class BlockBuilder {
 public:
  BlockBuilder(const TracedSeries& series, double from_seconds,
               double to_seconds) {
    std::tie(source_.first_scan, end_scan_) =
        series.scans.ScansBetween(from_seconds, to_seconds);
    const auto times = series.scans.seconds.begin();
    block_.seconds.assign(times + source_.first_scan, times + end_scan_);
    block_.noise = series.noise;
  }

  int first_scan() const { return source_.first_scan; }
  int end_scan() const { return end_scan_; }

  bool Overlaps(const Trace& trace) const {
    return std::max(trace.first_scan, first_scan()) <
           std::min(trace.end_scan(), end_scan());
  }

  void AddChannel(const Trace& trace, std::vector<Candidate> candidates) {
    if (candidates.empty() || !Overlaps(trace)) return;
    Channel& channel = block_.channels.emplace_back();
    channel.candidates = std::move(candidates);
    for (int scan = first_scan(); scan < end_scan(); ++scan) {
      channel.intensities.push_back(trace.At(scan).intensity);
    }
    source_.traces.push_back(&trace);
  }

  void MoveTo(Stretch& stretch) {
    stretch.blocks.push_back(std::move(block_));
    stretch.sources.push_back(std::move(source_));
  }

 private:
  Block block_;
  BlockSource source_;
  int end_scan_ = 0;
};

void AddMs1Channels(const TracedSeries& ms1,
                    std::span<const IonGroup* const> groups,
                    BlockBuilder& builder) {
  std::map<int, std::vector<Candidate>> by_trace;
  for (int k = 0; k < std::ssize(groups); ++k) {
    for (const IonSpecies& species : groups[k]->species) {
      for (const ElutionPeak& peak : species.isotopes)
        by_trace[peak.trace].push_back({k, 0});
    }
  }
  for (auto& [trace, candidates] : by_trace)
    builder.AddChannel(ms1.traces[trace], std::move(candidates));
}

std::vector<Precursor> PrecursorsIn(const ScanSeries& scans,
                                    std::span<const IonGroup* const> groups,
                                    std::span<const ElutionProfile> profiles) {
  std::vector<Precursor> precursors;
  for (int k = 0; k < std::ssize(groups); ++k) {
    Precursor precursor = {k};
    for (const IonSpecies& species : groups[k]->species) {
      for (const ElutionPeak& peak : species.isotopes) {
        if (!scans.window->Contains(peak.mz)) continue;
        precursor.max_fragment_mz =
            std::max(precursor.max_fragment_mz, species.charge * peak.mz + 0.5);
        precursor.height += peak.height;
      }
    }
    if (precursor.height == 0) continue;
    auto [first, end] = scans.ScansBetween(profiles[k].start_seconds(),
                                           profiles[k].end_seconds());
    const auto is_low = [&](int scan) {
      return profiles[k](scans.seconds[scan]) < kBodyLevel;
    };
    while (first < end && is_low(first)) ++first;
    while (first < end && is_low(end - 1)) --end;
    precursor.first_scan = first;
    precursor.end_scan = end;
    precursors.push_back(precursor);
  }
  return precursors;
}

std::vector<Candidate> CandidatesFor(const Trace& fragment,
                                     const std::vector<Precursor>& precursors) {
  std::vector<const Precursor*> possible;
  double strongest = 0;
  for (const Precursor& precursor : precursors) {
    if (fragment.mz > precursor.max_fragment_mz) continue;
    int points = 0;
    for (int scan = std::max(precursor.first_scan, fragment.first_scan);
         scan < std::min(precursor.end_scan, fragment.end_scan()); ++scan) {
      points += static_cast<int>(fragment.At(scan).intensity > 0);
    }
    if (points < 2) continue;
    possible.push_back(&precursor);
    strongest = std::max(strongest, precursor.height);
  }
  std::vector<Candidate> candidates;
  candidates.reserve(possible.size());
  for (const Precursor* precursor : possible) {
    candidates.push_back(
        {precursor->component,
         kFragmentCost +
             kWeaknessCost * std::log(strongest / precursor->height),
         kPlausibleShare * precursor->height});
  }
  return candidates;
}

}  // namespace

Stretch BuildStretch(const TracedAcquisition& acquisition,
                     std::span<const IonGroup* const> groups,
                     std::span<const ElutionProfile> profiles,
                     double from_seconds, double to_seconds) {
  Stretch stretch;
  BlockBuilder ms1(acquisition.ms1, from_seconds, to_seconds);
  AddMs1Channels(acquisition.ms1, groups, ms1);
  ms1.MoveTo(stretch);
  for (const TracedSeries& window : acquisition.ms2) {
    BlockBuilder ms2(window, from_seconds, to_seconds);
    const std::vector<Precursor> precursors =
        PrecursorsIn(window.scans, groups, profiles);
    for (const Trace& trace : window.traces) {
      if (ms2.Overlaps(trace))
        ms2.AddChannel(trace, CandidatesFor(trace, precursors));
    }
    ms2.MoveTo(stretch);
  }
  return stretch;
}

}  // namespace unmix
