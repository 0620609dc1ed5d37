#include "core/ms/run.h"

#include <limits>
#include <utility>

#include "core/run/centroiding.h"

namespace unmix {

double IntensityNear(Centroids centroids, double mz, double tolerance_ppm) {
  const double reach = PpmToDa(tolerance_ppm, mz);
  float strongest = 0;
  for (size_t i = FirstCentroidFrom(centroids, mz - reach);
       i < centroids.size() && centroids[i].mz <= mz + reach; ++i)
    strongest = std::max(strongest, centroids[i].intensity);
  return strongest;
}

Run::Run(std::vector<Scan> scans, std::optional<SpectrumMode> mode)
    : given_mode_(mode) {
  for (Scan& scan : scans) Add(std::move(scan));
}

void Run::Add(Scan scan) {
  Spectrum peaks = std::exchange(scan.peaks, Spectrum());
  // A weak scan may not show its mode, so it follows the others of its level.
  int64_t& votes = profile_votes_[scan.ms_level == 1 ? 0 : 1];
  const bool looks_like_profile = !scan.profile && LooksLikeProfile(peaks);
  if (!peaks.empty()) votes += looks_like_profile ? 1 : -1;
  if (given_mode_ ? given_mode_ == SpectrumMode::kProfile
                  : scan.profile || looks_like_profile || votes > 0) {
    peaks = PickCentroids(peaks);
    ++profile_scans_;
  }
  constexpr double kLeast = std::numeric_limits<float>::min();
  constexpr double kMost = std::numeric_limits<float>::max();
  std::erase_if(peaks, [](const Peak& peak) {
    return !(peak.intensity >= kLeast && peak.mz >= kLeast && peak.mz <= kMost);
  });
  StoredScan& stored = scans_.emplace_back(StoredScan{std::move(scan), {}});
  stored.centroids.reserve(peaks.size());
  for (const Peak& peak : peaks) {
    const Centroid centroid = {
        static_cast<float>(peak.mz),
        static_cast<float>(std::min(peak.intensity, kMost))};
    // Some files list a centroid twice, and each copy would make a compound.
    if (stored.centroids.empty() || stored.centroids.back().mz != centroid.mz) {
      stored.centroids.push_back(centroid);
    } else {
      stored.centroids.back().intensity =
          std::max(stored.centroids.back().intensity, centroid.intensity);
    }
  }
}

}  // namespace unmix
