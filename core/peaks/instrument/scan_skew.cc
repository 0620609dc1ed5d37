#include "core/peaks/instrument/scan_skew.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// Theil and Sen's slope of time on mass, which a neighbour's ions do not move.
std::optional<double> SlopeOfApexes(std::span<const IonApex> ions) {
  // Nearer masses are recorded at nearly one moment, and give only noise.
  constexpr double kMinApartDa = 40;
  // Of ions so far apart. Fewer may all be of two compounds.
  constexpr size_t kMinPairs = 8;
  // Of a compound's ions. More only take time.
  constexpr size_t kMaxIons = 100;
  const size_t stride = 1 + ions.size() / kMaxIons;
  std::vector<double> slopes;
  for (size_t i = 0; i < ions.size(); i += stride) {
    for (size_t j = 0; j < i; j += stride) {
      if (const double apart = ions[i].mz - ions[j].mz;
          std::abs(apart) >= kMinApartDa)
        slopes.push_back((ions[i].seconds - ions[j].seconds) / apart);
    }
  }
  if (slopes.size() < kMinPairs) return std::nullopt;
  return Median(std::move(slopes));
}

}  // namespace

ScanSkew EstimateSkew(std::vector<IonApex> apexes, double cycle_seconds) {
  // The apexes of one compound follow each other more closely than this.
  constexpr double kMaxGapWidths = 0.15;
  // Two compounds can agree by chance.
  constexpr size_t kMinCompounds = 3;
  // Of the median slope, in its standard errors.
  constexpr double kMinSigmas = 3;
  // The standard error of a median over that of a mean.
  constexpr double kMedianErrorRatio = 1.25;
  if (apexes.empty()) return {};
  std::vector<double> masses;
  masses.reserve(apexes.size());
  for (const IonApex& apex : apexes) masses.push_back(apex.mz);
  const double range = std::ranges::max(masses) - std::ranges::min(masses);
  ScanSkew skew = {0, Median(std::move(masses))};

  std::ranges::stable_sort(apexes, {}, &IonApex::seconds);
  std::vector<double> slopes;
  for (size_t first = 0, end = 1; end <= apexes.size(); ++end) {
    if (end < apexes.size() && apexes[end].seconds - apexes[end - 1].seconds <
                                   kMaxGapWidths * apexes[end].fwhm_seconds)
      continue;
    if (const auto slope =
            SlopeOfApexes(std::span(apexes).subspan(first, end - first)))
      slopes.push_back(*slope);
    first = end;
  }
  if (slopes.size() < kMinCompounds) return skew;
  const double slope = Median(slopes);
  const auto count = static_cast<double>(slopes.size());
  for (double& other : slopes) other = std::abs(other - slope);
  const double error = kMedianErrorRatio * kMadToSigma *
                       Median(std::move(slopes)) / std::sqrt(count);
  // An ion that is recorded later seems to elute sooner, and no scan takes
  // longer than its cycle.
  if (std::abs(slope) > kMinSigmas * error)
    skew.seconds_per_da =
        std::clamp(-slope, -cycle_seconds / range, cycle_seconds / range);
  return skew;
}

}  // namespace unmix
