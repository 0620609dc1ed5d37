#ifndef UNMIX_CORE_NMF_SOLVERS_START_H_
#define UNMIX_CORE_NMF_SOLVERS_START_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/algebra/factors.h"
#include "core/nmf/algebra/problem.h"
#include "core/nmf/solvers/options.h"

namespace unmix {

// Factors of `rank` components to start a solver from. The columns of `given`,
// of which each factor may have any number up to the rank, come first. A
// component that is given on one side gets the other by least squares, and
// `start` makes the rest from what those leave unexplained.
absl::StatusOr<Factors> MakeStart(const Problem& problem, Start start, int rank,
                                  const Factors& given, uint64_t seed,
                                  Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_SOLVERS_START_H_
