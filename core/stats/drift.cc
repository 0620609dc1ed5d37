#include "core/stats/drift.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <iterator>
#include <numeric>
#include <utility>

#include "core/base/status_macros.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// Standard deviations, in units of the noise: of a batch's offset, and of what
// the slope and the walk add over the length of a batch.
struct DriftShape {
  double offset = 0;
  double slope = 0;
  double walk = 0;
};

// From nothing to far above the noise. A finer grid corrects real batches no
// better.
constexpr std::array<double, 4> kOffsetSizes = {0, 1, 4, 16};
constexpr std::array<double, 4> kSlopeSizes = {0, 2, 8, 32};
constexpr std::array<double, 4> kWalkSizes = {0, 1, 3, 9};
constexpr size_t kShapes =
    kOffsetSizes.size() * kSlopeSizes.size() * kWalkSizes.size();
using ByShape = std::array<double, kShapes>;

DriftShape ShapeNumbered(size_t index) {
  return {kOffsetSizes[index % kOffsetSizes.size()],
          kSlopeSizes[index / kOffsetSizes.size() % kSlopeSizes.size()],
          kWalkSizes[index / (kOffsetSizes.size() * kSlopeSizes.size())]};
}

// The injections by batch, and their places in it.
struct InjectionSequence {
  explicit InjectionSequence(std::span<const Injection> injections)
      : places(injections.size()) {
    for (size_t i = 0; i < injections.size(); ++i) {
      const size_t batch = injections[i].batch;
      batches.resize(std::max(batches.size(), batch + 1));
      batches[batch].push_back(i);
    }
    double length = 0;
    for (std::vector<size_t>& batch : batches) {
      std::vector<double> orders;
      for (const size_t i : batch) {
        if (injections[i].order) orders.push_back(*injections[i].order);
      }
      const double first = Quantile(orders, 0);
      const double last = Quantile(orders, 1);
      length += (last - first) / static_cast<double>(batches.size());
      for (const size_t i : batch) {
        if (injections[i].order)
          places[i] = *injections[i].order - std::midpoint(first, last);
      }
      std::ranges::stable_sort(batch, {}, [&](size_t i) { return places[i]; });
      std::ranges::copy_if(batch, std::back_inserter(qcs.emplace_back()),
                           [&](size_t i) { return injections[i].is_qc; });
    }
    if (length == 0) return;
    for (double& place : places) place /= length;
  }

  // `place`, or the nearest to it that `known` reach: injections of one batch,
  // in their order.
  double WithinReach(std::span<const size_t> known, double place) const {
    const double first = places[known.front()];
    const double last = places[known.back()];
    const double spacing =
        (last - first) / std::max(1.0, static_cast<double>(known.size()) - 1);
    return std::clamp(place, first - spacing, last + spacing);
  }

  // From the middle of the batch, in mean lengths of a batch.
  std::vector<double> places;
  // Both by batch, and then by place.
  std::vector<std::vector<size_t>> batches;
  std::vector<std::vector<size_t>> qcs;
};

// The QCs that have one compound, by batch and then by place.
struct QcSeries {
  QcSeries(const InjectionSequence& sequence, std::span<const double> areas) {
    for (const std::vector<size_t>& qcs : sequence.qcs) {
      bool is_first = true;
      for (const size_t i : qcs) {
        if (!(areas[i] > 0)) continue;
        injections.push_back(i);
        places.push_back(sequence.places[i]);
        logs.push_back(std::log(areas[i]));
        starts_batch.push_back(std::exchange(is_first, false));
      }
      batch_ends.push_back(size());
    }
    mean_log = MeanAndSdOf(logs).mean;
    for (double& value : logs) value -= mean_log;
  }

  size_t size() const { return logs.size(); }

  std::vector<size_t> injections;
  std::vector<double> places;
  // Less `mean_log`.
  std::vector<double> logs;
  std::vector<bool> starts_batch;
  std::vector<size_t> batch_ends;
  double mean_log = 0;
};

