#include "core/study/correspondence/run_alignment.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <utility>
#include <vector>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// A feature of the run and one of the reference that may be the same.
struct FeaturePair {
  size_t own;
  size_t other;
  double seconds;
  // The run's time less the reference's.
  double shift;
  double ppm;
  double weight;
};

// The strongest credible main features, in order of time.
std::vector<const Feature*> ClearestFeatures(
    std::span<const Feature> features) {
  // Ample for some thirty knots. The time of pairing grows with its square.
  constexpr size_t kMaxFeatures = 2000;
  std::vector<const Feature*> clearest;
  for (int i = 0; i < std::ssize(features); ++i) {
    if (features[i].main == i && features[i].quality >= kCredibleQuality)
      clearest.push_back(&features[i]);
  }
  std::ranges::stable_sort(clearest, std::greater(), &Feature::height);
  // Weaker ones have unsure apexes, and are used only to make up a number.
  constexpr double kMinSignalToNoise = 10;
  constexpr size_t kEnoughFeatures = 30;
  const auto weak = std::stable_partition(
      clearest.begin(), clearest.end(), [](const Feature* feature) {
        return feature->signal_to_noise >= kMinSignalToNoise;
      });
  clearest.resize(
      std::min({clearest.size(), kMaxFeatures,
                std::max(kEnoughFeatures,
                         static_cast<size_t>(weak - clearest.begin()))}));
  std::ranges::stable_sort(clearest, {}, &Feature::seconds);
  return clearest;
}

// In order of time. A feature with several partners, as isomers have, counts
// for one in all.
std::vector<FeaturePair> PairFeatures(
    const std::vector<const Feature*>& run,
    const std::vector<const Feature*>& reference, FeatureSimilarity similarity,
    const MassTolerance& tolerance, double max_shift) {
  std::vector<FeaturePair> pairs;
  std::vector<int> own_partners(run.size());
  std::vector<int> other_partners(reference.size());
  for (size_t i = 0; i < run.size(); ++i) {
    const double seconds = run[i]->seconds;
    for (size_t j = std::ranges::lower_bound(reference, seconds - max_shift, {},
                                             &Feature::seconds) -
                    reference.begin();
         j < reference.size() && reference[j]->seconds <= seconds + max_shift;
         ++j) {
      if (similarity(*run[i], *reference[j], tolerance) == 0) continue;
      ++own_partners[i];
      ++other_partners[j];
      pairs.push_back({i, j, seconds, seconds - reference[j]->seconds,
                       1e6 * (run[i]->mz / reference[j]->mz - 1), 0});
    }
  }
  for (FeaturePair& pair : pairs)
    pair.weight =
        1.0 / std::max(own_partners[pair.own], other_partners[pair.other]);
  return pairs;
}

TimeWarp WarpOf(std::vector<double> seconds,
                const std::vector<double>& shifts) {
  // Of the reference's time over the run's. It keeps the order of times,
  // whatever the shifts, and the inverse from being very steep.
  constexpr double kLeastSlope = 0.2;
  TimeWarp warp = {std::move(seconds), {}};
  for (size_t i = 0; i < shifts.size(); ++i) {
    double moment = warp.run_knots[i] - shifts[i];
    if (i > 0)
      moment = std::max(moment, warp.reference_knots.back() +
                                    kLeastSlope * (warp.run_knots[i] -
                                                   warp.run_knots[i - 1]));
    warp.reference_knots.push_back(moment);
  }
  return warp;
}

