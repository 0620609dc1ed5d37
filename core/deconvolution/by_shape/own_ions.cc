#include "core/deconvolution/by_shape/own_ions.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "core/stats/quantile.h"

namespace unmix {

double CosineOfRoots(std::span<const double> a, std::span<const double> b) {
  double cross = 0;
  for (size_t i = 0; i < a.size(); ++i)
    cross += std::sqrt(a[i]) * std::sqrt(b[i]);
  return cross > 0 ? cross / std::sqrt(std::reduce(a.begin(), a.end())) /
                         std::sqrt(std::reduce(b.begin(), b.end()))
                   : 0;
}

FittedSpectra::FittedSpectra(const Block& block, const JointNmf& nmf)
    : block_(block) {
  const std::vector<ElutionProfile>& profiles = nmf.profiles();
  std::vector<int> scans;
  for (const ElutionProfile& profile : profiles) {
    apexes_.push_back(
        profile.ApexSeconds(block.seconds.front(), block.seconds.back()));
    widths_.push_back(profile.WidthSeconds());
    spans_.emplace_back(profile.start_seconds(), profile.end_seconds());
    scans.push_back(static_cast<int>(
        std::ranges::lower_bound(block.seconds, apexes_.back()) -
        block.seconds.begin()));
  }
  heights_.assign(profiles.size(), std::vector<double>(block.channels.size()));
  totals_ = heights_;
  for (size_t k = 0; k < profiles.size(); ++k) {
    std::vector<double> levels;
    levels.reserve(profiles.size());
    for (const ElutionProfile& profile : profiles)
      levels.push_back(profile(apexes_[k]));
    for (size_t j = 0; j < block.channels.size(); ++j) {
      const std::span<const double> background = nmf.BackgroundOf(0, j);
      if (!background.empty())
        totals_[k][j] = background[std::clamp<int>(
            scans[k] - block.channels[j].first_scan, 0,
            static_cast<int>(background.size()) - 1)];
      for (const Loading& loading : nmf.FitOf(0, j).loadings) {
        totals_[k][j] += loading.height * levels[loading.component];
        if (std::cmp_equal(loading.component, k) &&
            2 * loading.probability >= 1)
          heights_[k][j] = loading.height * levels[k];
      }
    }
    sums_.push_back(std::reduce(heights_[k].begin(), heights_[k].end()));
  }
}

double FittedSpectra::ShareOf(int component, int channel) const {
  const double height = heights_[component][channel];
  return height > 0 ? height / totals_[component][channel] : 0;
}

// The ions of one compound differ in shape: the detector flattens the strong
// ones, and the source sharpens some. Two profiles so alike are its two
// extremes.
bool FittedSpectra::IsTwinOf(int component, int other) const {
  // In the real runs that were looked at, such pairs lie up to a tenth of a
  // width apart, and differ in width by up to a third.
  constexpr double kMinApartWidths = 0.12;
  constexpr double kMinWidthRatio = 1.6;
  // Where a peak has few scans, its apex is known no better.
  constexpr double kMinApartScans = 0.6;
  const std::vector<double>& seconds = block_.seconds;
  const double cycle_seconds =
      (seconds.back() - seconds.front()) / static_cast<double>(seconds.size());
  const auto [narrow, wide] = std::minmax(widths_[component], widths_[other]);
  if (sums_[other] <= sums_[component] ||
      (wide >= kMinWidthRatio * narrow &&
       widths_[component] >= cycle_seconds) ||
      std::abs(apexes_[component] - apexes_[other]) >=
          std::max(kMinApartWidths * narrow, kMinApartScans * cycle_seconds))
    return false;
  // Distorted ions lie all along the way between the extremes. Two compounds
  // each have many that the other lacks.
  constexpr double kMaxCosine = 0.4;
  constexpr int kMinIons = 10;
  return CosineOfRoots(heights_[component], heights_[other]) > kMaxCosine ||
         std::min(CountIonsBeyond(other, component),
                  CountIonsBeyond(component, other)) < kMinIons;
}

int FittedSpectra::CountIonsBeyond(int other, int component) const {
  // Of its base peak, and over the floor. Weaker ions have no sure shape.
  constexpr double kMinShare = 0.02;
  constexpr double kMinOverFloor = 20;
  // Of its height, in the other.
  constexpr double kMaxShare = 0.1;
  const std::vector<double>& own = heights_[component];
  const double least = std::max(kMinShare * std::ranges::max(own),
                                kMinOverFloor * block_.noise.floor);
  int count = 0;
  for (size_t j = 0; j < own.size(); ++j)
    count += static_cast<int>(own[j] > least &&
                              heights_[other][j] < kMaxShare * own[j]);
  return count;
}

double FittedSpectra::RatioTo(int other, int component, double quantile) const {
  // Enough for a median, and all well measured.
  constexpr size_t kStrongIons = 15;
  const std::vector<double>& theirs = heights_[other];
  std::vector<double> sorted = theirs;
  std::ranges::sort(sorted, std::greater());
  const double least = sorted[std::min(kStrongIons, sorted.size()) - 1];
  std::vector<double> ratios;
  for (size_t j = 0; j < theirs.size(); ++j) {
    if (theirs[j] > 0 && theirs[j] >= least)
      ratios.push_back(heights_[component][j] / theirs[j]);
  }
  return Quantile(std::move(ratios), quantile);
}

bool FittedSpectra::LacksIonsOf(int other, int component, double ratio) const {
  // Of the noise at its apex. The sparse fit leaves out what is less clear.
  constexpr double kMinSigmas = 5;
  // Of the height that the ion would have.
  constexpr double kMaxShare = 0.1;
  // One may be clipped or distorted.
  constexpr int kMinIons = 2;
  int count = 0;
  for (size_t j = 0; j < block_.channels.size(); ++j) {
    const double expected = ratio * heights_[other][j];
    const double sigma = std::hypot(block_.noise.Sigma(totals_[component][j]),
                                    block_.misfit_share * heights_[other][j],
                                    block_.noise.floor);
    count += static_cast<int>(expected > kMinSigmas * sigma &&
                              heights_[component][j] < kMaxShare * expected);
  }
  return count >= kMinIons;
}

// In the scans themselves, since further pieces may fill what lies between.
bool FittedSpectra::HasValleyBetween(int component, int other,
                                     double fwhm_seconds) const {
  // Of the lower apex. A shallower dip may be noise on a flat top or a tail.
  constexpr double kValleyShare = 0.85;
  // To each side. It takes the noise off, and leaves a valley.
  constexpr double kSmoothingWidths = 0.2;
  const std::vector<double>& seconds = block_.seconds;
  const auto [from, to] = std::minmax(apexes_[component], apexes_[other]);
  const auto first = static_cast<int>(std::ranges::lower_bound(seconds, from) -
                                      seconds.begin());
  const auto end =
      static_cast<int>(std::ranges::upper_bound(seconds, to) - seconds.begin());
  if (end - first < 3) return false;
  std::vector<double> signal(end - first);
  for (size_t j = 0; j < block_.channels.size(); ++j) {
    const Channel& channel = block_.channels[j];
    // The ions that both have, and that are the component's at its apex.
    const double weight =
        heights_[other][j] > 0 ? ShareOf(component, static_cast<int>(j)) : 0;
    for (int t = std::max(first, channel.first_scan);
         weight > 0 && t < std::min(end, channel.end_scan()); ++t)
      signal[t - first] +=
          weight * std::max(0.0F, channel.intensities[t - channel.first_scan]);
  }
  const auto reach = static_cast<int>(kSmoothingWidths * fwhm_seconds *
                                      (end - first) / (to - from));
  std::vector<double> smooth;
  for (int t = 0; t < std::ssize(signal); ++t) {
    const int low = std::max(0, t - reach);
    const int high =
        std::min<int>(static_cast<int>(signal.size()), t + reach + 1);
    smooth.push_back(std::reduce(signal.begin() + low, signal.begin() + high) /
                     (high - low));
  }
  // Other peaks may stand between the two, so a valley need not be the lowest
  // point.
  std::vector<double> later = smooth;
  for (size_t t = later.size() - 1; t > 0; --t)
    later[t - 1] = std::max(later[t - 1], later[t]);
  double earlier = 0;
  for (size_t t = 0; t < smooth.size(); ++t) {
    earlier = std::max(earlier, smooth[t]);
    if (smooth[t] < kValleyShare * std::min(earlier, later[t])) return true;
  }
  return false;
}

std::optional<FittedSpectra::Copy> FittedSpectra::CopyIn(
    int component, double fwhm_seconds) const {
  // Nearly all the neighbour's strong ions must be there.
  constexpr double kQuantile = 0.15;
  // Of the component's spectrum. Less hardly changes its name.
  constexpr double kMinShare = 0.2;
  std::optional<Copy> copy;
  double most = kMinShare * sums_[component];
  for (int other = 0; other < std::ssize(heights_); ++other) {
    if (other == component || sums_[other] <= sums_[component] ||
        !Touch(component, other))
      continue;
    const double ratio = RatioTo(other, component, kQuantile);
    if (ratio * sums_[other] <= most || LacksIonsOf(other, component, ratio) ||
        HasValleyBetween(component, other, fwhm_seconds))
      continue;
    most = ratio * sums_[other];
    copy = {other, ratio};
  }
  return copy;
}

FittedSpectra::Verdict FittedSpectra::Judge(int component,
                                            double fwhm_seconds) const {
  // Of the noise of all that lies under it.
  constexpr double kMinSigmas = 4;
  // An ion is its own if it is so many times higher than a copy of a
  // neighbour's spectrum would have it. A detector distorts by less.
  constexpr double kMinExcess = 2;
  const std::vector<double>& own = heights_[component];
  Verdict verdict;
  std::vector<double> copied(own.size());
  double most_alike = 0;
  for (int other = 0; other < std::ssize(heights_); ++other) {
    // Pieces of one peak touch.
    if (other == component || !Touch(component, other)) continue;
    if (IsTwinOf(component, other))
      return {.own_ions = {},
              .host = other,
              .share_of_host = RatioTo(other, component, 0.5)};
    const double cosine = CosineOfRoots(own, heights_[other]);
    if (cosine == 0 || HasValleyBetween(component, other, fwhm_seconds))
      continue;
    const double ratio = RatioTo(other, component, 0.5);
    for (size_t j = 0; j < own.size(); ++j)
      copied[j] = std::max(copied[j], ratio * heights_[other][j]);
    if (cosine <= most_alike) continue;
    most_alike = cosine;
    verdict.host = other;
    verdict.share_of_host = ratio;
  }
  for (int j = 0; j < std::ssize(own); ++j) {
    const double sigma =
        std::hypot(block_.noise.Sigma(totals_[component][j] - own[j]),
                   block_.channels[j].own_noise, block_.noise.floor / 2);
    if (2 * ShareOf(component, j) >= 1 && own[j] > kMinSigmas * sigma &&
        own[j] > kMinExcess * copied[j]) {
      verdict.own_ions.push_back(j);
      verdict.signal_to_noise =
          std::max(verdict.signal_to_noise, own[j] / sigma);
    }
  }
  for (const int j : verdict.own_ions)
    verdict.own_share += own[j] / sums_[component];
  return verdict;
}

}  // namespace unmix
