// A mass spectrum as a list of peaks, and the simplest questions about one.

#ifndef UNMIX_CORE_CHEM_SPECTRUM_H_
#define UNMIX_CORE_CHEM_SPECTRUM_H_

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace unmix {

// Both in Da.
inline constexpr double kCarbon13Shift = 1.003355;
inline constexpr double kProtonMass = 1.00727647;

enum class Polarity { kUnknown, kPositive, kNegative };

inline bool AreOpposite(Polarity a, Polarity b) {
  return a != b && a != Polarity::kUnknown && b != Polarity::kUnknown;
}

// A centroid of a mass spectrum.
struct Peak {
  double mz = 0;
  double intensity = 0;
};

// Peaks in ascending order of m/z.
using Spectrum = std::vector<Peak>;

inline void SortByMz(Spectrum& peaks) {
  if (!std::ranges::is_sorted(peaks, {}, &Peak::mz))
    std::ranges::stable_sort(peaks, {}, &Peak::mz);
}

// The first peak at or above `mz`.
inline Spectrum::const_iterator FirstPeakFrom(const Spectrum& peaks,
                                              double mz) {
  return std::ranges::lower_bound(peaks, mz, {}, &Peak::mz);
}

// The highest intensity, or 0 if there are no peaks.
inline double BasePeakIntensity(const Spectrum& peaks) {
  return peaks.empty()
             ? 0
             : std::ranges::max(peaks, {}, &Peak::intensity).intensity;
}

// The intensity that at most `count` of the peaks exceed.
template <typename Peaks>
double LeastOfStrongest(const Peaks& peaks, size_t count) {
  if (peaks.size() <= count) return 0;
  std::vector<double> intensities;
  intensities.reserve(peaks.size());
  for (const auto& peak : peaks) intensities.push_back(peak.intensity);
  const auto nth = intensities.begin() + static_cast<ptrdiff_t>(count);
  std::ranges::nth_element(intensities, nth, std::greater());
  return *nth;
}

inline double PpmToDa(double ppm, double mz) { return ppm * 1e-6 * mz; }

}  // namespace unmix

#endif  // UNMIX_CORE_CHEM_SPECTRUM_H_
