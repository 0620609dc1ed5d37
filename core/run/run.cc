#include "core/run/run.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "core/run/centroiding.h"

namespace unmix {

double IntensityNear(Centroids centroids, double mz, double tolerance_ppm) {
  return TallestNear(centroids, mz, PpmToDa(tolerance_ppm, mz)).intensity;
}

Run::Run(std::vector<Scan> scans, std::optional<SpectrumMode> mode)
    : given_mode_(mode) {
  for (Scan& scan : scans) Add(std::move(scan));
}

SpectrumMode Run::ModeOf(const Scan& header, const Spectrum& peaks) {
  double& votes =
      profile_votes_[header.ms_level == 1 ? 0 : 1][header.profile ? 1 : 0];
  const std::optional<SpectrumMode> shown = ModeShownBy(peaks);
  if (shown)
    votes +=
        (shown == SpectrumMode::kProfile ? 1 : -1) * BasePeakIntensity(peaks);
  // A weak scan may not show its mode, so it follows the clearest so far.
  const bool is_profile = shown == SpectrumMode::kProfile || votes > 0 ||
                          (votes == 0 && header.profile);
  return is_profile ? SpectrumMode::kProfile : SpectrumMode::kCentroid;
}

void Run::Add(Scan scan) {
  Spectrum peaks = std::exchange(scan.peaks, Spectrum());
  if ((given_mode_ ? *given_mode_ : ModeOf(scan, peaks)) ==
      SpectrumMode::kProfile) {
    peaks = PickCentroids(peaks);
    ++profile_scans_;
    profile_ms1_scans_ += static_cast<int64_t>(scan.ms_level == 1);
  }
  ms1_scans_ += static_cast<int64_t>(scan.ms_level == 1);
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
