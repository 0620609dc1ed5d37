// The criteria of Rapin et al. for a result among whose compounds some are
// known.

#ifndef UNMIX_CORE_ANALYSIS_RESOLVE_KNOWN_SCORES_H_
#define UNMIX_CORE_ANALYSIS_RESOLVE_KNOWN_SCORES_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/annotation/compound.h"
#include "core/annotation/target.h"

namespace unmix {

// proto/unmix/v1/resolve.proto defines them.
struct KnownScores {
  double correct_energy = 0;
  double interference = 0;
  double splitting = 0;
  double identification = 0;
  // The known compounds without a peak.
  std::vector<std::string> missing;
};

struct KnownOptions {
  // With 0, nominal masses are compared.
  double tolerance_ppm = 0;
  double rt_tolerance_seconds = 0;
  // If given, only so many of the strongest peaks count.
  std::optional<size_t> peaks;
};

// `known` is not empty, and its ions of one name are one compound's. A compound
// without a component is one of its own.
KnownScores ScoreAgainstKnown(std::span<const Compound> compounds,
                              std::span<const Target> known,
                              const KnownOptions& options);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_RESOLVE_KNOWN_SCORES_H_
