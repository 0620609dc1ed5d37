#include "core/study/run_fit.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "core/base/status_macros.h"
#include "core/deconvolution/fit/background.h"
#include "core/deconvolution/fit/likelihood.h"

namespace unmix {
namespace {

struct ShapeFit {
  double seconds = 0;
  double amount = 0;
  // The chi-square that it explains, less what its place costs.
  double gain = 0;
};

ShapeFit FitShapeAt(double seconds, const SharedShape& shape,
                    const ExpectedPeak& expected,
                    const std::vector<ProfileSample>& samples) {
  double cross = 0;
  double norm = 0;
  for (const ProfileSample& sample : samples) {
    const double level = shape.profile(sample.seconds - seconds);
    cross += sample.weight * level * sample.value;
    norm += sample.weight * level * level;
  }
  const double amount = norm > 0 ? std::max(0.0, cross / norm) : 0;
  const double sigmas = (seconds - expected.seconds) / expected.sigma_seconds;
  return {seconds, amount, amount * cross - sigmas * sigmas};
}

// Climbs from `seconds` to the best place for the shape.
ShapeFit FitShape(double seconds, const SharedShape& shape,
                  const ExpectedPeak& expected,
                  const std::vector<ProfileSample>& samples) {
  // From the expected time. Farther off it would be a neighbour that it
  // follows.
  constexpr double kMaxSigmas = 3;
  // Fine enough for a parabola through three steps to find the top.
  constexpr int kStepsPerWidth = 10;
  const double step =
      std::min(shape.fwhm_seconds / kStepsPerWidth, expected.sigma_seconds);
  const auto at = [&](double moment) {
    return FitShapeAt(moment, shape, expected, samples);
  };
  ShapeFit before = at(seconds - step);
  ShapeFit best = at(seconds);
  ShapeFit after = at(seconds + step);
  if (before.gain > after.gain) std::swap(before, after);
  while (after.gain > best.gain) {
    if (std::abs(after.seconds - expected.seconds) >
        kMaxSigmas * expected.sigma_seconds)
      return best;
    before = std::exchange(best, after);
    after = at(2 * best.seconds - before.seconds);
  }
  const double bend = 2 * best.gain - before.gain - after.gain;
  return bend > 0
             ? at(best.seconds + (after.seconds - best.seconds) *
                                     (after.gain - before.gain) / (2 * bend))
             : best;
}

// Lets a profile depart from its shape as far as the samples demand.
void Reshape(std::vector<ProfileSample> samples, double amount,
             ElutionProfile& profile) {
  // The shared shape holds the profile once between each two knots, to within a
  // share of its level and one of its top. A strong peak outweighs that, and
  // noise or a neighbour's flank does not.
  constexpr int kAnchors = 24;
  constexpr double kRelativeSigma = 0.15;
  constexpr double kLeastSigma = 0.005;
  // The start is near, and this is done for each compound in each run.
  constexpr int kSteps = 3;
  for (ProfileSample& sample : samples) {
    sample.value /= amount;
    sample.weight *= amount * amount;
  }
  for (int i = 0; i < kAnchors; ++i) {
    const double seconds = std::lerp(
        profile.start_seconds(), profile.end_seconds(), (i + 0.5) / kAnchors);
    const double level = profile(seconds);
    const double sigma = kRelativeSigma * level + kLeastSigma;
    samples.push_back({seconds, level, 1 / (sigma * sigma)});
  }
  profile.Fit(samples, kSteps);
}

}  // namespace

RunFit::RunFit(const SharedFactors& shared, const std::vector<Block>& blocks,
               std::vector<ExpectedPeak> expected_peaks)
    : shared_(shared),
      blocks_(blocks),
      expected_peaks_(std::move(expected_peaks)),
      blocks_of_(expected_peaks_.size()),
      bands_(blocks.size()),
      cells_(blocks.size()) {
  for (size_t b = 0; b < blocks.size(); ++b) {
    bands_[b].resize(expected_peaks_.size());
    for (size_t j = 0; j < blocks[b].channels.size(); ++j) {
      const std::vector<double> zeros(blocks[b].channels[j].intensities.size());
      cells_[b].push_back({zeros, zeros, zeros});
      const SharedChannel& channel = shared.channels[b][j];
      for (size_t i = 0; i < channel.candidates.size(); ++i) {
        const int k = channel.candidates[i].component;
        if (blocks_of_[k].empty() || blocks_of_[k].back() != b)
          blocks_of_[k].push_back(b);
        if (channel.heights[i] > 0)
          bands_[b][k].uses.push_back({j, channel.heights[i]});
      }
    }
  }
  for (int k = 0; k < std::ssize(expected_peaks_); ++k) {
    const ExpectedPeak& expected = expected_peaks_[k];
    const ElutionProfile& profile =
        curves_
            .emplace_back(
                Curve{shared.shapes[k].profile.Shifted(expected.seconds),
                      expected.amount, expected.seconds})
            .profile;
    if (expected.sigma_seconds == 0) blocks_of_[k].clear();
    for (const size_t b : blocks_of_[k]) {
      const std::vector<double>& seconds = blocks[b].seconds;
      const auto first =
          std::ranges::lower_bound(seconds, profile.start_seconds());
      bands_[b][k].first = static_cast<int>(first - seconds.begin());
      bands_[b][k].values.resize(
          std::ranges::lower_bound(seconds, profile.end_seconds()) - first);
    }
    Resample(k);
  }
}

template <typename Visit>
void RunFit::ForEachScan(const Channel& channel, const Band& band,
                         Visit visit) {
  for (int t = std::max(band.first, channel.first_scan),
           end = std::min(band.end(), channel.end_scan());
       t < end; ++t)
    visit(t - channel.first_scan, t - band.first);
}

absl::Status RunFit::Solve(const Context& context) {
  // For overlapping components and the weights to settle. It is a compromise
  // with time, since every pass over the study fits every run anew.
  constexpr int kSweeps = 3;
  for (int sweep = 0;; ++sweep) {
    for (size_t b = 0; b < cells_.size(); ++b) {
      UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
      for (size_t j = 0; j < cells_[b].size(); ++j) Reweigh(b, j);
    }
    if (sweep == kSweeps) return absl::OkStatus();
    for (int k = 0; k < std::ssize(curves_); ++k) FitCurve(k);
  }
}

void RunFit::Resample(int component) {
  const Curve& curve = curves_[component];
  std::vector<double> changes;
  for (const size_t b : blocks_of_[component]) {
    Band& band = bands_[b][component];
    changes.clear();
    for (int t = band.first; t < band.end(); ++t) {
      const double value =
          curve.amount > 0 ? curve.amount * curve.profile(blocks_[b].seconds[t])
                           : 0;
      changes.push_back(value -
                        std::exchange(band.values[t - band.first], value));
    }
    for (const Use& use : band.uses) {
      std::vector<double>& model = cells_[b][use.channel].model;
      ForEachScan(blocks_[b].channels[use.channel], band,
                  [&](int i, int t) { model[i] += use.height * changes[t]; });
    }
  }
}

void RunFit::Reweigh(size_t block, size_t channel) {
  const Block& data = blocks_[block];
  Cells& cells = cells_[block][channel];
  // The background must not stand in for a broad peak that is known to be
  // there.
  double width = shared_.fwhm_seconds;
  for (const Candidate& candidate :
       shared_.channels[block][channel].candidates) {
    if (std::isinf(candidate.chance))
      width = std::max(width, shared_.shapes[candidate.component].fwhm_seconds);
  }
  EstimateBackground(data, data.channels[channel], cells.model, width,
                     background_);
  std::vector<double> expected = background_;
  for (size_t t = 0; t < expected.size(); ++t)
    expected[t] += std::max(cells.model[t], 0.0);
  Observe(data, {}, data.channels[channel], expected, shared_.fwhm_seconds,
          observations_);
  for (size_t t = 0; t < expected.size(); ++t) {
    const auto [target, weight, trust] = observations_[t];
    cells.targets[t] = target - background_[t];
    cells.weights[t] = weight * trust;
  }
}

// The HALS update of the component's amount times its profile, with its
// precision.
std::vector<ProfileSample> RunFit::SamplesOf(int component) const {
  std::vector<ProfileSample> samples;
  std::vector<double> precision;
  std::vector<double> pull;
  for (const size_t b : blocks_of_[component]) {
    const Band& band = bands_[b][component];
    precision.assign(band.values.size(), 0);
    pull.assign(band.values.size(), 0);
    for (const Use& use : band.uses) {
      const Cells& cells = cells_[b][use.channel];
      ForEachScan(blocks_[b].channels[use.channel], band, [&](int i, int t) {
        const double weight = use.height * cells.weights[i];
        precision[t] += weight * use.height;
        pull[t] += weight * (cells.targets[i] - cells.model[i]);
      });
    }
    for (size_t t = 0; t < precision.size(); ++t) {
      if (precision[t] > 0)
        samples.push_back({blocks_[b].seconds[band.first + t],
                           band.values[t] + pull[t] / precision[t],
                           precision[t]});
    }
  }
  return samples;
}

void RunFit::FitCurve(int component) {
  // A chi-square. With less, the noise hides any change of shape.
  constexpr double kMinGainToReshape = 500;
  // With less of what the run found by itself, that was mostly background.
  constexpr double kMinConfirmedShare = 0.25;
  std::vector<ProfileSample> samples = SamplesOf(component);
  const SharedShape& shape = shared_.shapes[component];
  const ExpectedPeak& expected = expected_peaks_[component];
  Curve& curve = curves_[component];
  if (samples.empty()) {
    curve.amount = 0;
  } else {
    const ShapeFit fit = FitShape(curve.seconds, shape, expected, samples);
    curve = {shape.profile.Shifted(fit.seconds), fit.amount, fit.seconds};
    if (expected.amount > 0 && fit.gain > kMinGainToReshape)
      Reshape(std::move(samples), curve.amount, curve.profile);
  }
  Resample(component);
  const bool is_confirmed = expected.amount > 0 &&
                            curve.amount > kMinConfirmedShare * expected.amount;
  if (is_confirmed || curve.amount == 0 || IsEvident(component)) return;
  curve.amount = 0;
  Resample(component);
}

// The test of gap filling. By MS1 alone: fragments are too often a neighbour's.
bool RunFit::IsEvident(int component) const {
  // A chi-square: four standard deviations above the noise.
  constexpr double kMinGain = 16;
  // One may be a stray.
  constexpr int kMinCentroids = 2;
  // Of a centroid. A smaller part may be the misfit of whatever gives the rest.
  constexpr double kMinShare = 0.25;
  const Band& band = bands_[0][component];
  double gain = 0;
  int centroids = 0;
  for (const Use& use : band.uses) {
    const Channel& channel = blocks_[0].channels[use.channel];
    const Cells& cells = cells_[0][use.channel];
    ForEachScan(channel, band, [&](int i, int t) {
      const double own = use.height * band.values[t];
      if (channel.intensities[i] <= 0 ||
          own < kMinShare * channel.intensities[i])
        return;
      ++centroids;
      gain += cells.weights[i] * own *
              (own + 2 * (cells.targets[i] - cells.model[i]));
    });
  }
  return centroids >= kMinCentroids && gain >= kMinGain;
}

RunFit::Regression RunFit::RegressionOf(size_t block, size_t channel) {
  if (cells_[block].empty()) return {};
  const Channel& data = blocks_[block].channels[channel];
  columns_.clear();
  for (const Candidate& candidate :
       shared_.channels[block][channel].candidates) {
    const Band& band = bands_[block][candidate.component];
    const int first = std::max(band.first, data.first_scan);
    const int end = std::min(band.end(), data.end_scan());
    BandColumn& column = columns_.emplace_back();
    if (first < end && curves_[candidate.component].amount > 0)
      column = {
          first - data.first_scan,
          std::span(band.values).subspan(first - band.first, end - first)};
  }
  return {columns_, cells_[block][channel].targets,
          cells_[block][channel].weights};
}

WeightedValue RunFit::SignalIn(size_t block, size_t channel,
                               int component) const {
  const Band& band = bands_[block][component];
  const auto use = std::ranges::find(band.uses, channel, &Use::channel);
  if (use == band.uses.end()) return {};
  const Cells& cells = cells_[block][channel];
  double pull = 0;
  double norm = 0;
  ForEachScan(blocks_[block].channels[channel], band, [&](int i, int t) {
    pull +=
        cells.weights[i] * band.values[t] * (cells.targets[i] - cells.model[i]);
    norm += cells.weights[i] * band.values[t] * band.values[t];
  });
  if (norm == 0) return {};
  const double amount = curves_[component].amount;
  return {amount * (use->height + pull / norm), norm / (amount * amount)};
}

double RunFit::ExcessIn(size_t block, size_t channel, int component) const {
  // An inverse variance: the factor is 1 to within 0.3, unless the channel says
  // otherwise.
  constexpr double kPrior = 10;
  const Band& band = bands_[block][component];
  const auto use = std::ranges::find(band.uses, channel, &Use::channel);
  if (use == band.uses.end()) return 1;
  const Cells& cells = cells_[block][channel];
  double seen = 0;
  double fitted = 0;
  ForEachScan(blocks_[block].channels[channel], band, [&](int i, int t) {
    const double weight = cells.weights[i] * use->height * band.values[t];
    seen += weight * cells.targets[i];
    fitted += weight * cells.model[i];
  });
  return (std::max(seen, 0.0) + kPrior) / (std::max(fitted, 0.0) + kPrior);
}

}  // namespace unmix