// The covariance V of the offsets, the walk and a noise of 1. Kalman's filter
// and its smoother invert it in linear time.
class WalkCovariance {
 public:
  // `series` must outlive it.
  WalkCovariance(const QcSeries& series, const DriftShape& shape)
      : series_(series), gains_(series.size()), diagonal_(series.size()) {
    for (size_t i = 0; i < series.size(); ++i) {
      const double variance =
          series.starts_batch[i]
              ? shape.offset * shape.offset
              : gains_[i - 1] + shape.walk * shape.walk *
                                    (series.places[i] - series.places[i - 1]);
      gains_[i] = variance / (variance + 1);
      log_determinant_ += std::log1p(variance);
    }
    double later = 0;
    for (size_t i = series.size(); i-- > 0;) {
      const double kept = 1 - gains_[i];
      diagonal_[i] = kept + gains_[i] * gains_[i] * later;
      later = series.starts_batch[i] ? 0 : kept + kept * kept * later;
    }
  }

  // The inverse of V, times `values`.
  std::vector<double> Solve(std::vector<double> values) const {
    double predicted = 0;
    for (size_t i = 0; i < values.size(); ++i) {
      if (series_.starts_batch[i]) predicted = 0;
      values[i] -= predicted;
      predicted += gains_[i] * values[i];
    }
    double later = 0;
    for (size_t i = values.size(); i-- > 0;) {
      values[i] = (1 - gains_[i]) * values[i] - gains_[i] * later;
      later = series_.starts_batch[i] ? 0 : later + values[i];
    }
    return values;
  }

  // Of the inverse of V.
  double diagonal(size_t i) const { return diagonal_[i]; }
  double log_determinant() const { return log_determinant_; }

 private:
  const QcSeries& series_;
  std::vector<double> gains_;
  std::vector<double> diagonal_;
  double log_determinant_ = 0;
};

// One shape's account of a series. The level and the size of the noise are
// integrated out.
class ShapeFit {
 public:
  ShapeFit(const QcSeries& series, const DriftShape& shape) {
    const auto dot = [](const std::vector<double>& a,
                        const std::vector<double>& b) {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    };
    const WalkCovariance covariance(series, shape);
    const std::vector<double> ones(series.size(), 1);
    std::vector<double> ramp = series.places;
    for (double& value : ramp) value *= shape.slope;
    const std::vector<double> of_ones = covariance.Solve(ones);
    const std::vector<double> of_ramp = covariance.Solve(ramp);
    // The normal equations of the level and the ramp, whose prior variance
    // is 1.
    const double a = dot(ones, of_ones);
    const double b = dot(ones, of_ramp);
    const double c = dot(ramp, of_ramp) + 1;
    const double determinant = a * c - b * b;
    const double on_ones = dot(series.logs, of_ones);
    const double on_ramp = dot(series.logs, of_ramp);
    const double level = (c * on_ones - b * on_ramp) / determinant;
    const double rise = (a * on_ramp - b * on_ones) / determinant;
    slope_ = rise * shape.slope;
    residuals_ = covariance.Solve(series.logs);
    for (size_t i = 0; i < series.size(); ++i) {
      const double u = of_ones[i];
      const double v = of_ramp[i];
      residuals_[i] -= level * u + rise * v;
      precisions_.push_back(covariance.diagonal(i) -
                            (c * u * u - 2 * b * u * v + a * v * v) /
                                determinant);
    }
    squares_ = dot(series.logs, residuals_);
    log_determinant_ = covariance.log_determinant() + std::log(determinant);
  }

  double slope() const { return slope_; }
  double residual(size_t i) const { return residuals_[i]; }
  double HeldOutResidual(size_t i) const {
    return residuals_[i] / precisions_[i];
  }

  double LogLikelihood() const {
    return LogLikelihood(log_determinant_, squares_, residuals_.size());
  }
  double LogLikelihoodWithout(size_t i) const {
    return LogLikelihood(log_determinant_ + std::log(precisions_[i]),
                         squares_ - residuals_[i] * HeldOutResidual(i),
                         residuals_.size() - 1);
  }

