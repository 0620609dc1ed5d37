#include "core/run/joined_experiments.h"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/run/ion_matching.h"

namespace unmix {
namespace {

// An experiment as a series in time.
class Recording {
 public:
  explicit Recording(const Experiment& experiment)
      : experiment_(&experiment),
        series_(SeriesOf(experiment.scans)),
        cycle_seconds_(series_.CycleSeconds()),
        reach_ppm_(MatchingReachPpm(experiment.scans)) {}

  const Experiment& experiment() const { return *experiment_; }
  const ScanSeries& series() const { return series_; }
  double cycle_seconds() const { return cycle_seconds_; }
  double reach_ppm() const { return reach_ppm_; }

  // Whether it was being recorded then. A scan or two may be missing.
  bool RunsAt(double seconds) const {
    constexpr double kMaxCyclesAway = 1.6;
    const auto [first, end] =
        series_.ScansBetween(seconds - kMaxCyclesAway * cycle_seconds_,
                             seconds + kMaxCyclesAway * cycle_seconds_);
    return first < end;
  }

  std::vector<Centroid> ScanAt(double seconds) const {
    const int after = std::min(series_.ScansBetween(seconds, seconds).first,
                               series_.size() - 1);
    const int before = std::max(after - 1, 0);
    const double span = series_.seconds[after] - series_.seconds[before];
    const double share =
        span > 0 ? std::min(1.0, (seconds - series_.seconds[before]) / span)
                 : 1;
    return InterpolateScans(series_.spectra[before], series_.spectra[after],
                            share, reach_ppm_);
  }

  // Whether it leaves `other`, which comes later in rank, nothing to add.
  bool Covers(const Recording& other) const {
    const IsolationWindow& range = experiment_->range;
    return experiment_->beam == other.experiment_->beam &&
           range.Hull(other.experiment_->range) == range;
  }

