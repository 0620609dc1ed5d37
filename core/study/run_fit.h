// One half of the factorization of a study: the amounts and profiles of one
// run, for given heights. This is also the gap filling: a compound that the run
// did not detect is fitted where the other runs have it, and is kept if MS1
// bears it out.

#ifndef UNMIX_CORE_STUDY_RUN_FIT_H_
#define UNMIX_CORE_STUDY_RUN_FIT_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/deconvolution/fit/likelihood.h"
#include "core/nmf/algebra/sparse_regression.h"
#include "core/study/correspondence/covariation.h"
#include "core/study/shared_factors.h"

namespace unmix {

// What is known beforehand of a component in a run.
struct ExpectedPeak {
  double seconds = 0;
  // How far its apex may lie from there, as a standard deviation. Zero if the
  // run did not record that time.
  double sigma_seconds = 0;
  // Above zero if the run by itself shows the component.
  double amount = 0;
};

class RunFit {
 public:
  // A component as this run has it.
  struct Curve {
    // Its apex has a height near 1.
    ElutionProfile profile;
    // Zero unless the run shows it.
    double amount = 0;
    // Where its shape's apex was moved to.
    double seconds = 0;
  };

  // A channel as a weighted regression. It has a column for each candidate,
  // whose height is the coefficient.
  struct Regression {
    std::span<const BandColumn> columns;
    std::span<const double> targets;
    std::span<const double> weights;
  };

  // `blocks` have the channels of `shared`, or none if the run lacks the block;
  // their candidates are not read. Both must outlive the fit.
  RunFit(const SharedFactors& shared, const std::vector<Block>& blocks,
         std::vector<ExpectedPeak> expected_peaks);

  // Fails only if cancelled.
  absl::Status Solve(const Context& context);

  const std::vector<Curve>& curves() const { return curves_; }

  // Valid until the next call. Empty if the run has no scan of the channel.
  Regression RegressionOf(size_t block, size_t channel);

  // What this run alone makes of the component's amount times its height in a
  // channel. It has no weight if the height is 0.
  WeightedValue SignalIn(size_t block, size_t channel, int component) const;

  // By what factor the component is stronger in this one channel than its
  // amount says.
  double ExcessIn(size_t block, size_t channel, int component) const;

 private:
  struct Use {
    size_t channel;
    double height;
  };

  // A component's amount times its profile, at the scans of a block from
  // `first`.
  struct Band {
    int first = 0;
    std::vector<double> values;
    std::vector<Use> uses;

    int end() const { return first + static_cast<int>(values.size()); }
  };

  // One of each for every scan of a channel. The targets and the model are
  // without the background.
  struct Cells {
    std::vector<double> targets;
    std::vector<double> weights;
    std::vector<double> model;
  };

  // Calls visit(index in the channel, index in the band) for the scans that
  // both have.
  template <typename Visit>
  static void ForEachScan(const Channel& channel, const Band& band,
                          Visit visit);

  void Resample(int component);
  void Reweigh(size_t block, size_t channel);
  std::vector<ProfileSample> SamplesOf(int component) const;
  void FitCurve(int component);
  bool IsEvident(int component) const;

  const SharedFactors& shared_;
  const std::vector<Block>& blocks_;
  std::vector<ExpectedPeak> expected_peaks_;
  std::vector<Curve> curves_;
  // By component, the blocks in which it is a candidate.
  std::vector<std::vector<size_t>> blocks_of_;
  // By block, then by component or by channel.
  std::vector<std::vector<Band>> bands_;
  std::vector<std::vector<Cells>> cells_;
  std::vector<BandColumn> columns_;
  std::vector<double> background_;
  std::vector<Observation> observations_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_RUN_FIT_H_
