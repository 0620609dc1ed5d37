#include "core/ions/artefacts.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

namespace unmix {

namespace {

// The indices of the peaks from `low_mz` to `high_mz`.
std::pair<size_t, size_t> PeaksBetween(const std::vector<ElutionPeak>& peaks,
                                       double low_mz, double high_mz) {
  return {std::ranges::lower_bound(peaks, low_mz, {}, &ElutionPeak::mz) -
              peaks.begin(),
          std::ranges::upper_bound(peaks, high_mz, {}, &ElutionPeak::mz) -
              peaks.begin()};
}

// A time-of-flight detector rings after a very strong ion, which gives a
// train of peaks up to the next isotope.
void MarkRinging(const ElutionPeak& peak, const std::vector<ElutionPeak>& peaks,
                 const EicSeries& ms1, std::vector<bool>& artefacts) {
  // Weaker ions are far from overloading the detector.
  constexpr double kMinOverFloor = 500;
  // From beyond the ion's own peak to short of its next isotope.
  constexpr double kNearestDa = 0.04;
  constexpr double kReachDa = 0.9;
  // One or two such peaks may be other compounds.
  constexpr size_t kMinTrain = 3;
  // Of the ion's height. The isotopes of a multiply charged ion are stronger.
  constexpr double kMaxShare = 0.1;
  constexpr double kMaxSharePerMz = 0.0004;
  // Ringing follows the ion at once, so only noise parts their apexes.
  constexpr double kRingingApartWidths = 0.25;
  if (peak.height < kMinOverFloor * ms1.noise.floor) return;
  const double max_height =
      std::min(kMaxShare, kMaxSharePerMz * peak.mz) * peak.height;
  std::vector<size_t> train;
  for (auto [i, end] =
           PeaksBetween(peaks, peak.mz + kNearestDa, peak.mz + kReachDa);
       i < end; ++i) {
    if (peaks[i].height < max_height &&
        std::abs(peaks[i].apex_seconds - peak.apex_seconds) <
            kRingingApartWidths * peak.fwhm_seconds)
      train.push_back(i);
  }
  if (train.size() < kMinTrain) return;
  for (const size_t i : train) artefacts[i] = true;
}

// Fourier-transform analysers put faint copies of a strong peak beside it,
// the fainter the farther. They exist only near its apex.
void MarkSideLobes(const ElutionPeak& peak,
                   const std::vector<ElutionPeak>& peaks, const EicSeries& ms1,
                   std::vector<bool>& artefacts) {
  // Two steps stand in for that fall, in shares of the peak's height. Higher
  // or wider ones would take more real ions with them.
  constexpr double kNearPpm = 100;
  constexpr double kNearShare = 0.02;
  constexpr double kFarPpm = 400;
  constexpr double kFarShare = 0.008;
  const double reach = PpmToDa(kFarPpm, peak.mz);
  for (auto [i, end] = PeaksBetween(peaks, peak.mz - reach, peak.mz + reach);
       i < end; ++i) {
    const bool is_near =
        std::abs(peaks[i].mz - peak.mz) < PpmToDa(kNearPpm, peak.mz);
    if (peaks[i].height < (is_near ? kNearShare : kFarShare) * peak.height &&
        LevelUnder(peak, peaks[i], ms1) > peak.height / 2)
      artefacts[i] = true;
  }
}

}  // namespace

double LevelUnder(const ElutionPeak& peak, const ElutionPeak& other,
                  const EicSeries& ms1) {
  const int scan =
      ms1.scans.ScansBetween(other.apex_seconds, other.apex_seconds).first;
  return scan >= peak.first_scan && scan < peak.end_scan
             ? ms1.eics[peak.eic].At(scan).intensity
             : 0;
}

std::vector<bool> FindArtefacts(const std::vector<ElutionPeak>& peaks,
                                const EicSeries& ms1) {
  std::vector<bool> artefacts(peaks.size());
  for (const ElutionPeak& peak : peaks) {
    MarkSideLobes(peak, peaks, ms1, artefacts);
    MarkRinging(peak, peaks, ms1, artefacts);
  }
  return artefacts;
}

}  // namespace unmix
