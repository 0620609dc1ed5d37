// Attributes the EICs that barely rise above the floor.

#ifndef UNMIX_CORE_DECONVOLUTION_FIT_FAINT_CHANNEL_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_FAINT_CHANNEL_H_

#include <span>
#include <vector>

#include "core/deconvolution/fit/blocks.h"
#include "core/nmf/algebra/sparse_regression.h"

namespace unmix {

// Whose the few centroids of a faint channel are. Least squares cannot say:
// most of such a channel is hidden under the floor, and its rival is a stray
// centroid and not Gaussian noise. So this weighs each candidate's likelihood,
// with the hidden scans, against that of strays and of a background.
//
// `columns` are the candidates' profiles at the channel's scans.
std::vector<Loading> AttributeFaintChannel(const Block& block,
                                           const Channel& channel,
                                           std::span<const BandColumn> columns);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_FAINT_CHANNEL_H_
