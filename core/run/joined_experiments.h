#ifndef UNMIX_CORE_RUN_JOINED_EXPERIMENTS_H_
#define UNMIX_CORE_RUN_JOINED_EXPERIMENTS_H_

#include <string>
#include <vector>

#include "core/run/experiments.h"
#include "core/run/scan_series.h"

namespace unmix {

// One series with a spectrum for each cycle of `experiments`, so that a
// compound's ions stay together whichever experiment recorded them.
//
// The times are those of the widest full scan, to which the others are
// interpolated. Within a beam, an ion is taken from the range that holds it
// farthest from its edges, and from a SIM scan only if no full scan covers it.
// Beams are summed. `warnings` say what was joined and what was left out.
ScanSeries JoinExperiments(std::vector<Experiment> experiments,
                           std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_JOINED_EXPERIMENTS_H_