 private:
  static double LogLikelihood(double log_determinant, double squares,
                              size_t count) {
    // Of areas that are equal to their sixth digit.
    constexpr double kLeastSquares = 1e-12;
    return -0.5 *
           (log_determinant + static_cast<double>(count - 1) *
                                  std::log(std::max(squares, kLeastSquares)));
  }

  double slope_ = 0;
  double squares_ = 0;
  double log_determinant_ = 0;
  std::vector<double> residuals_;
  std::vector<double> precisions_;
};

std::vector<ShapeFit> FitShapes(const QcSeries& series) {
  std::vector<ShapeFit> fits;
  fits.reserve(kShapes);
  for (size_t s = 0; s < kShapes; ++s)
    fits.emplace_back(series, ShapeNumbered(s));
  return fits;
}

// `prior` times the likelihoods, with a sum of 1.
template <typename LogLikelihood>
ByShape PosteriorOf(const ByShape& prior, const LogLikelihood& log_likelihood) {
  ByShape weights;
  for (size_t s = 0; s < kShapes; ++s) weights[s] = log_likelihood(s);
  const double best = std::ranges::max(weights);
  for (size_t s = 0; s < kShapes; ++s)
    weights[s] = prior[s] * std::exp(weights[s] - best);
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
  return weights;
}

// How common each shape is among the compounds, by expectation maximization.
absl::StatusOr<ByShape> LearnShapes(const InjectionSequence& sequence,
                                    std::span<const std::vector<double>> areas,
                                    Context& context) {
  // More compounds, or more rounds, change no curve visibly.
  constexpr size_t kMaxCompounds = 1000;
  constexpr int kRounds = 50;
  // In compounds. It keeps a few of them from ruling out the other shapes.
  constexpr double kEvenPrior = 5;
  const size_t stride = areas.size() / kMaxCompounds + 1;
  std::vector<std::optional<ByShape>> likelihoods((areas.size() + stride - 1) /
                                                  stride);
  UNMIX_RETURN_IF_ERROR(context.ParallelFor(likelihoods.size(), [&](size_t i) {
    const QcSeries series(sequence, areas[i * stride]);
    if (series.size() < kMinQcsForDrift) return;
    std::ranges::transform(
        FitShapes(series), likelihoods[i].emplace().begin(),
        [](const ShapeFit& fit) { return fit.LogLikelihood(); });
  }));
  std::erase(likelihoods, std::nullopt);
  ByShape prior;
  prior.fill(1);
  for (int round = 0; round < kRounds; ++round) {
    ByShape counts;
    counts.fill(kEvenPrior / kShapes);
    for (const std::optional<ByShape>& own : likelihoods)
      std::ranges::transform(
          counts, PosteriorOf(prior, [&](size_t s) { return (*own)[s]; }),
          counts.begin(), std::plus());
    prior = counts;
  }
  return prior;
}

DriftCurve CurveOf(const InjectionSequence& sequence, const QcSeries& series,
                   const ByShape& prior) {
  const std::vector<ShapeFit> fits = FitShapes(series);
  const ByShape weights =
      PosteriorOf(prior, [&](size_t s) { return fits[s].LogLikelihood(); });
  double slope = 0;
  std::vector<double> fitted = series.logs;
  for (size_t s = 0; s < kShapes; ++s) {
    slope += weights[s] * fits[s].slope();
    for (size_t i = 0; i < series.size(); ++i)
      fitted[i] -= weights[s] * fits[s].residual(i);
  }
  DriftCurve curve = {std::exp(series.mean_log),
                      std::vector<double>(sequence.places.size(), 1),
                      {}};
  size_t begin = 0;
  for (size_t b = 0; b < sequence.batches.size(); ++b) {
    const size_t end = series.batch_ends[b];
    if (begin == end) continue;
    const auto known = std::span(series.injections).subspan(begin, end - begin);
    // The last QC before the injection, or the first of all.
    size_t qc = begin;
    for (const size_t i : sequence.batches[b]) {
      const double place = sequence.WithinReach(known, sequence.places[i]);
      while (qc + 1 < end && series.places[qc + 1] <= place) ++qc;
      const double past = place - series.places[qc];
      // Between two QCs a random walk is expected on the line that joins them.
      const double rise = past > 0 && qc + 1 < end
                              ? (fitted[qc + 1] - fitted[qc]) /
                                    (series.places[qc + 1] - series.places[qc])
                              : slope;
      curve.response[i] = std::exp(fitted[qc] + rise * past);
    }
    begin = end;
  }
  curve.held_out_response = curve.response;
  for (size_t i = 0; i < series.size(); ++i) {
    const ByShape without = PosteriorOf(
        prior, [&](size_t s) { return fits[s].LogLikelihoodWithout(i); });
    double predicted = series.logs[i];
    for (size_t s = 0; s < kShapes; ++s)
      predicted -= without[s] * fits[s].HeldOutResidual(i);
    curve.held_out_response[series.injections[i]] = std::exp(predicted);
  }
  return curve;
}

