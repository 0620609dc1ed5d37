#include "core/deconvolution/fit/joint_step.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "core/deconvolution/fit/spline.h"

namespace unmix {
namespace {

// By component, then by coefficient or by scan.
using ByComponent = std::vector<std::vector<double>>;

// A channel's fit, in units of each scan's standard deviation.
class WeightedChannel {
 public:
  WeightedChannel(const Channel& channel, const ChannelView& view,
                  const ChannelFit& fit)
      : first_scan_(channel.first_scan), scratch_(view.targets.size()) {
    for (const double weight : view.weights)
      residuals_.push_back(std::sqrt(weight));
    for (size_t i = 0; i < view.columns.size(); ++i) {
      const int component = channel.candidates[i].component;
      if (const auto loading =
              std::ranges::find(fit.loadings, component, &Loading::component);
          loading != fit.loadings.end() && 2 * loading->probability >= 1)
        AddPart(component, view.columns[i], loading->height);
    }
    AddPart(-1, {0, view.background}, 1);
    for (size_t t = 0; t < residuals_.size(); ++t)
      residuals_[t] *= view.targets[t];
    Project(residuals_);
  }

  // Adds, by scan of the block, the gradient of each profile's logarithm and
  // its precision for fixed heights.
  void AddPulls(ByComponent& pulls, ByComponent& precisions) const {
    Spread(residuals_, pulls);
    AddPullsOfPrior(pulls);
    for (const Part& part : parts_) {
      for (size_t i = 0; part.component >= 0 && i < part.values.size(); ++i)
        precisions[part.component][first_scan_ + part.first + i] +=
            part.values[i] * part.values[i];
    }
  }

  // Adds the change of that gradient if the logarithms change by `changes`.
  void AddResponse(const ByComponent& changes, ByComponent& responses) {
    std::ranges::fill(scratch_, 0);
    for (const Part& part : parts_) {
      if (part.component < 0) continue;
      const double* change = &changes[part.component][first_scan_ + part.first];
      for (size_t i = 0; i < part.values.size(); ++i)
        scratch_[part.first + i] += part.values[i] * change[i];
    }
    Project(scratch_);
    Spread(scratch_, responses);
  }

 private:
  // What a component, or with -1 the background, gives the scans from `first`.
  struct Part {
    double Dot(const std::vector<double>& x) const {
      return std::transform_reduce(values.begin(), values.end(),
                                   x.begin() + first, 0.0);
    }

    int end() const { return first + static_cast<int>(values.size()); }

    int component = 0;
    int first = 0;
    std::vector<double> values;
    // Its row of the Cholesky factor of the parts' products.
    std::vector<double> factor;
  };

  // While `residuals_` still holds the roots of the weights.
  void AddPart(int component, const BandColumn& column, double height) {
    // Standard deviations. Where it is less, its feet only take time.
    constexpr double kLeastValue = 0.02;
    // Of its squared norm. With less outside the other parts, it adds nothing.
    constexpr double kMinOwnShare = 1e-8;
    const auto value_at = [&](int t) {
      return height * column.values[t - column.first] * residuals_[t];
    };
    int first = column.first;
    int end = column.end();
    while (first < end && value_at(first) < kLeastValue) ++first;
    while (first < end && value_at(end - 1) < kLeastValue) --end;
    if (first == end) return;
    Part part = {component, first, {}, {}};
    std::ranges::fill(scratch_, 0);
    for (int t = first; t < end; ++t)
      scratch_[t] = part.values.emplace_back(value_at(t));
    const double norm = part.Dot(scratch_);
    SolveForward(scratch_, part.factor);
    const double own =
        norm - std::transform_reduce(part.factor.begin(), part.factor.end(),
                                     part.factor.begin(), 0.0);
    if (!(own > kMinOwnShare * norm)) return;
    part.factor.push_back(std::sqrt(own));
    parts_.push_back(std::move(part));
  }

  void SolveForward(const std::vector<double>& x,
                    std::vector<double>& solved) const {
    solved.clear();
    for (const Part& part : parts_)
      solved.push_back(
          (part.Dot(x) - std::transform_reduce(solved.begin(), solved.end(),
                                               part.factor.begin(), 0.0)) /
          part.factor.back());
  }

  void SolveBackward(std::vector<double>& x) const {
    for (size_t k = parts_.size(); k-- > 0;) {
      x[k] /= parts_[k].factor[k];
      for (size_t i = 0; i < k; ++i) x[i] -= x[k] * parts_[k].factor[i];
    }
  }