 private:
  const Experiment* experiment_;
  ScanSeries series_;
  double cycle_seconds_;
  double reach_ppm_;
};

using Recordings = std::vector<const Recording*>;

// Those that make the spectrum at a time, in the order of `all`.
Recordings ContributorsAt(const std::vector<Recording>& all, double seconds) {
  // A rarer scan, such as of a calibrant, says little of the times between.
  constexpr double kMaxSlowdown = 4.5;
  Recordings running;
  double fastest = std::numeric_limits<double>::infinity();
  for (const Recording& one : all) {
    if (!one.RunsAt(seconds)) continue;
    running.push_back(&one);
    if (!one.experiment().selected_ions)
      fastest = std::min(fastest, one.cycle_seconds());
  }
  Recordings contributors;
  for (const Recording* one : running) {
    if (one->cycle_seconds() <= kMaxSlowdown * fastest &&
        std::ranges::none_of(contributors, [&](const Recording* earlier) {
          return earlier->Covers(*one);
        }))
      contributors.push_back(one);
  }
  return contributors;
}

// Of the recordings of one beam, that which an ion is taken from.
const Recording* SourceOf(double mz, const Recordings& beam) {
  return std::ranges::max(beam, {}, [&](const Recording* one) {
    const Experiment& experiment = one->experiment();
    const double margin = experiment.range.Margin(mz);
    return std::pair(margin >= 0 && !experiment.selected_ions, margin);
  });
}

std::vector<Centroid> JoinAt(const Recordings& contributors, double seconds) {
  std::map<int, Recordings> beams;
  for (const Recording* one : contributors)
    beams[one->experiment().beam].push_back(one);
  std::vector<Centroid> sum;
  for (const auto& [number, beam] : beams) {
    std::vector<Centroid> stitched;
    for (const Recording* one : beam) {
      for (const Centroid& centroid : one->ScanAt(seconds)) {
        if (SourceOf(centroid.mz, beam) == one) stitched.push_back(centroid);
      }
    }
    std::ranges::stable_sort(stitched, {}, &Centroid::mz);
    sum = SumScans(sum, stitched, beam.front()->reach_ppm());
  }
  return sum;
}

std::string ListSome(const std::vector<std::string>& items) {
  // So that a message stays a few lines long.
  constexpr size_t kMaxListed = 6;
  return absl::StrCat(
      absl::StrJoin(std::span(items).first(std::min(items.size(), kMaxListed)),
                    ", "),
      items.size() > kMaxListed ? " and more" : "");
}

void ReportJoining(const std::vector<Experiment>& experiments,
                   const std::set<const Experiment*>& used,
                   std::vector<std::string>& warnings) {
  std::set<std::pair<double, double>> ranges;
  std::set<double> voltages;
  size_t selected = 0;
  size_t others = 0;
  for (const Experiment& one : experiments) {
    if (!used.contains(&one)) {
      (one.selected_ions ? selected : others) += one.scans.size();
      continue;
    }
    if (one.range != kEveryIon)
      ranges.emplace(one.range.low_mz, one.range.high_mz);
    if (one.compensation_volts) voltages.insert(*one.compensation_volts);
  }
  if (ranges.size() > 1) {
    std::vector<std::string> names;
    names.reserve(ranges.size());
    for (const auto& [low_mz, high_mz] : ranges)
      names.push_back(absl::StrCat(low_mz, " to ", high_mz));
    warnings.push_back(
        absl::StrCat("MS1 scan ranges that were joined into one spectrum for "
                     "each cycle: m/z ",
                     ListSome(names), "."));
  }
  if (voltages.size() > 1) {
    std::vector<std::string> names;
    names.reserve(voltages.size());
    for (const double volts : voltages) names.push_back(absl::StrCat(volts));
    warnings.push_back(absl::StrCat(
        "FAIMS compensation voltages whose MS1 scans were summed: ",
        ListSome(names),
        " V. To keep apart what they separate, make a file of each."));
  }
  if (selected > 0)
    warnings.push_back(absl::StrCat(
        "SIM scans that were left out, since other scans cover their masses or "
        "they do not recur: ",
        selected, ". To use them instead, make a file of them alone."));
  if (others > 0)
    warnings.push_back(absl::StrCat(
        "MS1 scans that were left out, since wider scans cover their masses or "
        "their range or FAIMS voltage seldom recurs: ",
        others, "."));
}

}  // namespace

ScanSeries JoinExperiments(std::vector<Experiment> experiments,
                           std::vector<std::string>& warnings) {
  if (experiments.size() == 1) return SeriesOf(experiments.front().scans);
  std::ranges::stable_sort(experiments, {}, [](const Experiment& one) {
    return std::pair(one.selected_ions, -one.range.width());
  });
  std::vector<Recording> recordings;
  std::vector<std::tuple<double, size_t, int>> scans;
  for (const Experiment& experiment : experiments) {
    if (!CanShowAPeak(SeriesOf(experiment.scans))) continue;
    const ScanSeries& series = recordings.emplace_back(experiment).series();
    for (int i = 0; i < series.size(); ++i)
      scans.emplace_back(series.seconds[i], recordings.size() - 1, i);
  }
  std::ranges::sort(scans);
  ScanSeries joined;
  auto made = std::make_shared<std::vector<std::vector<Centroid>>>();
  std::set<const Experiment*> used;
  for (const auto& [seconds, recording, scan] : scans) {
    const Recordings contributors = ContributorsAt(recordings, seconds);
    if (contributors.front() != &recordings[recording]) continue;
    for (const Recording* one : contributors) used.insert(&one->experiment());
    joined.seconds.push_back(seconds);
    joined.spectra.push_back(
        contributors.size() == 1
            ? contributors.front()->series().spectra[scan]
            : Centroids(made->emplace_back(JoinAt(contributors, seconds))));
  }
  joined.own_centroids = std::move(made);
  ReportJoining(experiments, used, warnings);
  return joined;
}

}  // namespace unmix
