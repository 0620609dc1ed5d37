#include "core/run/alternation.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "core/run/experiments.h"
#include "core/run/ion_matching.h"
#include "core/run/scan_series.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// Room for a survey and three energies. Each further length of cycle is another
// chance of a false one.
constexpr int kMaxTurns = 4;
// Of each scan. Weaker centroids are too often noise.
constexpr size_t kJudgedIons = 20;
// Moments at which a run is looked at. They bound the time that it takes.
constexpr int kSampledMoments = 150;

// Between a vote for each ion, which noise would win, and one by intensity,
// which one compound would.
double VoteOf(double intensity) { return std::sqrt(intensity); }

// An ion in a few consecutive cycles.
struct ShortEic {
  Centroid ion;
  // Its summed intensity at each place of the cycle, from the first scan's.
  std::array<double, kMaxTurns> sums = {};
  int highest = 0;
  int lowest = 0;
  bool zigzags = false;
};

// The scans, and the ways in which they are compared.
class ScanComparer {
 public:
  ScanComparer(std::span<const StoredScan* const> scans,
               const IsolationWindow& range)
      : series_(SeriesOf(scans)), reach_ppm_(MatchingReachPpm(scans)) {
    for (Centroids& centroids : series_.spectra)
      centroids = CentroidsWithin(centroids, range);
  }

  int size() const { return series_.size(); }
  int stride() const { return 1 + size() / kSampledMoments; }
  double reach_ppm() const { return reach_ppm_; }
  double SecondsOf(int scan) const { return series_.seconds[scan]; }

  std::vector<Centroid> IonsOf(int scan) const {
    return StrongestCentroids(series_.spectra[scan], kJudgedIons);
  }

  double IntensityIn(int scan, double mz) const {
    return IntensityNear(series_.spectra[scan], mz, ReachPpmAt(mz, reach_ppm_));
  }

  // From 0 for equal scans to 1 for those that share no ion.
  double Distance(int a, int b) const {
    double apart = 0;
    double total = 0;
    for (const auto& [one, other] : {std::pair(a, b), std::pair(b, a)}) {
      for (const Centroid& ion : IonsOf(one)) {
        const double own = VoteOf(ion.intensity);
        const double theirs = VoteOf(IntensityIn(other, ion.mz));
        apart += std::abs(own - theirs);
        total += std::max(own, theirs);
      }
    }
    return total > 0 ? apart / total : 0;
  }

  static int CyclesOfEic(int turns) {
    // Too many for noise to zigzag through, and few enough to lie within a
    // peak. Chance would give a longer cycle more ways to zigzag.
    constexpr int kCyclesOfTwoTurns = 4;
    constexpr int kCyclesOfMoreTurns = 6;
    return turns == 2 ? kCyclesOfTwoTurns : kCyclesOfMoreTurns;
  }

  // Those of the strongest ions of each turn, from the scan `first` on.
  std::vector<ShortEic> EicsFrom(int first, int turns) const {
    const int middle = first + turns * (CyclesOfEic(turns) / 2);
    std::vector<ShortEic> eics;
    for (int scan = middle; scan < middle + turns; ++scan) {
      for (const Centroid& ion : IonsOf(scan))
        eics.push_back(EicOf(ion, first, turns));
    }
    return eics;
  }

 private:
  ShortEic EicOf(const Centroid& ion, int first, int turns) const {
    // Beyond the scatter of a strong ion from scan to scan.
    constexpr double kMinStepRatio = 1.3;
    ShortEic eic = {ion};
    std::vector<double> levels(turns * CyclesOfEic(turns));
    for (int i = 0; i < std::ssize(levels); ++i)
      eic.sums[i % turns] += levels[i] = IntensityIn(first + i, ion.mz);
    const std::span sums = std::span(eic.sums).first(turns);
    eic.highest = std::ranges::max_element(sums) - sums.begin();
    eic.lowest = std::ranges::min_element(sums) - sums.begin();
    // Each low stands under the highs on both its sides, which no slope does.
    const int back = (eic.lowest - eic.highest + turns) % turns;
    eic.zigzags = back > 0;
    for (int low = eic.lowest; low < std::ssize(levels); low += turns) {
      for (const int high : {low - back, low - back + turns}) {
        if (high >= 0 && high < std::ssize(levels) &&
            levels[high] <= kMinStepRatio * levels[low])
          eic.zigzags = false;
      }
    }
    return eic;
  }