  // Takes out of `x` what other heights could give.
  void Project(std::vector<double>& x) {
    SolveForward(x, heights_);
    SolveBackward(heights_);
    for (size_t k = 0; k < parts_.size(); ++k) {
      const Part& part = parts_[k];
      const double height = heights_[k];
      for (size_t i = 0; i < part.values.size(); ++i)
        x[part.first + i] -= height * part.values[i];
    }
  }

  // The data alone cannot tell a profile from one that has given a part of
  // itself to a neighbour, which then has a height in all its channels. But
  // heights are spread evenly over their logarithms, and integrating them out
  // costs a chi-square of the log-determinant of the parts' products. That is
  // least where channels have few parts. This adds its gradient.
  void AddPullsOfPrior(ByComponent& pulls) const {
    // The gradient of a log-determinant has each product twice.
    constexpr double kPriorWeight = 2;
    const size_t count = parts_.size();
    std::vector<std::vector<double>> inverse(count, std::vector<double>(count));
    std::vector<double> sure(count);
    for (size_t k = 0; k < count; ++k) {
      std::vector<double>& column = inverse[k];
      column[k] = 1;
      for (size_t i = k; i < count; ++i)
        column[i] =
            (column[i] - std::inner_product(&column[k], &column[i],
                                            &parts_[i].factor[k], 0.0)) /
            parts_[i].factor[i];
      SolveBackward(column);
      // The prior is flat within the error of a height, which is 1 here.
      sure[k] = 1 / (1 + std::sqrt(column[k]));
    }
    std::vector<double> common(count);
    for (size_t k = 0; k < count; ++k)
      common[k] =
          std::inner_product(sure.begin(), sure.end(), inverse[k].begin(), 0.0);
    for (size_t k = 0; k < count; ++k) {
      const Part& own = parts_[k];
      if (own.component < 0) continue;
      for (size_t l = 0; l < count; ++l) {
        const Part& other = parts_[l];
        const double weight =
            kPriorWeight * (common[l] - sure[k] * inverse[k][l]);
        for (int t = std::max(own.first, other.first);
             t < std::min(own.end(), other.end()); ++t)
          pulls[own.component][first_scan_ + t] +=
              weight * own.values[t - own.first] *
              other.values[t - other.first];
      }
    }
  }

  void Spread(const std::vector<double>& x, ByComponent& sums) const {
    for (const Part& part : parts_) {
      if (part.component < 0) continue;
      double* sum = &sums[part.component][first_scan_ + part.first];
      for (size_t i = 0; i < part.values.size(); ++i)
        sum[i] += part.values[i] * x[part.first + i];
    }
  }

  int first_scan_;
  std::vector<Part> parts_;
  std::vector<double> residuals_;
  std::vector<double> scratch_;
  std::vector<double> heights_;
};

double DotOfAll(const ByComponent& a, const ByComponent& b) {
  double sum = 0;
  for (size_t k = 0; k < a.size(); ++k)
    sum += std::inner_product(a[k].begin(), a[k].end(), b[k].begin(), 0.0);
  return sum;
}

// Sets y to a * x + b * y.
void Combine(double a, const ByComponent& x, double b, ByComponent& y) {
  for (size_t k = 0; k < x.size(); ++k) {
    for (size_t i = 0; i < x[k].size(); ++i)
      y[k][i] = a * x[k][i] + b * y[k][i];
  }
}

// The normal equations of the step. Their matrix is never formed.
class JointEquations {
 public:
  JointEquations(const Block& block, BlockSolver& solver,
                 const std::vector<ElutionProfile>& profiles)
      : zeros_(profiles.size(), std::vector<double>(block.seconds.size())) {
    // It holds a coefficient to within about 0.3, over which a step is linear.
    constexpr double kRidge = 10;
    // Of the precision for fixed heights. The step goes at most as far as the
    // inverse of this many passes would, since a channel's components will
    // change on the way.
    constexpr double kDamping = 0.003;
    // Of a profile's highest precision, added to the weights of its prior. The
    // data hardly mind if a tall profile takes in a lesser neighbour as a
    // shoulder, so only a prior that grows with them keeps it from that.
    constexpr double kRoughnessShare = 0.001;
    constexpr double kConvexityShare = 0.1;
    ByComponent pulls = zeros_;
    ByComponent precisions = zeros_;
    for (size_t j = 0; j < block.channels.size(); ++j) {
      if (solver.FitOf(j).loadings.empty()) continue;
      channels_
          .emplace_back(block.channels[j], solver.ViewOf(j), solver.FitOf(j))
          .AddPulls(pulls, precisions);
    }
    for (size_t k = 0; k < profiles.size(); ++k) {
      const std::vector<double>& coefficients = profiles[k].coefficients();
      const double top = std::ranges::max(precisions[k]);
      SplineEquations& own = own_.emplace_back(coefficients.size(), kRidge);
      ForEachPriorTerm(coefficients, [&](const SplineBasis& basis, double slope,
                                         double residual, double weight) {
        const bool is_roughness = basis.values[0] < 0;
        own.Add(basis, slope, residual,
                weight == 0 ? 0
                            : weight + top * (is_roughness ? kRoughnessShare
                                                           : kConvexityShare));
      });
      SplineEquations& alone = alone_.emplace_back(own);
      bases_.emplace_back();
      for (size_t t = 0; t < block.seconds.size(); ++t) {
        const std::optional<SplineBasis> basis =
            profiles[k].BasisAt(block.seconds[t]);
        if (!basis || precisions[k][t] == 0) continue;
        bases_[k].emplace_back(t, *basis);
        alone.Add(*basis, 1, pulls[k][t] / precisions[k][t], precisions[k][t]);
        own.Add(*basis, 1, 0, kDamping * precisions[k][t]);
      }
      // The ridge makes it positive definite.
      alone.Factorize();
      gradient_.push_back(alone.gradient());
    }
  }

