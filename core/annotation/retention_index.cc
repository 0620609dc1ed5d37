#include "core/annotation/retention_index.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "absl/strings/str_cat.h"

namespace unmix {
namespace {

struct Fame {
  double carbons;
  double index;
};

// Kind et al., Analytical Chemistry 81, 10038 (2009), as MS-DIAL has them.
constexpr Fame kFiehnIndices[] = {
    {8, 262320},   {9, 323120},   {10, 381020}, {12, 487220}, {14, 582620},
    {16, 668720},  {18, 747420},  {20, 819620}, {22, 886620}, {24, 948820},
    {26, 1006900}, {28, 1061700}, {30, 1113100}};

// The line through the two of `points` that lie around `x`, or nearest to it.
template <typename Point>
double AlongPoints(std::span<const Point> points, double Point::*from,
                   double Point::*to, double x) {
  const auto after = std::clamp(std::ranges::lower_bound(points, x, {}, from),
                                points.begin() + 1, points.end() - 1);
  const Point& low = after[-1];
  const Point& high = *after;
  return std::lerp(low.*to, high.*to,
                   (x - low.*from) / (high.*from - low.*from));
}

}  // namespace

std::optional<double> LibraryIndices::On(ColumnPhase phase) const {
  const auto of = [&](ColumnPhase one) {
    return by_phase[static_cast<size_t>(one)];
  };
  if (of(phase) > 0) return of(phase);
  const float nonpolar = std::max(of(ColumnPhase::kSemiStandardNonpolar),
                                  of(ColumnPhase::kStandardNonpolar));
  if (phase != ColumnPhase::kPolar && nonpolar > 0) return nonpolar;
  return any > 0 ? std::optional<double>(any) : std::nullopt;
}

RetentionMarker RetentionMarker::OfLadder(LadderKind kind, int carbons,
                                          double seconds) {
  if (kind == LadderKind::kAlkanes)
    return {absl::StrCat("C", carbons), 100.0 * carbons, seconds};
  return {
      absl::StrCat("C", carbons, ":0 FAME"),
      AlongPoints<Fame>(kFiehnIndices, &Fame::carbons, &Fame::index, carbons),
      seconds};
}

std::optional<double> RetentionIndexAt(
    const std::vector<RetentionMarker>& markers, double seconds) {
  // Farther out, the oven's program has long been another.
  constexpr double kMaxIntervalsBeyond = 2;
  if (markers.size() < 2) return std::nullopt;
  const auto beyond = [&](const RetentionMarker& outer,
                          const RetentionMarker& inner) {
    return (seconds - outer.seconds) / (outer.seconds - inner.seconds);
  };
  const double index = AlongPoints<RetentionMarker>(
      markers, &RetentionMarker::seconds, &RetentionMarker::index, seconds);
  if (index <= 0 ||
      std::max(beyond(markers[0], markers[1]),
               beyond(markers.back(), markers[markers.size() - 2])) >
          kMaxIntervalsBeyond)
    return std::nullopt;
  return index;
}

double AsKovatsIndex(double index) {
  // No alkane that elutes has so high an index, and no FAME so low a one.
  constexpr double kLeastFiehnIndex = 20'000;
  // On 5% phenyl, a FAME elutes about so far after the alkane that has as many
  // carbons as its acid.
  constexpr double kEsterIncrement = 326;
  if (index < kLeastFiehnIndex) return index;
  return 100 * AlongPoints<Fame>(kFiehnIndices, &Fame::index, &Fame::carbons,
                                 index) +
         kEsterIncrement;
}

}  // namespace unmix
