#include "server/analyses/options/nmf_options.h"

#include "server/analyses/options/plain_options.h"

namespace unmix::server {
namespace {

static_assert(Correspond(Solver::kNgmcaRobust, v1::Solver_MAX));
static_assert(Correspond(Start::kPurest, v1::Start_MAX));
static_assert(Correspond(Weighting::kInverseVariance, v1::Weighting_MAX));
static_assert(Correspond(RankMethod::kPcaVariance, v1::RankMethod_MAX));

// The options that are the same number or truth value on both sides.
#define UNMIX_PLAIN_NMF_OPTIONS(X) \
  X(rank);                         \
  X(max_rank);                     \
  X(variance_share);               \
  X(max_iterations);               \
  X(tolerance);                    \
  X(restarts);                     \
  X(fix_amounts);                  \
  X(simplest_spectra);             \
  X(fix_spectra);                  \
  X(additive_noise);               \
  X(multiplicative_noise);         \
  X(alpha);                        \
  X(weight_smoothing_rows);        \
  X(amounts_sparsity);             \
  X(spectra_sparsity);             \
  X(single_peaked);                \
  X(profile_smoothing_rows);       \
  X(target_sparsity);              \
  X(snmf_beta);                    \
  X(nsnmf_theta);                  \
  X(threshold_sigmas);             \
  X(outlier_sigmas)

}  // namespace

absl::StatusOr<NmfOptions> NmfOptionsOf(const v1::FactorizeOptions& given,
                                        uint64_t seed) {
  NmfOptions options;
  options.seed = seed;
  UNMIX_PLAIN_NMF_OPTIONS(UNMIX_READ_OPTION);
  UNMIX_READ_CHOICE(solver, Solver, Solver);
  UNMIX_READ_CHOICE(start, Start, Start);
  UNMIX_READ_CHOICE(weighting, Weighting, Weighting);
  UNMIX_READ_CHOICE(rank_method, RankMethod, RankMethod);
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

v1::FactorizeOptions ToProto(const NmfOptions& options) {
  v1::FactorizeOptions out;
  UNMIX_PLAIN_NMF_OPTIONS(UNMIX_WRITE_OPTION);
  UNMIX_WRITE_CHOICE(solver);
  UNMIX_WRITE_CHOICE(start);
  UNMIX_WRITE_CHOICE(weighting);
  UNMIX_WRITE_CHOICE(rank_method);
  return out;
}

}  // namespace unmix::server
