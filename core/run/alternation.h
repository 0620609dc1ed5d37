// MS1 scans of different experiments that take turns, where the file does not
// tell them apart.

#ifndef UNMIX_CORE_RUN_ALTERNATION_H_
#define UNMIX_CORE_RUN_ALTERNATION_H_

#include <span>
#include <vector>

#include "core/run/run.h"

namespace unmix {

// The scans at one place of the cycle.
struct ScanType {
  // What they are beside those of the first turn.
  enum class Kind {
    kSurvey,
    // They share ions with it, and have less of the heavy ones.
    kHigherEnergy,
    // They share none, and lie in another range of m/z.
    kOtherRange,
    // They share none, though in the same range.
    kOtherPolarity,
  };

  Kind kind = Kind::kSurvey;
  // In order of time, and not empty.
  std::vector<const StoredScan*> scans;
  // Known only for two polarities, and if enough compounds show in both.
  Polarity polarity = Polarity::kUnknown;
};

// Two to four turns, of which the first is the survey; or none, if the ions
// within `range` do not zigzag or only all together, as with a pulsing spray.
// `scans` are in order of time, and some may be missing.
std::vector<ScanType> FindAlternation(std::span<const StoredScan* const> scans,
                                      const IsolationWindow& range = kEveryIon);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_ALTERNATION_H_
