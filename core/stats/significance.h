// Two-sided tests of whether groups differ. They give what R's functions do by
// default, and NaN where the values cannot decide: too few, or all equal.

#ifndef UNMIX_CORE_STATS_SIGNIFICANCE_H_
#define UNMIX_CORE_STATS_SIGNIFICANCE_H_

#include <span>
#include <vector>

namespace unmix {

struct Observation {
  double value = 0;
  // Of a value that is not known exactly. It adds to the scatter in the tests
  // of means, and the rank tests ignore it.
  double variance = 0;
};

using Observations = std::vector<Observation>;

// Each returns a p-value. These take independent groups.
double WelchTest(const Observations& a, const Observations& b);
double MannWhitneyTest(const Observations& a, const Observations& b);
double OneWayAnova(std::span<const Observations> groups);
double KruskalWallisTest(std::span<const Observations> groups);

// These take groups of one size, which have the same subject at each index. Of
// two groups, the ANOVA is the paired t-test.
double SignedRankTest(const Observations& a, const Observations& b);
double RepeatedMeasuresAnova(std::span<const Observations> groups);
double FriedmanTest(std::span<const Observations> groups);

// The q-values of Benjamini and Hochberg. A NaN stays one, and is no test.
std::vector<double> AdjustForFalseDiscoveries(std::span<const double> p_values);

double MeanValueOf(const Observations& group);

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_SIGNIFICANCE_H_