// The shift at each knot that passes the most pairs and changes least, by
// dynamic programming. The knots are evenly spaced.
TimeWarp RoughWarp(const std::vector<FeaturePair>& pairs,
                   const std::vector<double>& knots, double max_shift,
                   double step) {
  // In pairs, for each step. One chance pair cannot draw the path aside by two
  // steps and back, but a few true ones can.
  constexpr double kCostOfChange = 0.3;
  // In pairs, for each step at each knot. In a blank or a sparse run, it lets a
  // few true pairs near no shift win over as many chance pairs far from it.
  constexpr double kCostOfShift = 1e-3;
  // A pair also counts for the shifts so near its own, since apexes scatter and
  // the shift changes between knots.
  constexpr int kReachSteps = 2;
  const int zero = static_cast<int>(max_shift / step) + 1;
  const int states = 2 * zero + 1;
  std::vector<std::vector<int>> came_from(knots.size(),
                                          std::vector<int>(states));
  std::vector<double> scores(states);
  auto pair = pairs.begin();
  for (size_t knot = 0; knot < knots.size(); ++knot) {
    std::vector<double> next(states, -1e300);
    for (int to = 0; to < states; ++to) {
      for (int from = 0; from < states; ++from) {
        const double score = scores[from] -
                             kCostOfChange * std::abs(to - from) -
                             kCostOfShift * std::abs(to - zero);
        if (score <= next[to]) continue;
        next[to] = score;
        came_from[knot][to] = from;
      }
    }
    for (; pair != pairs.end() &&
           (knot + 1 == knots.size() ||
            2 * pair->seconds < knots[knot] + knots[knot + 1]);
         ++pair) {
      const double state = zero + pair->shift / step;
      for (int to = std::max(0, static_cast<int>(state) - kReachSteps);
           to < std::min(states, static_cast<int>(state) + kReachSteps + 1);
           ++to)
        next[to] += pair->weight *
                    std::max(0.0, 1 - std::abs(to - state) / kReachSteps);
    }
    scores = std::move(next);
  }
  std::vector<double> shifts(knots.size());
  auto state = std::ranges::max_element(scores) - scores.begin();
  for (size_t knot = knots.size(); knot-- > 0; state = came_from[knot][state])
    shifts[knot] = step * static_cast<double>(state - zero);
  return WarpOf(knots, shifts);
}

double MissOf(const FeaturePair& pair, const TimeWarp& warp) {
  return pair.shift - (pair.seconds - warp.ToReference(pair.seconds));
}

// The pairs within `reach` of the warp, with each feature in its nearest only.
std::vector<FeaturePair> LandmarksNear(std::vector<FeaturePair> pairs,
                                       const TimeWarp& warp, double reach) {
  std::erase_if(pairs, [&](const FeaturePair& pair) {
    return std::abs(MissOf(pair, warp)) > reach;
  });
  std::ranges::stable_sort(pairs, {}, [&](const FeaturePair& pair) {
    return std::abs(MissOf(pair, warp));
  });
  std::vector<FeaturePair> landmarks;
  for (const FeaturePair& pair : pairs) {
    if (std::ranges::none_of(landmarks, [&](const FeaturePair& taken) {
          return taken.own == pair.own || taken.other == pair.other;
        }))
      landmarks.push_back(pair);
  }
  return landmarks;
}

// Local linear regression on the nearest landmarks.
double SmoothShiftAt(double seconds,
                     const std::vector<FeaturePair>& landmarks) {
  // Enough landmarks to average out their own drifts, and no less than a share
  // of them that spans about two intervals between knots.
  constexpr double kLeastNeighbours = 20;
  constexpr double kLeastShare = 0.08;
  // Of the distance to the farthest of them, which would otherwise have no
  // weight.
  constexpr double kLeastOverFarthest = 1.2;
  // In squared reaches. It keeps a few landmarks on one side from giving a
  // steep slope.
  constexpr double kRidge = 0.005;
  std::vector<double> distances;
  distances.reserve(landmarks.size());
  for (const FeaturePair& pair : landmarks)
    distances.push_back(std::abs(pair.seconds - seconds));
  const double share = std::max(
      kLeastShare, kLeastNeighbours / static_cast<double>(landmarks.size()));
  const double reach = 1e-9 + std::max(kLeastOverFarthest, share) *
                                  Quantile(distances, std::min(share, 1.0));
  double total = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (size_t i = 0; i < landmarks.size(); ++i) {
    // The tricube, as in LOESS.
    const double weight =
        landmarks[i].weight *
        std::pow(std::max(0.0, 1 - std::pow(distances[i] / reach, 3)), 3);
    const double offset = (landmarks[i].seconds - seconds) / reach;
    total += weight;
    x += weight * offset;
    y += weight * landmarks[i].shift;
    xx += weight * offset * offset;
    xy += weight * offset * landmarks[i].shift;
  }
  const double slope =
      (xy - x * y / total) / (xx - x * x / total + kRidge * total);
  return (y - slope * x) / total;
}

