#include "core/formulas/formula_ranking.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "core/formulas/decomposition.h"
#include "core/formulas/molecule_prior.h"
#include "core/formulas/subformulas.h"

namespace unmix {
namespace {

// In nats. Fragments seldom make up for more, so a formula that is further
// behind is dropped.
constexpr double kMostLead = 12;
// Of an M+2 peak: half of what one chlorine gives.
constexpr double kHalogenRatio = 0.16;

struct Candidate {
  Formula molecule;
  const Adduct* adduct = nullptr;
  double error_ppm = 0;
  // Logarithms of odds: of all evidence so far, and of that from fragments.
  double score = 0;
  double of_fragments = 0;
};

IsotopePattern Corrected(IsotopePattern pattern, const IsotopeError& error) {
  for (double& ratio : pattern.ratios) ratio = std::pow(ratio, 1 / error.power);
  pattern.detection_limit = std::pow(pattern.detection_limit, 1 / error.power);
  return pattern;
}

// Beside a formula whose isotopes fit perfectly.
double LogOddsOfIsotopes(const Formula& ion, const IsotopePattern& measured,
                         const IsotopeError& error) {
  // Further errors of a ratio: a share of the detection limit, and what a
  // background or a resolved fine structure adds or takes.
  constexpr double kLimitShare = 0.15;
  constexpr double kLeastSigma = 0.004;
  const std::array<double, 2> expected = ion.IsotopeRatios();
  double odds = 1;
  for (size_t i = 0; i < expected.size(); ++i) {
    const double ratio = measured.ratios[i];
    if (ratio > 0) {
      const double sigma = std::hypot(
          error.sigma, kLimitShare * measured.detection_limit / ratio,
          kLeastSigma / ratio);
      odds *= HeavyTailedDensity(
                  std::log(ratio / (expected[i] + kLeastSigma / 4)) / sigma) /
              HeavyTailedDensity(0);
    } else {
      // Half of the peaks at twice the limit are lost, and few above that.
      const double over =
          expected[i] / (2 * (measured.detection_limit + kLeastSigma));
      odds *= error.lost + (1 - error.lost) / (1 + over * over * over * over);
    }
  }
  return std::log(odds);
}

std::span<const FavouredFormula> Within(std::span<const FavouredFormula> all,
                                        double mass, double reach_da) {
  return {std::ranges::lower_bound(all, mass - reach_da, {},
                                   &FavouredFormula::mass),
          std::ranges::upper_bound(all, mass + reach_da, {},
                                   &FavouredFormula::mass)};
}

// Scored by all but the fragments. `best` is the highest such score so far.
void AddCandidates(const FormulaQuery& query,
                   const FormulaQuery::Reading& reading,
                   const FormulaErrors& errors, double& best,
                   std::vector<Candidate>& candidates) {
  // In nats. A formula that exists is at least as likely as an odd one.
  constexpr double kLeastLogPriorOfKnown = -12;
  const Adduct& adduct = reading.adduct;
  const double mz = errors.precursor.Corrected(query.mz);
  const double mass = adduct.NeutralMassOf(mz);
  if (mass > kMaxDecomposedDa) return;
  const double sigma_da = errors.precursor.SigmaDa(mz);
  const double reach_da = errors.precursor.ReachDa(mz);
  const IsotopePattern isotopes = Corrected(query.isotopes, errors.isotopes);
  const double second = isotopes.ratios[1];
  std::vector<Formula> molecules = MoleculesNear(
      mass, reach_da,
      second > kHalogenRatio ||
          (second == 0 && (isotopes.ratios[0] == 0 ||
                           isotopes.detection_limit > kHalogenRatio)));
  const std::array favoured = {Within(query.in_libraries, mass, reach_da),
                               Within(query.of_own_names, mass, reach_da)};
  for (const auto& some : favoured) {
    for (const FavouredFormula& one : some) {
      if (std::ranges::count(molecules, one.molecule) == 0)
        molecules.push_back(one.molecule);
    }
  }
  for (const Formula& molecule : molecules) {
    double log_prior = LogPriorOfMolecule(molecule);
    for (const auto& some : favoured) {
      if (const auto one =
              std::ranges::find(some, molecule, &FavouredFormula::molecule);
          one != some.end())
        log_prior =
            std::max(log_prior, kLeastLogPriorOfKnown) + std::log(one->odds);
    }
    const double calculated = adduct.MzOf(molecule.MonoisotopicMass());
    double score =
        log_prior +
        std::log(reading.weight *
                 HeavyTailedDensity((mz - calculated) / sigma_da) / sigma_da);
    const Formula ion = adduct.IonOf(molecule);
    if (score < best - kMostLead || !ion.Contains(Formula())) continue;
    score += LogOddsOfIsotopes(ion, isotopes, errors.isotopes);
    best = std::max(best, score);
    candidates.push_back(
        {molecule, &adduct, 1e6 * (query.mz / calculated - 1), score});
  }
}

struct WeightedFragment {
  FragmentMass mass;
  double weight;
};

// The fragments that have a say, the strongest first.
std::vector<WeightedFragment> FragmentsToScore(const FormulaQuery& query,
                                               const MassError& error) {
  // More add time, and little else.
  constexpr size_t kMaxFragments = 24;
  // The precursor and its isotopes say nothing new.
  constexpr double kPrecursorMarginDa = 1.5;
  // The fragments of one compound are much alike, so each counts for less than
  // an independent one: at most so much, and all together for so many.
  constexpr double kMostWeight = 0.7;
  constexpr double kMostTotalWeight = 7;
  // Of the strongest. Under it, a peak is ever likelier to be foreign.
  constexpr double kSureShare = 0.1;
  Spectrum peaks(query.fragments.begin(), query.fragments.end());
  std::erase_if(peaks, [&](const Peak& peak) {
    return peak.mz > std::abs(query.readings[0].adduct.charge) * query.mz -
                         kPrecursorMarginDa ||
           std::abs(peak.mz - query.mz) < kPrecursorMarginDa;
  });
  std::ranges::stable_sort(peaks, std::greater(), &Peak::intensity);
  peaks.resize(std::min(peaks.size(), kMaxFragments));
  std::vector<WeightedFragment> fragments;
  double total = 0;
  for (const auto& [mz, intensity] : peaks) {
    const double share = intensity / (kSureShare * peaks[0].intensity);
    fragments.push_back({{mz, query.readings[0].adduct.polarity(), error},
                         kMostWeight * std::sqrt(std::min(1.0, share))});
    total += fragments.back().weight;
  }
  for (WeightedFragment& fragment : fragments)
    fragment.weight *= std::min(1.0, kMostTotalWeight / total);
  return fragments;
}

void ScoreFragments(std::span<const WeightedFragment> fragments,
                    Candidate& candidate) {
  // A multimer falls apart first.
  Formula ion = candidate.adduct->change;
  ion.Add(candidate.molecule, 1);
  const Subformulas parts(ion);
  for (const auto& [mass, weight] : fragments) {
    if (const std::optional<Subformula> part = parts.Explain(mass))
      candidate.of_fragments += weight * std::log1p(part->odds);
  }
  candidate.score += candidate.of_fragments;
}

// The best first.
void KeepLikeliest(std::vector<Candidate>& all) {
  if (all.empty()) return;
  const double best = std::ranges::max(all, {}, &Candidate::score).score;
  std::erase_if(
      all, [&](const Candidate& one) { return one.score < best - kMostLead; });
  std::ranges::stable_sort(all, std::greater(), &Candidate::score);
}

}  // namespace

std::vector<RankedFormula> RankFormulas(const FormulaQuery& query,
                                        const FormulaErrors& errors,
                                        size_t count) {
  // Fragments are scored for so many formulas.
  constexpr size_t kMaxScored = 40;
  // Stands for the formulas that were not tried, and for a wrong adduct or
  // charge. It is a prior per Da, and such a formula is taken to explain this
  // share of what the best does of the fragments.
  constexpr double kOtherPrior = 0.004;
  constexpr double kOtherExplains = 0.8;
  // Of those, the share that would have so tall an M+2.
  constexpr double kHalogenShare = 0.1;
  std::vector<Candidate> candidates;
  double best = -std::numeric_limits<double>::infinity();
  for (const FormulaQuery::Reading& reading : query.readings)
    AddCandidates(query, reading, errors, best, candidates);
  KeepLikeliest(candidates);
  if (candidates.empty()) return {};
  // The odds of those that are not tried, before the fragments.
  double others =
      kOtherPrior *
      (query.isotopes.ratios[1] > kHalogenRatio ? kHalogenShare : 1);
  for (size_t i = kMaxScored; i < candidates.size(); ++i)
    others += std::exp(candidates[i].score);
  candidates.resize(std::min(candidates.size(), kMaxScored));

  const std::vector<WeightedFragment> fragments =
      FragmentsToScore(query, errors.fragments);
  for (size_t i = 0; !fragments.empty() && i < candidates.size(); ++i)
    ScoreFragments(fragments, candidates[i]);
  KeepLikeliest(candidates);

  best = candidates[0].score;
  double total =
      others * std::exp(kOtherExplains * candidates[0].of_fragments - best);
  std::vector<RankedFormula> ranked;
  for (const Candidate& candidate : candidates) {
    const double odds = std::exp(candidate.score - best);
    total += odds;
    if (ranked.size() < count)
      ranked.push_back({candidate.molecule, candidate.adduct->name, odds,
                        candidate.error_ppm});
  }
  for (RankedFormula& formula : ranked) formula.confidence /= total;
  return ranked;
}

}  // namespace unmix
