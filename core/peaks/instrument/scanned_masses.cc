#include "core/peaks/instrument/scanned_masses.h"

#include <algorithm>
#include <map>

#include "core/chem/nominal_mass.h"

namespace unmix {
namespace {

std::vector<double> NominalMassesOf(Centroids centroids) {
  std::vector<double> masses;
  for (const Centroid& centroid : centroids) {
    if (masses.empty() || masses.back() != NominalMass(centroid.mz))
      masses.push_back(NominalMass(centroid.mz));
  }
  return masses;
}

// Empty unless nearly all scans repeat the masses of the one before, and so
// does the top of the tallest peak.
std::vector<ScannedMasses::Group> GroupsOfSelectedIons(
    const ScanSeries& scans) {
  // A method spends some milliseconds on each ion.
  constexpr size_t kMaxIons = 60;
  // A group lasts for a peak at least.
  constexpr int kMinScans = 10;
  // Not all, since a weak ion may fall to zero.
  constexpr double kMinShareInGroups = 0.9;
  // Of the total ion current within a group. A full scan gains ions under a
  // peak that rises so.
  constexpr double kMinRise = 2;
  std::vector<ScannedMasses::Group> groups;
  int in_groups = 0;
  bool holds_a_peak = false;
  for (int first = 0, end = 0; first < scans.size(); first = end) {
    std::vector<double> masses = NominalMassesOf(scans.spectra[first]);
    std::vector<double> totals;
    for (; end < scans.size() && NominalMassesOf(scans.spectra[end]) == masses;
         ++end)
      totals.push_back(TotalIntensity(scans.spectra[end]));
    if (end - first < kMinScans || masses.empty() || masses.size() > kMaxIons)
      continue;
    in_groups += end - first;
    holds_a_peak =
        holds_a_peak || std::ranges::max(totals) >
                            kMinRise * std::max(totals.front(), totals.back());
    groups.push_back({scans.seconds[first], std::move(masses)});
  }
  if (!holds_a_peak || in_groups < kMinShareInGroups * scans.size()) return {};
  return groups;
}

}  // namespace

ScannedMasses ScannedMasses::Of(const ScanSeries& scans, bool is_marked) {
  // Between two masses that nearly every scan has, a few that none has were
  // taken out. Noise alone would have filled them.
  constexpr double kMinPresence = 0.9;
  constexpr double kMaxBlankedDa = 5;
  // In a sparser run, two background ions may lie so by chance.
  constexpr double kMinFilledShare = 0.8;
  std::map<double, int> counts;
  for (const Centroids centroids : scans.spectra) {
    for (const double mz : NominalMassesOf(centroids)) ++counts[mz];
  }
  ScannedMasses scanned;
  if (counts.empty()) return scanned;
  scanned.low_mz = counts.begin()->first;
  scanned.high_mz = counts.rbegin()->first;
  scanned.groups = GroupsOfSelectedIons(scans);
  if (is_marked && scanned.groups.empty()) {
    Group& all = scanned.groups.emplace_back();
    for (const auto& [mz, count] : counts) all.masses.push_back(mz);
  }
  if (static_cast<double>(counts.size()) <
      kMinFilledShare * (scanned.high_mz - scanned.low_mz))
    return scanned;
  for (auto below = counts.begin(), above = std::next(below);
       above != counts.end(); below = above++) {
    const double gap = above->first - below->first;
    if (gap > kMaxBlankedDa + 1 ||
        std::min(below->second, above->second) < kMinPresence * scans.size())
      continue;
    for (int step = 1; step < gap; ++step)
      scanned.blanked.push_back(below->first + step);
  }
  return scanned;
}

bool ScannedMasses::Has(double mz, double seconds) const {
  mz = NominalMass(mz);
  if (groups.empty())
    return mz >= low_mz && mz <= high_mz &&
           !std::ranges::binary_search(blanked, mz);
  const auto next =
      std::ranges::upper_bound(groups, seconds, {}, &Group::from_seconds);
  return std::ranges::binary_search(
      (next == groups.begin() ? *next : next[-1]).masses, mz);
}

}  // namespace unmix