double ScatterOf(const std::vector<FeaturePair>& landmarks,
                 const TimeWarp& warp) {
  std::vector<double> misses;
  misses.reserve(landmarks.size());
  for (const FeaturePair& pair : landmarks)
    misses.push_back(std::abs(MissOf(pair, warp)));
  return kMadToSigma * Median(std::move(misses));
}

// The simplest of no shift, a steady one and `curve` that the landmarks allow.
TimeWarp SimplestWarp(const std::vector<FeaturePair>& landmarks,
                      const TimeWarp& curve, double least_sigma) {
  // Chi-squares, which scatter alone seldom gives: for one more figure, and for
  // the few of a curve. Fewer landmarks than the least fit any curve.
  constexpr double kShiftCost = 9;
  constexpr double kCurveCost = 16;
  constexpr size_t kMinLandmarksForCurve = 8;
  // A compound may drift by itself, and counts as no more than this.
  constexpr double kMaxSigmas = 3;
  std::vector<double> shifts;
  shifts.reserve(landmarks.size());
  for (const FeaturePair& pair : landmarks) shifts.push_back(pair.shift);
  const TimeWarp steady =
      WarpOf({curve.run_knots.front()}, {Median(std::move(shifts))});
  const TimeWarp& richest =
      landmarks.size() < kMinLandmarksForCurve ? steady : curve;
  const double sigma = std::max(least_sigma, ScatterOf(landmarks, richest));
  const auto misfit = [&](const TimeWarp& warp) {
    double sum = 0;
    for (const FeaturePair& pair : landmarks)
      sum += std::pow(
          std::min(std::abs(MissOf(pair, warp)) / sigma, kMaxSigmas), 2);
    return sum;
  };
  const double none = misfit({});
  const double shifted = misfit(steady) + kShiftCost;
  if (misfit(richest) + kShiftCost + kCurveCost < std::min(none, shifted))
    return richest;
  return shifted < none ? steady : TimeWarp();
}

double ShareOfPoorer(size_t landmarks, const std::vector<const Feature*>& run,
                     const std::vector<const Feature*>& reference,
                     const TimeWarp& warp) {
  const auto count = [](const std::vector<const Feature*>& features,
                        double from, double to) {
    return std::ranges::count_if(features, [&](const Feature* feature) {
      return feature->seconds >= from && feature->seconds <= to;
    });
  };
  const auto poorer =
      std::min(count(run, warp.FromReference(reference.front()->seconds),
                     warp.FromReference(reference.back()->seconds)),
               count(reference, warp.ToReference(run.front()->seconds),
                     warp.ToReference(run.back()->seconds)));
  return static_cast<double>(landmarks) /
         static_cast<double>(
             std::max<size_t>({static_cast<size_t>(poorer), landmarks, 1}));
}

}  // namespace

double SimilarityOfMasses(const Feature& a, const Feature& b,
                          const MassTolerance& tolerance) {
  const double gap = std::abs(a.mz - b.mz) / tolerance.DaAt(a.mz);
  return gap < 1 ? 1 - gap * gap / 2 : 0;
}

