#include "core/analysis/resolve/known_scores.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <utility>

#include "core/chem/nominal_mass.h"
#include "core/stats/matching.h"

namespace unmix {
namespace {

struct ResolvedPeak {
  size_t component;
  double mz;
  double seconds;
  double height;
};

std::vector<ResolvedPeak> StrongestPeaks(std::span<const Compound> compounds,
                                         std::optional<size_t> count) {
  std::vector<ResolvedPeak> peaks;
  for (size_t i = 0; i < compounds.size(); ++i) {
    for (const Ion& ion : compounds[i].ions)
      peaks.push_back({compounds[i].component
                           ? static_cast<size_t>(*compounds[i].component)
                           : i,
                       ion.mz, compounds[i].rt_seconds, ion.height});
  }
  std::ranges::stable_sort(peaks, std::greater(), &ResolvedPeak::height);
  peaks.resize(std::min(peaks.size(), count.value_or(peaks.size())));
  return peaks;
}

// Of the compounds that fit, those nearest in time. `known` is in order of m/z.
std::set<std::string> OwnersOf(const ResolvedPeak& peak,
                               const std::vector<Target>& known,
                               const KnownOptions& options) {
  const bool nominal = options.tolerance_ppm == 0;
  // Masses of one nominal mass lie within 1 Da of each other.
  const double reach = nominal ? 1 : PpmToDa(options.tolerance_ppm, peak.mz);
  std::set<std::string> owners;
  double nearest = options.rt_tolerance_seconds;
  for (auto at =
           std::ranges::lower_bound(known, peak.mz - reach, {}, &Target::mz);
       at != known.end() && at->mz <= peak.mz + reach; ++at) {
    const double apart = at->rt_seconds
                             ? std::abs(*at->rt_seconds - peak.seconds)
                             : options.rt_tolerance_seconds;
    if ((nominal && NominalMass(at->mz) != NominalMass(peak.mz)) ||
        apart > nearest)
      continue;
    if (apart < std::exchange(nearest, apart)) owners.clear();
    owners.insert(at->name);
  }
  return owners;
}

}  // namespace

KnownScores ScoreAgainstKnown(std::span<const Compound> compounds,
                              std::span<const Target> known,
                              const KnownOptions& options) {
  std::vector<Target> ions(known.begin(), known.end());
  std::ranges::stable_sort(ions, {}, &Target::mz);
  std::map<std::string, arma::uword> rows;
  for (const Target& ion : known) rows.emplace(ion.name, rows.size());
  // Only the components that hold a known peak get a column.
  std::map<size_t, arma::uword> columns;
  std::map<std::pair<arma::uword, arma::uword>, double> cells;
  std::map<size_t, double> totals;
  for (const ResolvedPeak& peak : StrongestPeaks(compounds, options.peaks)) {
    const double energy = peak.height * peak.height;
    totals[peak.component] += energy;
    const std::set<std::string> owners = OwnersOf(peak, ions, options);
    for (const std::string& owner : owners)
      cells[{rows[owner],
             columns.emplace(peak.component, columns.size()).first->second}] +=
          energy / static_cast<double>(owners.size());
  }
  arma::mat energies(rows.size(), columns.size());
  for (const auto& [at, energy] : cells) energies(at.first, at.second) = energy;
  arma::vec component_totals(columns.size());
  for (const auto& [component, column] : columns)
    component_totals[column] = totals[component];
  const auto partners =
      columns.empty() ? std::vector<std::optional<arma::uword>>(rows.size())
                      : BestAssignment(energies / energies.max());

  KnownScores scores;
  const double share = 1.0 / static_cast<double>(rows.size());
  for (const auto& [name, i] : rows) {
    const double own = columns.empty() ? 0 : arma::accu(energies.row(i));
    if (own == 0) {
      scores.missing.push_back(name);
      continue;
    }
    const double paired = partners[i] ? energies(i, *partners[i]) : 0;
    scores.splitting += share * (1 - paired / own);
    if (paired == 0) continue;
    scores.correct_energy += share * paired / component_totals[*partners[i]];
    scores.interference += share *
                           (arma::accu(energies.col(*partners[i])) - paired) /
                           component_totals[*partners[i]];
  }
  scores.identification =
      1 - share * static_cast<double>(scores.missing.size());
  return scores;
}

}  // namespace unmix
