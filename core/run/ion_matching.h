// Finding an ion again in a neighbouring scan, before anything is known of the
// instrument.

#ifndef UNMIX_CORE_RUN_ION_MATCHING_H_
#define UNMIX_CORE_RUN_ION_MATCHING_H_

#include <cstddef>
#include <span>
#include <vector>

#include "core/run/run.h"

namespace unmix {

// How far apart two centroids of one ion may lie in `scans`, which are in order
// of time. Generous: it only has to tell an ion from the others of its scan.
double MatchingReachPpm(std::span<const StoredScan* const> scans);

// Such a reach at one m/z, where it stays short of the next whole mass.
double ReachPpmAt(double mz, double reach_ppm);

// At most `count`, in order of m/z.
std::vector<Centroid> StrongestCentroids(Centroids centroids, size_t count);

// The scan that would have been recorded `share` of the way from `before` to
// `after`. An ion that only one of them has counts if that one is the nearer,
// and keeps its height, so that the noise stays as it was.
std::vector<Centroid> InterpolateScans(Centroids before, Centroids after,
                                       double share, double reach_ppm);

// The ions of both, each once.
std::vector<Centroid> SumScans(Centroids a, Centroids b, double reach_ppm);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_ION_MATCHING_H_
