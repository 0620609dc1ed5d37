#include "core/study/by_shape/copied_ions.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "core/deconvolution/by_shape/own_ions.h"

namespace unmix {
namespace {

bool MayHoldCopy(const ComponentEvidence& own, const ElutionPeak& peak,
                 const ComponentEvidence& host, const ElutionPeak& host_peak) {
  // A compound that can be measured has its best ion mostly to itself. One that
  // the runs show about as often as its neighbour may be an isomer, and needs
  // less.
  constexpr double kMinPurity = 0.7;
  constexpr double kMinRecurringPurity = 0.3;
  // A tail reaches so far.
  constexpr double kReachWidths = 3;
  return own.purity < (2 * own.detections > host.detections
                           ? kMinRecurringPurity
                           : kMinPurity) &&
         peak.height < host_peak.height &&
         std::abs(peak.apex_seconds - host_peak.apex_seconds) <
             kReachWidths * host_peak.fwhm_seconds;
}

}  // namespace

bool WithdrawCopiedIons(std::span<ComponentEvidence> evidence,
                        SegmentModel& model) {
  // Spectra that are less alike are not of one peak.
  constexpr double kMinCosine = 0.8;
  // An ion is its own if it is so many times higher than in the copy.
  constexpr double kMinExcess = 4;
  const std::vector<std::vector<SegmentModel::Cell>> cells =
      model.CellsOfComponents();
  size_t channels = 0;
  for (const auto& own : cells)
    channels = std::max(channels, own.empty() ? 0 : own.back().channel + 1);
  std::vector spectra(cells.size(), std::vector<double>(channels));
  for (size_t k = 0; k < cells.size(); ++k) {
    for (const SegmentModel::Cell& cell : cells[k])
      spectra[k][cell.channel] = model.HeightIn(cell);
  }
  const auto peak_of = [&](int k) -> const ElutionPeak& {
    return model.CompoundOf(model.MemberOf(k)).main_peak();
  };
  bool any = false;
  for (int k = 0; k < model.components(); ++k) {
    for (int host = 0; host < model.components(); ++host) {
      if (!MayHoldCopy(evidence[k], peak_of(k), evidence[host],
                       peak_of(host)) ||
          CosineOfRoots(spectra[k], spectra[host]) < kMinCosine)
        continue;
      const double share =
          std::reduce(spectra[k].begin(), spectra[k].end()) /
          std::reduce(spectra[host].begin(), spectra[host].end());
      for (const SegmentModel::Cell& cell : cells[k]) {
        if (spectra[k][cell.channel] <=
            kMinExcess * share * spectra[host][cell.channel])
          model.Withdraw(cell);
      }
      any = evidence[k].held_copy = true;
    }
  }
  return any;
}

}  // namespace unmix
