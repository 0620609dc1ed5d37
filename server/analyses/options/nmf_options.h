// The options of a factorization, between the API and the core.

#ifndef UNMIX_SERVER_ANALYSES_OPTIONS_NMF_OPTIONS_H_
#define UNMIX_SERVER_ANALYSES_OPTIONS_NMF_OPTIONS_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/nmf/solvers/options.h"
#include "unmix/v1/factorize.pb.h"

namespace unmix::server {

// Fails unless the options are valid.
absl::StatusOr<NmfOptions> NmfOptionsOf(const v1::FactorizeOptions& given,
                                        uint64_t seed);
v1::FactorizeOptions ToProto(const NmfOptions& options);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_OPTIONS_NMF_OPTIONS_H_