  ScanSeries series_;
  double reach_ppm_;
};

// Whether the ions rise and fall by one factor, as the spray makes them.
bool MoveTogether(const std::vector<ShortEic>& eics, const ShortEic& leader) {
  // The spread of the ions' steps, as a share of the usual step. Collisions
  // make some ions rise as others fall, which spreads them far more.
  constexpr double kMaxSpread = 0.5;
  // The spread is between these, about a standard deviation to each side.
  constexpr double kLowQuantile = 0.15;
  constexpr double kHighQuantile = 0.85;
  std::vector<double> steps;
  for (const ShortEic& eic : eics) {
    const double high = eic.sums[leader.highest];
    const double low = eic.sums[leader.lowest];
    // A centroid that was seen once is noise, and tells nothing.
    if (high + low > 2 * eic.ion.intensity)
      steps.push_back((high - low) / (high + low));
  }
  // Ions that are wholly absent every other time are not just weaker.
  constexpr double kMaxStep = 0.95;
  const double usual = Median(steps);
  return usual < kMaxStep &&
         Quantile(steps, kHighQuantile) - Quantile(steps, kLowQuantile) <
             kMaxSpread * usual;
}

// Calls visit(first scan, eics) at moments all over the run.
template <typename Visit>
void SampleEics(const ScanComparer& scans, int turns, Visit visit) {
  const int length = turns * ScanComparer::CyclesOfEic(turns);
  for (int first = 0; first + length <= scans.size(); first += scans.stride())
    visit(first, scans.EicsFrom(first, turns));
}

// The share of the strong ions that zigzag in a cycle of so many scans.
double ZigzagShare(const ScanComparer& scans, int turns) {
  double total = 0;
  double zigzagging = 0;
  double together = 0;
  SampleEics(scans, turns, [&](int, const std::vector<ShortEic>& eics) {
    const ShortEic* leader = nullptr;
    double votes = 0;
    for (const ShortEic& eic : eics) {
      total += VoteOf(eic.ion.intensity);
      if (!eic.zigzags) continue;
      votes += VoteOf(eic.ion.intensity);
      if (leader == nullptr || eic.ion.intensity > leader->ion.intensity)
        leader = &eic;
    }
    zigzagging += votes;
    if (leader != nullptr && MoveTogether(eics, *leader)) together += votes;
  });
  return 2 * together < zigzagging ? zigzagging / total : 0;
}

std::optional<int> CountTurns(const ScanComparer& scans) {
  // Ordinary runs of many instruments stay under 0.02. A Q-TOF run whose two
  // energies differ little has 0.15.
  constexpr double kMinShare = 0.07;
  // In fewer, one stretch of noise would decide.
  constexpr int kMinCycles = 12;
  // A multiple of the true cycle fits about as well.
  constexpr double kMinGain = 1.5;
  std::optional<int> found;
  double needed = kMinShare;
  for (int turns = 2; turns <= kMaxTurns && turns * kMinCycles <= scans.size();
       ++turns) {
    if (const double share = ZigzagShare(scans, turns); share > needed) {
      found = turns;
      needed = kMinGain * share;
    }
  }
  return found;
}

