// Many factorizations fit a matrix equally well: a spectrum can take in a share
// of another, if its amounts give that up. This moves a fit to one end of them.

#ifndef UNMIX_CORE_NMF_SIMPLEST_FIT_H_
#define UNMIX_CORE_NMF_SIMPLEST_FIT_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/algebra/factors.h"
#include "core/nmf/algebra/problem.h"

namespace unmix {

// The most weighted squared error that noise accounts for. The best fit has
// taken in about as much noise as the same number of further components would,
// so the true factors would leave that much more than it does. That holds too
// where the noise is correlated, as from peaks that shift.
absl::StatusOr<double> ErrorWithinNoise(const Problem& problem,
                                        const Factors& best, uint64_t seed,
                                        Context& context);

// What SimplestFit() lowers: the sum, over the components, of the 1-norm on
// `side` times the 2-norm on the other.
double ComplexityOf(const Factors& factors, Side side);

// Near `fit`, the factors with the sparsest `side` that leave at most
// `max_error`. Absent if none is found, or if cancelled.
std::optional<Factors> SimplestFit(const Problem& problem, const Factors& fit,
                                   Side side, double max_error,
                                   Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_SIMPLEST_FIT_H_
