#include "core/ions/coelution.h"

#include <algorithm>
#include <armadillo>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace unmix {

namespace {

// Student's density with five degrees of freedom, but for a constant. Its tails
// allow for a neighbour on one ion's flank.
double HeavyTailed(double value, double variance) {
  constexpr int kDegrees = 5;
  const double root = 1 + value * value / variance / kDegrees;
  return 1 / (std::sqrt(variance) * root * root * root);
}

std::vector<const ElutionPeak*> AddressesOf(
    const std::vector<ElutionPeak>& peaks) {
  std::vector<const ElutionPeak*> addresses;
  addresses.reserve(peaks.size());
  for (const ElutionPeak& peak : peaks) addresses.push_back(&peak);
  return addresses;
}

}  // namespace

// The logarithm of the two ions' ratio is regressed on the time and on the
// logarithm of the taller. What the spray does to both cancels in it.
Coelution::Coelution(const ElutionPeak& leader, const ElutionPeak& follower,
                     const EicSeries& series) {
  // Of their heights. Lower on both peaks, scans show mostly their baselines.
  constexpr double kMinLevel = 0.12;
  // What is not known of a level, as shares of the height and of the baseline.
  constexpr double kFootSigma = 0.01;
  constexpr double kBaselineSigma = 0.2;
  // The noise model includes the spray, so a ratio may scatter less than it
  // says. This is the least share of its variance that is believed.
  constexpr double kLeastDispersion = 0.5;
  // From so many times the variance on, the shapes differ in other ways too.
  constexpr double kMisfitDispersion = 6;
  // Inverse variances that keep the regression regular on two or three scans.
  constexpr double kRidge = 0.05;
  // The least power that is told from nothing.
  constexpr double kLeastPower = 0.1;
  const bool leader_is_taller = leader.height > follower.height;
  const ElutionPeak& tall = leader_is_taller ? leader : follower;
  const ElutionPeak& low = leader_is_taller ? follower : leader;
  if (std::abs(tall.apex_seconds - low.apex_seconds) >
      kMaxApartWidths * tall.fwhm_seconds)
    return;
  const NoiseModel& noise = series.noise;
  struct Level {
    double share;
    double log_variance;
  };
  const auto level_of = [&](const ElutionPeak& peak, int scan) {
    const double seen =
        std::max(series.eics[peak.eic].At(scan).intensity, noise.floor / 2);
    const double doubt =
        kFootSigma * peak.height + kBaselineSigma * peak.baseline;
    const double rise = std::max(seen - peak.baseline, doubt);
    const double variance = noise.Variance(seen) + doubt * doubt +
                            (seen < noise.floor ? seen * seen : 0);
    return Level{rise / peak.height,
                 noise.saturation.Clips(seen) ? 1 : variance / (rise * rise)};
  };
  arma::mat33 normal(arma::fill::eye);
  normal *= kRidge;
  arma::vec3 pull(arma::fill::zeros);
  double squares = 0;
  int scans = 0;
  for (int scan = std::max(tall.first_scan, low.first_scan);
       scan < std::min(tall.end_scan, low.end_scan); ++scan) {
    const Level a = level_of(tall, scan);
    const Level b = level_of(low, scan);
    if (std::max(a.share, b.share) < kMinLevel) continue;
    ++scans;
    const double ratio = std::log(b.share / a.share);
    const double weight = 1 / (a.log_variance + b.log_variance);
    const arma::vec3 terms = {
        1, (series.scans.seconds[scan] - tall.apex_seconds) / tall.fwhm_seconds,
        std::log(a.share)};
    normal += weight * terms * terms.t();
    pull += weight * ratio * terms;
    squares += weight * ratio * ratio;
  }
  arma::mat33 covariance;
  if (scans < 2 || !arma::inv(covariance, normal, arma::inv_opts::tiny)) return;
  const arma::vec3 slopes = covariance * pull;
  // Three scans are spent on the fit, and the noise model counts as three.
  const double dispersion =
      std::max(kLeastDispersion,
               (squares - arma::dot(slopes, pull) + 3) / std::max(scans, 3));
  const double power = std::max(kLeastPower, 1 + slopes[2]);
  // For a Gaussian, the slope in time that a delay of one width gives.
  const double per_width = 8 * std::numbers::ln2 * std::sqrt(power);
  const double sign = leader_is_taller ? 1 : -1;
  delay_ = sign * slopes[1] / per_width;
  delay_variance_ = dispersion * covariance(1, 1) / (per_width * per_width);
  log_power_ = sign * std::log(power);
  log_power_variance_ = dispersion * covariance(2, 2) / power;
  fit_ = 1 / (1 + std::pow(dispersion / kMisfitDispersion, 2));
}

double Coelution::Odds(Response response) const {
  // Suppression and a scanning analyser move one ion against another by this.
  constexpr double kDelaySigmaWidths = 0.025;
  // Unrelated neighbours differ in width by about 1.4 times, and the power goes
  // with the square of that.
  constexpr double kUnrelatedSpread = 0.65;
  // Theirs lie evenly over a width. This is that variance.
  constexpr double kUnrelatedDelayVariance = 1.0 / 12;
  if (fit_ == 0) return 0;
  const auto odds = [](double value, double expected, double error,
                       double if_related, double if_not) {
    return HeavyTailed(value - expected, error + if_related) /
           HeavyTailed(value, error + if_not);
  };
  return fit_ *
         odds(delay_, 0, delay_variance_, kDelaySigmaWidths * kDelaySigmaWidths,
              kUnrelatedDelayVariance) *
         odds(log_power_, std::log(response.power), log_power_variance_,
              response.spread * response.spread,
              kUnrelatedSpread * kUnrelatedSpread);
}

PeaksByTime::PeaksByTime(std::vector<const ElutionPeak*> peaks)
    : peaks_(std::move(peaks)), order_(peaks_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::stable_sort(order_, {},
                           [&](int i) { return peaks_[i]->apex_seconds; });
}

PeaksByTime::PeaksByTime(const std::vector<ElutionPeak>& peaks)
    : PeaksByTime(AddressesOf(peaks)) {}

std::span<const int> PeaksByTime::Around(const ElutionPeak& peak,
                                         double widths) const {
  const auto apex_of = [&](int i) { return peaks_[i]->apex_seconds; };
  const double reach = widths * peak.fwhm_seconds;
  return {
      std::ranges::lower_bound(order_, peak.apex_seconds - reach, {}, apex_of),
      std::ranges::upper_bound(order_, peak.apex_seconds + reach, {}, apex_of)};
}

double PeaksByTime::CrowdingAt(const ElutionPeak& peak) const {
  // To each side. The compound's own ions then count for a quarter, so that a
  // crowd at the void volume shows and a compound of many ions hardly does.
  constexpr double kReachWidths = 2;
  const auto lower = std::ranges::count_if(
      Around(peak, kReachWidths),
      [&](int i) { return peaks_[i]->height <= peak.height; });
  return std::max(1.0, static_cast<double>(lower) / (2 * kReachWidths));
}

}  // namespace unmix
