#include "core/analysis/factorize/component_peaks.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "core/stats/axis.h"

namespace unmix {
namespace {

// Whether `curve` falls by `drop` on both sides of `top` before it is higher.
// An end of the axis counts as a fall.
bool StandsOut(std::span<const double> curve, size_t top, double drop) {
  for (const int step : {-1, 1}) {
    for (size_t j = top + step;
         j < curve.size() && curve[j] > curve[top] - drop; j += step) {
      // Of equal points, the first is the peak.
      if (step < 0 ? curve[j] >= curve[top] : curve[j] > curve[top])
        return false;
    }
  }
  return true;
}

}  // namespace

std::vector<std::vector<ComponentPeak>> PeaksOf(const FactorTables& factors) {
  // Of the spectrum's highest. Less is seldom more than noise or a neighbour's
  // rest.
  constexpr double kMinHeight = 0.02;
  // More than anyone would look up.
  constexpr size_t kMaxPeaks = 50;
  const auto& [amounts, spectra] = factors;
  const absl::StatusOr<std::vector<double>> axis = AxisOf(spectra);
  const bool is_curve = axis.ok() && SamplesACurve(*axis);
  // Principal components have signs.
  std::vector<double> totals(spectra.rows());
  for (size_t cell = 0; cell < amounts.values.size(); ++cell)
    totals[cell % totals.size()] += std::abs(amounts.values[cell]);
  std::vector<std::vector<ComponentPeak>> all(spectra.rows());
  for (size_t k = 0; k < spectra.rows(); ++k) {
    const std::span<const double> spectrum = spectra.row(k);
    const double top = std::ranges::max(spectrum);
    std::vector<ComponentPeak>& peaks = all[k];
    for (size_t j = 0; j < spectrum.size() && top > 0; ++j) {
      if (spectrum[j] >= kMinHeight * top &&
          (!is_curve || StandsOut(spectrum, j, kMinHeight * top)))
        peaks.push_back({j, spectrum[j] / top});
    }
    std::ranges::stable_sort(peaks, std::greater(), &ComponentPeak::height);
    peaks.resize(std::min(peaks.size(), kMaxPeaks));
    for (ComponentPeak& peak : peaks) {
      double sum = 0;
      for (size_t other = 0; other < spectra.rows(); ++other)
        sum += totals[other] * std::abs(spectra.at(other, peak.column));
      if (sum > 0) peak.share = totals[k] * spectrum[peak.column] / sum;
    }
  }
  return all;
}

}  // namespace unmix
