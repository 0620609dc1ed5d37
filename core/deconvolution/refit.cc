#include "core/deconvolution/refit.h"

#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>

#include "core/base/status_macros.h"
#include "core/deconvolution/fit/joint_nmf.h"
#include "core/nmf/nmf.h"

namespace unmix {
namespace {

// By component, its column in the window's factors. The background has the
// last.
using Columns = std::map<int, arma::uword>;

// At every scan of the block.
arma::vec IntensitiesOf(const Block& block, const Channel& channel) {
  arma::vec intensities(block.seconds.size());
  std::ranges::copy(channel.intensities,
                    intensities.begin() + channel.first_scan);
  return NonNegative(intensities);
}

void AddChannel(const arma::vec& intensities, const ChannelFit& fit,
                const Columns& columns, NmfInput& input) {
  arma::rowvec heights(columns.size() + 1);
  for (const Loading& loading : fit.loadings) {
    if (columns.contains(loading.component))
      heights[columns.at(loading.component)] = loading.height;
  }
  heights.back() = intensities.min();
  input.x.insert_cols(input.x.n_cols, intensities);
  input.given.spectra.insert_rows(input.given.spectra.n_rows,
                                  NonNegative(heights));
}

absl::Status RefitWindow(const std::vector<Block>& blocks, size_t index,
                         NmfOptions options, const Context& context,
                         JointFit& fit) {
  // The shortest moving average, since a window has few scans across a peak.
  constexpr int kSmoothingRows = 3;
  const Block& window = blocks[index];
  Columns columns;
  // A general solver has no model of what hides under the floor.
  std::vector<size_t> clear;
  for (size_t j = 0; j < window.channels.size(); ++j) {
    const Channel& channel = window.channels[j];
    if (channel.faint()) continue;
    clear.push_back(j);
    for (const Candidate& candidate : channel.candidates)
      columns.emplace(candidate.component, columns.size());
  }
  if (columns.empty() || blocks[0].seconds.size() < 2) return absl::OkStatus();

  const arma::vec seconds(window.seconds);
  NmfInput input;
  arma::mat profiles = arma::ones(seconds.size(), columns.size() + 1);
  for (const auto& [component, column] : columns) {
    for (arma::uword t = 0; t < seconds.size(); ++t)
      profiles(t, column) = fit.profiles[component](seconds[t]);
  }
  input.given.amounts = profiles;
  for (const size_t j : clear) {
    AddChannel(IntensitiesOf(window, window.channels[j]),
               fit.channels[index][j], columns, input);
  }
  for (size_t j = 0; j < blocks[0].channels.size(); ++j) {
    const auto in_window = [&](const Loading& loading) {
      return columns.contains(loading.component);
    };
    if (std::ranges::none_of(fit.channels[0][j].loadings, in_window)) continue;
    arma::vec resampled;
    arma::interp1(arma::vec(blocks[0].seconds),
                  IntensitiesOf(blocks[0], blocks[0].channels[j]), seconds,
                  resampled, "linear", 0.0);
    AddChannel(resampled, fit.channels[0][j], columns, input);
  }
  if (WithSolverDefaults(options).weighting != Weighting::kNone) {
    options.additive_noise = window.noise.additive;
    options.multiplicative_noise = window.noise.relative;
    options.weight_smoothing_rows = kSmoothingRows;
  }
  InnerContext inner(context);
  UNMIX_ASSIGN_OR_RETURN(const NmfResult result,
                         FitNmf(std::move(input), options, inner));

  // Heights are relative to the profiles that the compounds keep.
  const Factors& factors = result.solution.factors;
  const arma::rowvec scales =
      arma::sum(factors.amounts % profiles) / arma::sum(arma::square(profiles));
  for (size_t j = 0; j < clear.size(); ++j) {
    const Channel& source = window.channels[clear[j]];
    const arma::vec fitted = factors.amounts * factors.spectra.row(j).t();
    ChannelFit& channel = fit.channels[index][clear[j]];
    channel = {{},
               {fitted.begin() + source.first_scan,
                fitted.begin() + source.end_scan()}};
    for (const Candidate& candidate : source.candidates) {
      const arma::uword column = columns.at(candidate.component);
      const double height = scales[column] * factors.spectra(j, column);
      if (height >= window.noise.floor)
        channel.loadings.push_back({candidate.component, height});
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status RefitWindows(const std::vector<Block>& blocks, Solver solver,
                          uint64_t seed, const Context& context,
                          JointFit& fit) {
  // Looser than for a matrix by itself: the start is good, and there is a fit
  // for each window of each segment.
  constexpr int kIterations = 200;
  constexpr double kTolerance = 1e-4;
  NmfOptions options;
  options.solver = solver;
  options.max_iterations = kIterations;
  options.tolerance = kTolerance;
  options.seed = seed;
  for (size_t i = 1; i < blocks.size(); ++i)
    UNMIX_RETURN_IF_ERROR(RefitWindow(blocks, i, options, context, fit));
  return absl::OkStatus();
}

}  // namespace unmix
