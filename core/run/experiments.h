// The experiments that a file states for its MS1 scans.

#ifndef UNMIX_CORE_RUN_EXPERIMENTS_H_
#define UNMIX_CORE_RUN_EXPERIMENTS_H_

#include <optional>
#include <span>
#include <vector>

#include "core/run/run.h"

namespace unmix {

// MS1 scans that were recorded with the same settings.
struct Experiment {
  // In order of time, and not empty.
  std::vector<const StoredScan*> scans;
  IsolationWindow range = kEveryIon;
  bool selected_ions = false;
  std::optional<double> compensation_volts = std::nullopt;
  // Experiments of one beam record the same ions where their ranges overlap.
  // Those of different beams, such as two FAIMS voltages, add up.
  int beam = 0;
};

// Whether they share less than half of the narrower.
bool LieMostlyApart(const IsolationWindow& a, const IsolationWindow& b);

// `scans` are of one polarity and in order of time. A scan range counts only if
// it takes its turn regularly, since many converters state the range in which
// each scan happened to have peaks.
std::vector<Experiment> SortIntoExperiments(
    std::span<const StoredScan* const> scans);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_EXPERIMENTS_H_
