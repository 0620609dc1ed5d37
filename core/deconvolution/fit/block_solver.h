// The step of JointNmf that fits each channel to the elution profiles.

#ifndef UNMIX_CORE_DECONVOLUTION_FIT_BLOCK_SOLVER_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_BLOCK_SOLVER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/deconvolution/fit/blocks.h"
#include "core/deconvolution/fit/elution_profile.h"
#include "core/nmf/algebra/sparse_regression.h"

namespace unmix {

// A peak that several channels of a block show and no component has.
struct UnexplainedPeak {
  double seconds = 0;
  // The chi-square that it would explain, beyond its costs.
  double gain = 0;
  // The component that has been standing in for it, or -1.
  int stand_in = -1;
};

// The heights of one block, for given profiles. Works only on what changed.
class BlockSolver {
 public:
  // Both must outlive the solver. Channels may gain candidates, and `profiles`
  // may grow. `fwhm_seconds` is the usual width of a peak.
  BlockSolver(const Block& block, const std::vector<ElutionProfile>& profiles,
              double fwhm_seconds);

  // Fits the channels that are not faint. Fails only if cancelled.
  absl::Status FitHeights(const Context& context);

  // Whether a channel of the component was fitted since the last call.
  bool TakeRefitted(int component);

  // Appends the HALS update of one profile, scan by scan, with its precision.
  // Only channels that are surely the component's count.
  void AddSamples(int component, std::vector<ProfileSample>& samples) const;

  // Appends, for each channel that is surely the component's, the height that
  // `other` has in it over its own.
  void AddRatios(int component, int other, std::vector<double>& ratios) const;

  // To be called when a profile has changed.
  void Resample(int component);

  // Strongest first, and at least a peak's width apart.
  std::vector<UnexplainedPeak> FindUnexplainedPeaks();

  // Fits the faint channels, and gives up the result.
  std::vector<ChannelFit> Finish();

 private:
  struct Use {
    int channel;
    double height;
    bool sure;
    uint8_t phases;
  };

  // A profile at the block's scans from `first`.
  struct Shape {
    bool sampled = false;
    int first = 0;
    std::vector<double> values;
    std::vector<Use> uses;
    // Counts the changes that call for a new fit.
    int version = 0;
    bool refitted = false;

    int end() const { return first + static_cast<int>(values.size()); }
    double At(int scan) const {
      return scan >= first && scan < end() ? values[scan - first] : 0;
    }
  };

  struct State {
    ChannelFit fit;
    std::vector<double> targets;
    std::vector<double> weights;
    // The sum over its candidates, and one for each, when it was last fitted.
    int version = -1;
    std::vector<int> used;
    // The chi-square beyond what noise gives.
    double misfit = 0;
    // By how much its weights are lowered, because the model does not fit it.
    double dispersion = 1;
  };

  Shape& ShapeOf(int component);
  void Sample(int component, Shape& shape) const;
  void Reweigh(const Channel& channel, State& state) const;
  std::vector<double>& NewColumn();
  void SetColumns(const Channel& channel);
  void AddBackgroundColumns(const Channel& channel);
  double CostOf(const Channel& channel, int column, double height,
                double variance) const;
  void Solve(int j);
  void FitChannel(int j);
  // The component that gives channel j most at `seconds`, or -1.
  int StrongestAt(int j, double seconds) const;

  const Block& block_;
  const std::vector<ElutionProfile>& profiles_;
  double fwhm_seconds_;
  std::vector<Shape> shapes_;
  std::vector<State> states_;

  SparseRegression regression_;
  // Of the channel at hand: its candidates, then its background.
  std::vector<BandColumn> columns_;
  std::vector<std::vector<double>> own_columns_;
  size_t own_columns_used_ = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_BLOCK_SOLVER_H_