  // By conjugate gradients, each of which costs a small part of a pass.
  ByComponent Solve() {
    // Enough to go as far as the damping allows.
    constexpr int kMaxIterations = 25;
    // A chi-square, to which this much is nothing.
    constexpr double kMinGain = 0.05;
    ByComponent residual = gradient_;
    ByComponent direction = StepsAlone(residual);
    ByComponent step = gradient_;
    Combine(0, gradient_, 0, step);
    double size = DotOfAll(residual, direction);
    for (int i = 0; i < kMaxIterations && size > kMinGain; ++i) {
      const ByComponent response = Times(direction);
      const double length = size / DotOfAll(direction, response);
      if (!(length > 0)) break;
      Combine(length, direction, 1, step);
      Combine(-length, response, 1, residual);
      const ByComponent next = StepsAlone(residual);
      const double before = std::exchange(size, DotOfAll(residual, next));
      Combine(1, next, size / before, direction);
    }
    return step;
  }

 private:
  // What each profile would do by itself, with the heights fixed.
  ByComponent StepsAlone(ByComponent pulls) const {
    for (size_t k = 0; k < pulls.size(); ++k)
      pulls[k] = alone_[k].Solve(std::move(pulls[k]));
    return pulls;
  }

  ByComponent Times(const ByComponent& x) {
    ByComponent changes = zeros_;
    ByComponent responses = zeros_;
    for (size_t k = 0; k < x.size(); ++k) {
      for (const auto& [t, basis] : bases_[k]) changes[k][t] = basis.Dot(x[k]);
    }
    for (WeightedChannel& channel : channels_)
      channel.AddResponse(changes, responses);
    ByComponent product;
    for (size_t k = 0; k < x.size(); ++k) {
      product.push_back(own_[k].Times(x[k]));
      for (const auto& [t, basis] : bases_[k]) {
        for (int i = 0; i < 4; ++i)
          product[k][basis.first + i] += basis.values[i] * responses[k][t];
      }
    }
    return product;
  }

  // By component, then by scan.
  ByComponent zeros_;
  std::vector<WeightedChannel> channels_;
  // The rest is by component. Its basis at each scan that says something of it.
  std::vector<std::vector<std::pair<size_t, SplineBasis>>> bases_;
  // The prior and the damping.
  std::vector<SplineEquations> own_;
  // The prior and the data, for fixed heights.
  std::vector<SplineEquations> alone_;
  ByComponent gradient_;
};

}  // namespace

std::vector<ElutionProfile> StepJointly(const Block& block, BlockSolver& solver,
                                        std::vector<ElutionProfile> profiles) {
  // Of a coefficient. The model is linear only so far.
  constexpr double kMaxChange = 1;
  ByComponent steps = JointEquations(block, solver, profiles).Solve();
  for (size_t k = 0; k < profiles.size(); ++k) {
    for (double& change : steps[k])
      change = std::clamp(change, -kMaxChange, kMaxChange);
    profiles[k].Move(steps[k]);
    profiles[k].Scale(1 / profiles[k].RoughTop());
  }
  return profiles;
}

}  // namespace unmix