// Each scan's place in the cycle. After a pause the cycle may go on anywhere,
// since a scan was lost or another came between. The spectra then decide and,
// where they cannot, the time.
std::vector<int> PlaceScans(const ScanComparer& scans, int turns) {
  // Of one scan's time. A longer delay is a pause, and not the jitter of the
  // scan times.
  constexpr double kMaxDelay = 0.3;
  // In units of Distance(), for a place that is half a cycle off in time.
  // Small, so that it only breaks ties.
  constexpr double kOffTimeCost = 0.05;
  std::vector<double> steps;
  for (int i = 1; i < scans.size(); ++i)
    steps.push_back(scans.SecondsOf(i) - scans.SecondsOf(i - 1));
  // The turns may be of unequal length. This falls on the longest of up to
  // four, and under the rare pauses.
  constexpr double kLongestStepQuantile = 0.8;
  const double longest_step = Quantile(steps, kLongestStepQuantile);
  std::vector<double> cycles;
  for (int i = turns; i < scans.size(); ++i)
    cycles.push_back(scans.SecondsOf(i) - scans.SecondsOf(i - turns));
  const double cycle = Median(cycles);
  std::vector<int> places(scans.size());
  std::array<int, kMaxTurns> latest = {};
  const auto misfit = [&](int scan, int place) {
    // Two cycles, or up to the next pause.
    int count = 1;
    while (count < std::min(2 * turns, scans.size() - scan) &&
           steps[scan + count - 1] < (1 + kMaxDelay) * longest_step)
      ++count;
    double distance = 0;
    for (int k = 0; k < count; ++k)
      distance += scans.Distance(scan + k, latest[(place + k) % turns]);
    const double off = std::remainder(
        scans.SecondsOf(scan) - scans.SecondsOf(latest[place]), cycle);
    return distance / count + kOffTimeCost * std::abs(off) / (cycle / 2);
  };
  for (int i = 1; i < scans.size(); ++i) {
    places[i] = (places[i - 1] + 1) % turns;
    if (i >= turns && cycle > 0 &&
        cycles[i - turns] > cycle * (1 + kMaxDelay / turns)) {
      std::vector<double> misfits(turns);
      for (int place = 0; place < turns; ++place)
        misfits[place] = misfit(i, place);
      places[i] = std::ranges::min_element(misfits) - misfits.begin();
    }
    latest[places[i]] = i;
  }
  return places;
}

// Collisions take from the heaviest ions, so the survey has most of those.
int PlaceOfSurvey(const ScanComparer& scans, const std::vector<int>& places,
                  int turns) {
  // Of the strongest ion at the time. A weaker one may be anything.
  constexpr double kMinShareOfTop = 0.1;
  std::vector<double> votes(turns);
  SampleEics(scans, turns, [&](int first, std::vector<ShortEic> eics) {
    float top = 0;
    for (const ShortEic& one : eics) top = std::max(top, one.ion.intensity);
    std::erase_if(eics, [&](const ShortEic& one) {
      return one.ion.intensity < kMinShareOfTop * top;
    });
    if (eics.empty()) return;
    const ShortEic heaviest = std::ranges::max(
        eics, {}, [](const ShortEic& one) { return one.ion.mz; });
    // By intensity, so that compounds outweigh the background.
    votes[places[first + heaviest.highest]] +=
        heaviest.sums[heaviest.highest] - heaviest.sums[heaviest.lowest];
  });
  return std::ranges::max_element(votes) - votes.begin();
}

// Neighbouring scans, of the places `from` and `to`, from all over the run.
using ScanPairs = std::vector<std::pair<int, int>>;

ScanPairs PairScans(const std::vector<int>& places, int from, int to,
                    int stride) {
  ScanPairs pairs;
  for (auto next = places.begin(); next < places.end();
       next += std::min<ptrdiff_t>(stride, places.end() - next)) {
    next = std::find(next, places.end(), from);
    if (next == places.end()) break;
    const auto other = std::find(next + 1, places.end(), to);
    if (other == places.end()) break;
    pairs.emplace_back(next - places.begin(), other - places.begin());
  }
  return pairs;
}

double MeanDistance(const ScanComparer& scans, const ScanPairs& pairs) {
  double mean = 0;
  for (const auto& [a, b] : pairs)
    mean += scans.Distance(a, b) / static_cast<double>(pairs.size());
  return mean;
}

// The share of the first scans' strong ions that the second ones have too.
double SharedIons(const ScanComparer& scans, const ScanPairs& pairs) {
  // Less may be noise that happens to lie there.
  constexpr double kMinSurvival = 0.02;
  double shared = 0;
  double total = 0;
  for (const auto& [a, b] : pairs) {
    for (const Centroid& ion : scans.IonsOf(a)) {
      total += ion.intensity;
      // The M+2 of [M-H]- lies nearly on [M+H]+.
      if (scans.IntensityIn(b, ion.mz) >
          std::max(kMinSurvival * ion.intensity,
                   scans.IntensityIn(b, ion.mz - 2 * kProtonMass)))
        shared += ion.intensity;
    }
  }
  return total > 0 ? shared / total : 0;
}

