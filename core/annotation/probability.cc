#include "core/annotation/probability.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace unmix {
namespace {

double OddsOfFragments(const Match& match, std::span<const Match> all) {
  // Fitted to MassBank, with each laboratory left out in turn.
  constexpr double kIntercept = -1.37;
  constexpr double kOfScore = 6.27;
  constexpr double kOfPeaks = -0.70;
  constexpr double kOfScoreAndPeaks = 0.85;
  // A formula of which the libraries have several isomers has more that they
  // lack, and so has a light one.
  constexpr double kOfIsomers = -0.79;
  constexpr double kOfMass = 1.86;
  constexpr double kUsualMz = 300;
  // The fit has few heavier compounds, and lipids have many isomers again.
  constexpr double kHeaviestMz = 400;
  const auto isomers = std::ranges::count_if(all, [&](const Match& other) {
    return &other == &match || AreIsomers(*other.record, *match.record);
  });
  const double mz = std::min(*match.record->precursor_mz, kHeaviestMz);
  return std::exp(kIntercept + kOfScore * match.score +
                  (kOfPeaks + kOfScoreAndPeaks * match.score) *
                      std::log(match.similarity.matched_peaks) +
                  kOfIsomers * std::log(static_cast<double>(isomers)) +
                  kOfMass * std::log(mz / kUsualMz));
}

double OddsOfWholeSpectrum(const Match& match) {
  // Fitted in the same way, to MassBank's electron-impact records.
  constexpr double kIntercept = -24.0;
  constexpr double kOfSimilarity = 25.2;
  // Those have dozens of ions. Fewer, as in SIM, count in proportion.
  constexpr double kRichPeaks = 10;
  return std::exp(kIntercept + kOfSimilarity * match.similarity.score) *
         std::min(1.0, match.similarity.matched_peaks / kRichPeaks);
}

double OddsOf(const Match& match, std::span<const Match> all) {
  // Not fitted: a library's compound is taken to be one of four isomers that
  // the ion may be.
  constexpr double kOfMassAlone = 1.0 / 3;
  if (match.evidence == Evidence::kFragments)
    return OddsOfFragments(match, all);
  return match.evidence == Evidence::kWholeSpectrum
             ? OddsOfWholeSpectrum(match)
             : kOfMassAlone * match.score;
}

}  // namespace

double OddsOfTime(double error_in_tolerances) {
  // Not fitted, since no two laboratories have the same times. The tolerance is
  // taken for two standard deviations, and one isomer in five for eluting
  // within it.
  constexpr double kAtNoError = 8;
  return kAtNoError * std::exp(-2 * error_in_tolerances * error_in_tolerances);
}

void SetProbabilities(const TimeTolerances& tolerances,
                      std::span<Match> matches) {
  std::vector<double> odds;
  double total = 1;
  for (const Match& match : matches) {
    odds.push_back(OddsOf(match, matches));
    if (match.retention_index_error) {
      odds.back() *=
          OddsOfTime(*match.retention_index_error / tolerances.index);
    } else if (match.rt_error_seconds && tolerances.seconds > 0) {
      odds.back() *= OddsOfTime(*match.rt_error_seconds / *tolerances.seconds);
    }
    total += odds.back();
  }
  for (size_t i = 0; i < matches.size(); ++i) {
    Match& match = matches[i];
    if (match.by_spectrum() || match.rt_error_seconds)
      match.probability = match.record->certainty * odds[i] / total;
  }
}

}  // namespace unmix
