// The part of BlockSolver that seeks peaks in what its fit has left.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <iterator>
#include <limits>
#include <map>
#include <numbers>
#include <span>
#include <vector>

#include "core/deconvolution/fit/block_solver.h"

namespace unmix {

std::vector<UnexplainedPeak> BlockSolver::FindUnexplainedPeaks(
    double channel_cost) {
  // The chi-square that the peak must explain beyond its costs. It is far above
  // noise, since many moments are tried in many channels.
  constexpr double kMinGain = 60;
  // One alone may just be distorted.
  constexpr int kMinChannels = 2;
  // The apex is only a start, which the fit of the profile corrects.
  constexpr double kStepsPerWidth = 8;
  // The model falls short in a scan that lies two standard deviations above it.
  constexpr double kMinScanChiSquare = 4;
  // The trial peak has a tail, as most peaks have: its variance grows by this
  // share for each width after the apex. It is cut off under 0.3% of its top.
  constexpr double kTailing = 0.4;
  constexpr double kBeforeWidths = 1.5;
  constexpr double kAfterWidths = 2;
  // A weaker peak so near a stronger one is the same misfit again. A strong
  // misfit also has echoes farther out, which gain several times less.
  constexpr double kMinApartWidths = 1.5;
  constexpr double kEchoWidths = 2.5;
  constexpr int kMinOverEcho = 4;
  struct Moment {
    double gain = 0;
    int channels = 0;
    std::map<int, double> stand_ins;
  };
  const double step = fwhm_seconds_ / kStepsPerWidth;
  std::map<int64_t, Moment> moments;
  std::vector<double> peak;
  for (int j = 0; j < std::ssize(states_); ++j) {
    const State& state = states_[j];
    if (state.misfit < channel_cost) continue;
    Solve(j, state.precisions);
    const Channel& channel = block_.channels[j];
    const std::span<const double> times =
        std::span(block_.seconds)
            .subspan(channel.first_scan, channel.intensities.size());
    int64_t moment = std::numeric_limits<int64_t>::min();
    for (int at = 0; at < std::ssize(times); ++at) {
      // Only around the scans in which the model falls short.
      const double residual = state.targets[at] - state.fit.fitted[at];
      if (residual <= 0 ||
          state.precisions[at] * residual * residual < kMinScanChiSquare)
        continue;
      for (moment = std::max<int64_t>(
               moment, std::llround((times[at] - fwhm_seconds_) / step));
           static_cast<double>(moment) * step <= times[at] + fwhm_seconds_;
           ++moment) {
        const double seconds = static_cast<double>(moment) * step;
        const auto from = std::ranges::lower_bound(
            times, seconds - kBeforeWidths * fwhm_seconds_);
        peak.clear();
        for (auto t = from;
             t != times.end() && *t < seconds + kAfterWidths * fwhm_seconds_;
             ++t) {
          const double widths =
              (*t + channel.delay_seconds - seconds) / fwhm_seconds_;
          peak.push_back(std::exp(-4 * std::numbers::ln2 * widths * widths /
                                  (1 + kTailing * std::max(widths, 0.0))));
        }
        const double gain =
            regression_.GainOf({static_cast<int>(from - times.begin()), peak}) -
            channel_cost;
        if (gain <= 0) continue;
        Moment& found = moments[moment];
        found.gain += gain;
        ++found.channels;
        found.stand_ins[StrongestAt(j, seconds)] += gain;
      }
    }
  }
  std::vector<UnexplainedPeak> peaks;
  for (const auto& [moment, found] : moments) {
    if (found.channels < kMinChannels || found.gain < kMinGain) continue;
    const auto stand_in = std::ranges::max_element(
        found.stand_ins, {}, [](const auto& pair) { return pair.second; });
    peaks.push_back(
        {static_cast<double>(moment) * step, found.gain, stand_in->first});
  }
  std::ranges::stable_sort(peaks, std::greater(), &UnexplainedPeak::gain);
  std::vector<UnexplainedPeak> apart;
  for (const UnexplainedPeak& next : peaks) {
    if (std::ranges::none_of(apart, [&](const UnexplainedPeak& other) {
          const double widths = next.gain < other.gain / kMinOverEcho
                                    ? kEchoWidths
                                    : kMinApartWidths;
          return std::abs(other.seconds - next.seconds) <
                 widths * fwhm_seconds_;
        }))
      apart.push_back(next);
  }
  return apart;
}

int BlockSolver::StrongestAt(int j, double seconds) const {
  // Of a profile's top. Lower in its foot, it does not stand in for a peak.
  constexpr double kMinLevel = 0.1;
  int strongest = -1;
  double most = 0;
  for (const Loading& loading : states_[j].fit.loadings) {
    const double level = profiles_[loading.component](seconds);
    if (level < kMinLevel || level * loading.height <= most) continue;
    most = level * loading.height;
    strongest = loading.component;
  }
  return strongest;
}

}  // namespace unmix