// The median, over the compounds that both neighbours have, of the distance in
// logarithms from `qc` to the nearer of them.
double DistanceFromNeighbours(size_t qc, size_t one, size_t other,
                              std::span<const std::vector<double>> areas) {
  std::vector<double> distances;
  for (const std::vector<double>& row : areas) {
    if (row[one] > 0 && row[other] > 0 && row[qc] >= 0)
      distances.push_back(std::min(std::abs(std::log(row[qc] / row[one])),
                                   std::abs(std::log(row[qc] / row[other]))));
  }
  return Median(std::move(distances));
}

}  // namespace

absl::StatusOr<std::vector<std::optional<DriftCurve>>> FitDrift(
    std::span<const Injection> injections,
    std::span<const std::vector<double>> areas, Context& context) {
  const InjectionSequence sequence(injections);
  UNMIX_ASSIGN_OR_RETURN(const ByShape prior,
                         LearnShapes(sequence, areas, context));
  std::vector<std::optional<DriftCurve>> curves(areas.size());
  UNMIX_RETURN_IF_ERROR(
      context.RunStage("correcting drift", areas.size(), [&](size_t i) {
        if (const QcSeries series(sequence, areas[i]);
            series.size() >= kMinQcsForDrift)
          curves[i] = CurveOf(sequence, series, prior);
      }));
  return curves;
}

std::vector<size_t> InjectionsBeyondQcs(std::span<const Injection> injections) {
  // In lengths of a batch. It keeps rounding from deciding at the very edge.
  constexpr double kSlack = 1e-9;
  const InjectionSequence sequence(injections);
  std::vector<size_t> beyond;
  for (size_t i = 0; i < injections.size(); ++i) {
    const std::vector<size_t>& qcs = sequence.qcs[injections[i].batch];
    const double place = sequence.places[i];
    if (qcs.empty() ||
        std::abs(sequence.WithinReach(qcs, place) - place) > kSlack)
      beyond.push_back(i);
  }
  return beyond;
}

std::vector<size_t> FailedQcs(std::span<const Injection> injections,
                              std::span<const std::vector<double>> areas) {
  // No working instrument jumps so far between two QCs, and back.
  constexpr double kLeastFold = 1.4;
  // Times the distance that is usual among the QCs.
  constexpr double kLeastOverUsual = 3;
  std::vector<size_t> judged;
  std::vector<double> distances;
  const InjectionSequence sequence(injections);
  for (const std::vector<size_t>& qcs : sequence.qcs) {
    // Of two that differ, either may have failed.
    for (size_t k = 0; qcs.size() > 2 && k < qcs.size(); ++k) {
      const size_t one = k == 0 ? 2 : k - 1;
      const size_t other = k + 1 == qcs.size() ? k - 2 : k + 1;
      judged.push_back(qcs[k]);
      distances.push_back(
          DistanceFromNeighbours(qcs[k], qcs[one], qcs[other], areas));
    }
  }
  const double limit =
      std::max(std::log(kLeastFold), kLeastOverUsual * Median(distances));
  std::vector<size_t> failed;
  for (size_t k = 0; k < judged.size(); ++k) {
    if (distances[k] > limit) failed.push_back(judged[k]);
  }
  return failed;
}

}  // namespace unmix