RunAlignment AlignRun(std::span<const Feature> run,
                      std::span<const Feature> reference,
                      const FeatureScales& scales,
                      FeatureSimilarity similarity) {
  // The largest drift: so many widths, or the run's length over this. A wider
  // search meets more isomers, and takes longer.
  constexpr int kMaxShiftWidths = 10;
  constexpr int kMaxShiftDivisor = 5;
  // A factor on the tolerance, since the calibration of masses drifts too.
  constexpr int kLooseTolerance = 3;
  // Drift is slow, so knots lie several widths apart.
  constexpr int kMinKnotWidths = 3;
  // They bound the time of RoughWarp(), which grows with the knots and with the
  // square of the steps to either side.
  constexpr double kMaxKnots = 30;
  constexpr double kMaxSteps = 150;
  // Landmarks first lie within a little more of the rough warp than a pair
  // counts for in it.
  constexpr int kFirstReachSteps = 3;
  // Smoothing and choosing them anew then alternate. The reach keeps nearly all
  // true ones, but neither shrinks to nothing nor grows to take in chance
  // pairs.
  constexpr int kRounds = 3;
  constexpr double kReachSigmas = 3.5;
  constexpr double kMinReachWidths = 0.25;
  constexpr int kMaxReachSteps = 4;
  // With a smaller RunAlignment::share, the landmarks may all be chance pairs.
  constexpr double kMinShare = 0.15;
  // Any two fit a line.
  constexpr size_t kMinLandmarks = 3;
  const std::vector<const Feature*> own = ClearestFeatures(run);
  const std::vector<const Feature*> other = ClearestFeatures(reference);
  if (own.size() < kMinLandmarks || other.size() < kMinLandmarks) return {};
  const double width = scales.fwhm_seconds;
  const double span =
      std::max(own.back()->seconds - own.front()->seconds, width);
  const double max_shift =
      std::max(kMaxShiftWidths * width,
               std::max(span, other.back()->seconds - other.front()->seconds) /
                   kMaxShiftDivisor);
  MassTolerance loose = scales.tolerance;
  loose.ppm *= kLooseTolerance;
  const std::vector<FeaturePair> pairs =
      PairFeatures(own, other, similarity, loose, max_shift);

  const int intervals = static_cast<int>(
      std::clamp(span / (kMinKnotWidths * width), 1.0, kMaxKnots));
  std::vector<double> knots;
  for (int i = 0; i <= intervals; ++i)
    knots.push_back(own.front()->seconds + span * i / intervals);
  const double step = std::max(width / 2, max_shift / kMaxSteps);
  TimeWarp warp = RoughWarp(pairs, knots, max_shift, step);
  std::vector<FeaturePair> landmarks =
      LandmarksNear(pairs, warp, kFirstReachSteps * step);
  for (int round = 0; round < kRounds && landmarks.size() >= kMinLandmarks;
       ++round) {
    // Beyond the landmarks, a slope would be a guess.
    const auto [first, last] =
        std::ranges::minmax(landmarks, {}, &FeaturePair::seconds);
    std::vector<double> shifts;
    shifts.reserve(knots.size());
    for (const double knot : knots)
      shifts.push_back(SmoothShiftAt(
          std::clamp(knot, first.seconds, last.seconds), landmarks));
    warp = WarpOf(knots, shifts);
    landmarks = LandmarksNear(
        pairs, warp,
        std::clamp(kReachSigmas * ScatterOf(landmarks, warp),
                   kMinReachWidths * width, kMaxReachSteps * step));
  }

  RunAlignment alignment;
  alignment.landmarks = static_cast<int>(landmarks.size());
  alignment.share = ShareOfPoorer(landmarks.size(), own, other, warp);
  alignment.found =
      landmarks.size() >= kMinLandmarks && alignment.share >= kMinShare;
  if (!alignment.found) return alignment;
  // No apex is known better than this share of a width.
  constexpr double kLeastSigmaWidths = 0.02;
  alignment.warp = SimplestWarp(landmarks, warp, kLeastSigmaWidths * width);
  alignment.scatter_seconds = ScatterOf(landmarks, alignment.warp);
  std::vector<double> widths;
  std::vector<double> offsets;
  for (const FeaturePair& pair : landmarks) {
    widths.push_back(own[pair.own]->fwhm_seconds /
                     other[pair.other]->fwhm_seconds);
    // By shape, the strongest ion need not be the same one.
    if (std::abs(pair.ppm) < loose.ppm) offsets.push_back(pair.ppm);
  }
  alignment.width_ratio = Median(std::move(widths));
  alignment.offset_ppm = Median(std::move(offsets));
  return alignment;
}

}  // namespace unmix
