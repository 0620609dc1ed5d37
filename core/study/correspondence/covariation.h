// Tells apart two compounds that elute as one, by their amounts in several
// runs.

#ifndef UNMIX_CORE_STUDY_CORRESPONDENCE_COVARIATION_H_
#define UNMIX_CORE_STUDY_CORRESPONDENCE_COVARIATION_H_

#include <optional>
#include <vector>

namespace unmix {

struct WeightedValue {
  double value = 0;
  // The inverse variance.
  double weight = 0;
};

// Whether two series of positive amounts, one for each run, are too unlike for
// one compound's. Its ions need not keep one ratio, but they do rise and fall
// together. False for fewer than four runs.
bool AreIndependent(const std::vector<double>& a, const std::vector<double>& b);

// `signals` are a component's, by run and then by channel. If they are the sum
// of two spectra with independent amounts, each with channels of its own, gives
// the first one's share of each channel in an average run.
std::optional<std::vector<double>> SplitCoeluting(
    std::vector<std::vector<WeightedValue>> signals);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_CORRESPONDENCE_COVARIATION_H_
