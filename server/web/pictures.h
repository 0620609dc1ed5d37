#ifndef UNMIX_SERVER_WEB_PICTURES_H_
#define UNMIX_SERVER_WEB_PICTURES_H_

#include <optional>
#include <vector>

#include "core/analysis/bicluster/heat_map.h"
#include "core/annotation/mirror.h"
#include "core/base/labels.h"
#include "core/comparison/comparison.h"
#include "core/nmf/residual_summary.h"
#include "core/peaks/raw_signal.h"

namespace unmix::server {

// What a report shows that a result's events and summary do not hold.
struct Pictures {
  struct OfCompound {
    RawSignal raw;
    // One for each candidate.
    std::vector<Mirror> mirrors;
  };

  // Empty unless the result is of compounds.
  std::vector<Chromatogram> chromatograms;
  // Of the run that the retention markers were found in.
  std::optional<Chromatogram> ladder;
  // In the order of the events.
  std::vector<OfCompound> compounds;

  std::optional<Comparison> comparison;

  // None, or one for each observation.
  std::vector<SampleLabels> labels;
  // Of the last of `iterations`.
  std::vector<double> losses;
  int iterations = 0;
  std::optional<ResidualSummary> residuals;
  std::optional<HeatMap> heat_map;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_WEB_PICTURES_H_
