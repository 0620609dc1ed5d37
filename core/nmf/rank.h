// Chooses the number of components from the data.

#ifndef UNMIX_CORE_NMF_RANK_H_
#define UNMIX_CORE_NMF_RANK_H_

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/algebra/problem.h"
#include "core/nmf/rank_choice.h"
#include "core/nmf/solvers/options.h"

namespace unmix {

// By the method of `options`, from 1 to its max_rank. Needs memory of the order
// of the matrix, whatever its shape.
absl::StatusOr<RankChoice> ChooseRank(const Problem& problem,
                                      const NmfOptions& options,
                                      Context& context);

// Holds out blocks (Owen and Perry, 2009).
absl::StatusOr<RankChoice> RankByCrossValidation(const Problem& problem,
                                                 const NmfOptions& options,
                                                 Context& context);

inline constexpr char kRankStage[] = "choosing the rank";

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_RANK_H_
