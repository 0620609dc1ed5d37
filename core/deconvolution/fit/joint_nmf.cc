#include "core/deconvolution/fit/joint_nmf.h"

#include <cmath>
#include <iterator>
#include <utility>

#include "core/base/status_macros.h"
#include "core/stats/quantile.h"

namespace unmix {

JointNmf::JointNmf(const std::vector<Block>& blocks,
                   std::vector<ElutionProfile> profiles, double fwhm_seconds)
    : profiles_(std::move(profiles)) {
  solvers_.reserve(blocks.size());
  for (const Block& block : blocks)
    solvers_.emplace_back(block, profiles_, fwhm_seconds);
}

absl::Status JointNmf::Refine(int passes, const Context& context) {
  for (int pass = 0; pass <= passes; ++pass) {
    for (int k = 0; pass > 0 && k < std::ssize(profiles_); ++k)
      RefineProfile(k);
    for (BlockSolver& solver : solvers_)
      UNMIX_RETURN_IF_ERROR(solver.FitHeights(context));
  }
  return absl::OkStatus();
}

void JointNmf::RefineProfile(int component) {
  // Few will do, since the next pass goes on from here with better heights.
  constexpr int kSteps = 3;
  bool refitted = false;
  for (BlockSolver& solver : solvers_)
    refitted = solver.TakeRefitted(component) || refitted;
  if (!refitted) return;
  std::vector<ProfileSample> samples;
  for (const BlockSolver& solver : solvers_)
    solver.AddSamples(component, samples);
  if (samples.empty()) return;
  profiles_[component].Fit(samples, kSteps);
  for (BlockSolver& solver : solvers_) solver.Resample(component);
}

ElutionProfile JointNmf::Purified(int component, int other) const {
  // Ratios are of the other's height in a channel to this one's. Channels that
  // are mostly the other's say nothing of this one.
  constexpr int kMaxRatio = 2;
  // Of the rest, the very purest are so by chance; this is a little under the
  // median.
  constexpr double kPureQuantile = 0.4;
  // A smaller admixture is within the error of a profile.
  constexpr double kLeastRatio = 0.03;
  // The mixture is fitted at eight moments in each width, to within a share of
  // its level and one of its top. That is close enough to outweigh the prior,
  // and steps enough to settle.
  constexpr int kSamples = 64;
  constexpr double kRelativeSigma = 0.02;
  constexpr double kLeastSigma = 0.001;
  constexpr int kSteps = 10;
  std::vector<double> ratios;
  for (size_t i = 1; i < solvers_.size(); ++i)
    solvers_[i].AddRatios(component, other, ratios);
  ElutionProfile profile = profiles_[component];
  std::erase_if(ratios, [](double ratio) { return ratio > kMaxRatio; });
  const double ratio = Quantile(std::move(ratios), kPureQuantile);
  if (ratio < kLeastRatio) return profile;
  const double start = profile.start_seconds();
  const double end = profile.end_seconds();
  std::vector<ProfileSample> samples;
  for (int i = 0; i < kSamples; ++i) {
    const double seconds = std::lerp(start, end, (i + 0.5) / kSamples);
    const double value = profile(seconds) + ratio * profiles_[other](seconds);
    const double sigma = kRelativeSigma * value + kLeastSigma;
    samples.push_back({seconds, value, 1 / (sigma * sigma)});
  }
  profile.Fit(samples, kSteps);
  profile.Scale(1 / profile(profile.ApexSeconds(start, end)));
  return profile;
}

void JointNmf::Purify(int a, int b) {
  ElutionProfile first = Purified(a, b);
  Restart(b, Purified(b, a));
  Restart(a, std::move(first));
}

void JointNmf::Restart(int component, ElutionProfile profile) {
  profiles_[component] = std::move(profile);
  for (BlockSolver& solver : solvers_) solver.Resample(component);
}

int JointNmf::Add(ElutionProfile profile) {
  profiles_.push_back(std::move(profile));
  return static_cast<int>(profiles_.size()) - 1;
}

JointFit JointNmf::Finish() {
  JointFit fit;
  for (BlockSolver& solver : solvers_) fit.channels.push_back(solver.Finish());
  fit.profiles = std::move(profiles_);
  return fit;
}

}  // namespace unmix