IsolationWindow RecordedRange(const ScanType& turn) {
  std::optional<IsolationWindow> hull;
  for (const StoredScan* scan : turn.scans) {
    if (scan->centroids.empty()) continue;
    const IsolationWindow own = {scan->centroids.front().mz,
                                 scan->centroids.back().mz};
    hull = hull.value_or(own).Hull(own);
  }
  return hull.value_or(IsolationWindow());
}

// How many distinct ions of the first scans the second ones have two protons
// lighter, as [M+H]+ has [M-H]-.
double CountDeprotonated(const ScanComparer& scans, const ScanPairs& pairs) {
  std::set<int64_t> masses;
  for (const auto& [a, b] : pairs) {
    const std::vector<Centroid> others = scans.IonsOf(b);
    for (const Centroid& ion : scans.IonsOf(a)) {
      if (IntensityNear(others, ion.mz - 2 * kProtonMass,
                        ReachPpmAt(ion.mz, scans.reach_ppm())) > 0)
        masses.insert(std::llround(ion.mz));
    }
  }
  return static_cast<double>(masses.size());
}

void TellPolarities(const ScanComparer& scans, const std::vector<int>& places,
                    int survey, std::vector<ScanType>& turns) {
  // Chance pairs give such a lead in about one run of a hundred.
  constexpr double kMinLeadSigmas = 2.5;
  const double as_positive =
      CountDeprotonated(scans, PairScans(places, survey, 1 - survey, 1));
  const double as_negative =
      CountDeprotonated(scans, PairScans(places, 1 - survey, survey, 1));
  if (std::abs(as_positive - as_negative) <=
      kMinLeadSigmas * std::sqrt(as_positive + as_negative))
    return;
  const size_t positive = as_positive > as_negative ? 0 : 1;
  turns[positive].polarity = Polarity::kPositive;
  turns[1 - positive].polarity = Polarity::kNegative;
}

}  // namespace

std::vector<ScanType> FindAlternation(std::span<const StoredScan* const> scans,
                                      const IsolationWindow& range) {
  // In units of Distance(), over that of the survey from its own next scan. So
  // little more is noise, and the turn is the survey again.
  constexpr double kMaxSameDistance = 0.05;
  // Of the intensity. Polarities share only what chance gives.
  constexpr double kMinSharedIons = 0.2;
  const ScanComparer comparer(scans, range);
  const std::optional<int> count = CountTurns(comparer);
  if (!count) return {};
  const std::vector<int> places = PlaceScans(comparer, *count);
  const int survey = PlaceOfSurvey(comparer, places, *count);
  const auto pairs = [&](int from, int to) {
    return PairScans(places, from, to, comparer.stride());
  };
  std::vector<ScanType> turns(1);
  std::vector<size_t> turn_of(*count);
  const double steady = MeanDistance(comparer, pairs(survey, survey));
  for (int place = 0; place < *count; ++place) {
    // A cycle of three or four may hold the survey twice.
    if (place == survey ||
        (*count > 2 && MeanDistance(comparer, pairs(survey, place)) <
                           steady + kMaxSameDistance))
      continue;
    turn_of[place] = turns.size();
    turns.emplace_back().kind =
        std::max(SharedIons(comparer, pairs(survey, place)),
                 SharedIons(comparer, pairs(place, survey))) > kMinSharedIons
            ? ScanType::Kind::kHigherEnergy
            : ScanType::Kind::kOtherPolarity;
  }
  if (turns.size() == 1) return {};
  for (size_t i = 0; i < scans.size(); ++i)
    turns[turn_of[places[i]]].scans.push_back(scans[i]);
  for (ScanType& turn : std::span(turns).subspan(1)) {
    if (LieMostlyApart(RecordedRange(turns.front()), RecordedRange(turn)))
      turn.kind = ScanType::Kind::kOtherRange;
  }
  if (*count == 2 && turns.back().kind == ScanType::Kind::kOtherPolarity)
    TellPolarities(comparer, places, survey, turns);
  return turns;
}

}  // namespace unmix
