#include "core/run/moving_windows.h"

#include <cstddef>
#include <iterator>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace unmix {
namespace {

// A window that stays away longer has ended, and not just lost some scans.
constexpr int kMaxPauseCycles = 10;
constexpr int kNever = std::numeric_limits<int>::max();

// A window as it is followed.
struct Track {
  MovingWindow path;
  // The MS1 cycles of its latest scan, and of the next with the same edges.
  int cycle = 0;
  int next_cycle = kNever;
  // Of its latest scan.
  double seconds = 0;
};

// The track that `window` goes on with, or null. Those that were scanned after
// `due_seconds` are its neighbours in this cycle.
Track* TrackFor(const IsolationWindow& window, int cycle, double due_seconds,
                std::vector<Track>& tracks) {
  // Shared width over joint width. Staggered windows have a third.
  constexpr double kMinOverlap = 0.5;
  // With this much it is the same window, even if the old edges come back.
  constexpr double kSameOverlap = 0.95;
  Track* best = nullptr;
  double most = kMinOverlap;
  for (Track& track : tracks) {
    const IsolationWindow& last = track.path.steps.back().window;
    const double overlap =
        last.Overlap(window).width() / last.Hull(window).width();
    if (overlap <= most) continue;
    const bool has_ended = track.next_cycle - cycle > kMaxPauseCycles;
    if (RoundedEdges(last) == RoundedEdges(window) ||
        (track.seconds < due_seconds &&
         (has_ended || overlap > kSameOverlap))) {
      best = &track;
      most = overlap;
    }
  }
  return best;
}

}  // namespace

std::vector<MovingWindow> FollowMovingWindows(
    std::span<const StoredScan* const> scans,
    std::span<const std::optional<IsolationWindow>> windows,
    const ScanSeries& ms1) {
  // No method has more at once, and a damaged file must not take for ever.
  constexpr size_t kMaxTracks = 1000;
  const auto cycle_of = [&](size_t i) {
    return ms1.ScansBetween(0, *scans[i]->header.seconds).second;
  };
  const auto is_wide = [&](size_t i) {
    return windows[i] && windows[i]->width() > kMaxPrecursorWidth;
  };
  std::vector<int> next_cycles(scans.size());
  std::map<std::pair<double, double>, int> coming;
  for (size_t i = scans.size(); i-- > 0;) {
    if (!is_wide(i)) continue;
    next_cycles[i] = std::exchange(
        coming.try_emplace(RoundedEdges(*windows[i]), kNever).first->second,
        cycle_of(i));
  }
  const double cycle_seconds = ms1.CycleSeconds();
  std::vector<MovingWindow> moving;
  std::vector<Track> tracks;
  const auto end_tracks_before = [&](int cycle) {
    for (Track& track : tracks) {
      if (track.cycle < cycle && track.path.steps.size() > 1 &&
          IsLastingWindow(std::ssize(track.path.scans), ms1))
        moving.push_back(std::move(track.path));
    }
    std::erase_if(tracks, [&](const Track& one) { return one.cycle < cycle; });
  };
  for (size_t i = 0; i < scans.size(); ++i) {
    if (!is_wide(i)) continue;
    const int cycle = cycle_of(i);
    end_tracks_before(cycle - kMaxPauseCycles);
    const double seconds = *scans[i]->header.seconds;
    Track* track =
        TrackFor(*windows[i], cycle, seconds - cycle_seconds / 2, tracks);
    if (track == nullptr && tracks.size() == kMaxTracks) continue;
    if (track == nullptr) track = &tracks.emplace_back();
    std::vector<WindowStep>& steps = track->path.steps;
    if (steps.empty() ||
        RoundedEdges(steps.back().window) != RoundedEdges(*windows[i]))
      steps.push_back({seconds, *windows[i]});
    track->path.scans.push_back(i);
    track->cycle = cycle;
    track->seconds = seconds;
    track->next_cycle = next_cycles[i];
  }
  end_tracks_before(kNever);
  return moving;
}

}  // namespace unmix
