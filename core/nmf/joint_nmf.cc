#include "core/nmf/joint_nmf.h"

#include <algorithm>
#include <armadillo>
#include <utility>

#include "core/base/status_macros.h"
#include "core/nmf/nnls.h"

namespace unmix {
namespace {

constexpr int kRefinements = 3;
constexpr int kStepsPerRefinement = 3;
constexpr double kBackgroundCost = 8;
// For a height e times the plausible one.
constexpr double kExcessCost = 10;
// A constant, a rising and a falling ramp.
constexpr arma::uword kBackgroundShapes = 3;

double CostOf(const Candidate& candidate, double height) {
  if (height <= candidate.plausible_height) return candidate.cost;
  const double excess = std::log(height / candidate.plausible_height);
  return candidate.cost + kExcessCost * excess * excess;
}

// The working state of one block.
class BlockSolver {
 public:
  BlockSolver(const Block& block, const std::vector<ElutionProfile>& profiles)
      : block_(block),
        shapes_(block.seconds.size(), profiles.size() + kBackgroundShapes),
        fitted_(block.seconds.size(), block.channels.size()),
        targets_(arma::size(fitted_)),
        weights_(arma::size(fitted_)),
        loadings_(block.channels.size()),
        uses_(profiles.size()) {
    for (size_t k = 0; k < profiles.size(); ++k)
      shapes_.col(k) = Sample(profiles[k]);
    shapes_.col(profiles.size()).ones();
    shapes_.col(profiles.size() + 1) = arma::linspace(0, 1, shapes_.n_rows);
    shapes_.col(profiles.size() + 2) = arma::linspace(1, 0, shapes_.n_rows);
    for (size_t j = 0; j < block.channels.size(); ++j) {
      fitted_.col(j) = arma::vec(block.channels[j].intensities);
    }
  }

  absl::Status FitHeights(const Context& context) {
    for (auto& uses : uses_) uses.clear();
    for (size_t j = 0; j < block_.channels.size(); ++j) {
      UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
      Reweigh(j);
      FitChannel(j);
    }
    return absl::OkStatus();
  }

  // The HALS update of one profile, scan by scan, with its precision.
  void AddSamples(int component, std::vector<ProfileSample>& samples) const {
    if (uses_[component].empty()) return;
    arma::vec precision(shapes_.n_rows);
    arma::vec pull(shapes_.n_rows);
    for (const auto& [j, height] : uses_[component]) {
      precision += height * height * weights_.col(j);
      pull += height * weights_.col(j) % (targets_.col(j) - fitted_.col(j));
    }
    for (arma::uword t = 0; t < shapes_.n_rows; ++t) {
      if (precision[t] > 0) {
        samples.push_back({block_.seconds[t],
                           shapes_(t, component) + pull[t] / precision[t],
                           precision[t]});
      }
    }
  }

  void SetProfile(int component, const ElutionProfile& profile) {
    const arma::vec change = Sample(profile) - shapes_.col(component);
    shapes_.col(component) += change;
    for (const auto& [j, height] : uses_[component])
      fitted_.col(j) += height * change;
  }

  std::vector<ChannelFit> Result() const {
    std::vector<ChannelFit> fits;
    for (size_t j = 0; j < loadings_.size(); ++j) {
      fits.push_back(
          {loadings_[j], {fitted_.begin_col(j), fitted_.end_col(j)}});
    }
    return fits;
  }

 private:
  struct Use {
    size_t channel;
    double height;
  };

  arma::vec Sample(const ElutionProfile& profile) const {
    arma::vec values(block_.seconds);
    values.transform([&](double seconds) { return profile(seconds); });
    return values;
  }

  void Reweigh(size_t j) {
    const NoiseModel& noise = block_.noise;
    const std::vector<double>& recorded = block_.channels[j].intensities;
    for (arma::uword t = 0; t < fitted_.n_rows; ++t) {
      const double fitted = std::max(fitted_(t, j), 0.0);
      // Weights from the data alone would favour the points that noise lowered.
      double variance = noise.Variance((recorded[t] + fitted) / 2);
      targets_(t, j) = recorded[t];
      if (recorded[t] == 0) {
        // A zero says only that the signal lay somewhere under the floor.
        targets_(t, j) = std::min(fitted, noise.floor / 2);
        variance += noise.floor * noise.floor / 12;
      }
      weights_(t, j) = 1 / variance;
    }
  }

  void FitChannel(size_t j) {
    const std::vector<Candidate>& candidates = block_.channels[j].candidates;
    arma::uvec columns(candidates.size() + kBackgroundShapes);
    for (size_t i = 0; i < candidates.size(); ++i)
      columns[i] = candidates[i].component;
    columns.tail(kBackgroundShapes) =
        arma::regspace<arma::uvec>(uses_.size(), shapes_.n_cols - 1);

    const arma::mat shapes = shapes_.cols(columns);
    const arma::mat weighted = shapes.each_col() % weights_.col(j);
    const arma::vec heights = nnls_.SolveSparse(
        weighted.t() * shapes, weighted.t() * targets_.col(j),
        [&](arma::uword i, double height) {
          return i < candidates.size() ? CostOf(candidates[i], height)
                                       : kBackgroundCost;
        });
    fitted_.col(j) = shapes * heights;
    loadings_[j].clear();
    for (size_t i = 0; i < candidates.size(); ++i) {
      if (heights[i] <= 0) continue;
      loadings_[j].push_back({candidates[i].component, heights[i]});
      uses_[candidates[i].component].push_back({j, heights[i]});
    }
  }

  const Block& block_;
  NnlsSolver nnls_;
  // Scans x (components + background shapes).
  arma::mat shapes_;
  // Scans x channels.
  arma::mat fitted_;
  arma::mat targets_;
  arma::mat weights_;
  // The heights that are not zero, by channel and by component.
  std::vector<std::vector<Loading>> loadings_;
  std::vector<std::vector<Use>> uses_;
};

void RefineProfiles(std::vector<BlockSolver>& solvers,
                    std::vector<ElutionProfile>& profiles) {
  for (int k = 0; std::cmp_less(k, profiles.size()); ++k) {
    std::vector<ProfileSample> samples;
    for (const BlockSolver& solver : solvers) solver.AddSamples(k, samples);
    if (samples.empty()) continue;
    profiles[k].Fit(samples, kStepsPerRefinement);
    for (BlockSolver& solver : solvers) solver.SetProfile(k, profiles[k]);
  }
}

}  // namespace

absl::StatusOr<JointFit> FactorizeJointly(const std::vector<Block>& blocks,
                                          std::vector<ElutionProfile> profiles,
                                          const Context& context) {
  std::vector<BlockSolver> solvers;
  solvers.reserve(blocks.size());
  for (const Block& block : blocks) solvers.emplace_back(block, profiles);
  for (int pass = 0; pass <= kRefinements; ++pass) {
    if (pass > 0) RefineProfiles(solvers, profiles);
    for (BlockSolver& solver : solvers)
      UNMIX_RETURN_IF_ERROR(solver.FitHeights(context));
  }
  JointFit fit = {std::move(profiles), {}};
  for (const BlockSolver& solver : solvers)
    fit.channels.push_back(solver.Result());
  return fit;
}

}  // namespace unmix
