// The chance that a name is right, isomers included.
//
// Each candidate has odds against "none of these", which stands for all that
// the libraries lack. Its probability is its share of all the odds, so a close
// rival lowers it. docs/methods.md has the formula, and `./run bench names`
// fits its coefficients.

#ifndef UNMIX_CORE_ANNOTATION_PROBABILITY_H_
#define UNMIX_CORE_ANNOTATION_PROBABILITY_H_

#include <optional>
#include <span>

#include "core/annotation/match.h"

namespace unmix {

// By what factor a time or an index speaks for a compound against its isomers.
double OddsOfTime(double error_in_tolerances);

struct TimeTolerances {
  std::optional<double> seconds;
  double index = 0;
};

// `matches` are all that one compound has, however weak. Those by mass alone
// get a probability only if a time was compared.
void SetProbabilities(const TimeTolerances& tolerances,
                      std::span<Match> matches);

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_PROBABILITY_H_
