#include "core/search/entropy.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace unmix {
namespace {

constexpr double kPrecursorMarginDa = 1.6;
constexpr double kMinRelativeIntensity = 0.01;

double XLogX(double x) { return x * std::log(x); }

void Normalize(Spectrum& peaks) {
  double total = 0;
  for (const Peak& peak : peaks) total += peak.intensity;
  for (Peak& peak : peaks) peak.intensity /= total;
}

// Each peak, strongest first, takes in the weaker ones within `reach_da`.
void MergeNeighbours(Spectrum& peaks, double reach_da) {
  std::vector<size_t> order(peaks.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](size_t i) { return peaks[i].intensity; });
  for (const size_t i : order) {
    if (peaks[i].intensity == 0) continue;
    for (size_t j =
             FirstPeakFrom(peaks, peaks[i].mz - reach_da) - peaks.cbegin();
         j < peaks.size() && peaks[j].mz <= peaks[i].mz + reach_da; ++j) {
      if (j != i) peaks[i].intensity += std::exchange(peaks[j].intensity, 0);
    }
  }
}

}  // namespace

EntropySpectrum::EntropySpectrum(const Spectrum& peaks, double precursor_mz,
                                 double tolerance_da)
    : peaks_(peaks.begin(),
             FirstPeakFrom(peaks, precursor_mz - kPrecursorMarginDa)),
      tolerance_da_(tolerance_da) {
  MergeNeighbours(peaks_, 2 * tolerance_da);
  const double cutoff = kMinRelativeIntensity * BasePeakIntensity(peaks_);
  std::erase_if(peaks_,
                [&](const Peak& peak) { return peak.intensity <= cutoff; });
  Normalize(peaks_);

  // In a spectrum of few peaks the weak ones are given more say.
  double entropy = 0;
  for (const Peak& peak : peaks_) entropy -= XLogX(peak.intensity);
  if (entropy < 3) {
    for (Peak& peak : peaks_)
      peak.intensity = std::pow(peak.intensity, 0.25 + 0.25 * entropy);
    Normalize(peaks_);
  }
}

Similarity EntropySpectrum::CompareTo(const EntropySpectrum& other) const {
  Similarity similarity;
  auto a = peaks_.begin();
  auto b = other.peaks_.begin();
  while (a != peaks_.end() && b != other.peaks_.end()) {
    if (std::abs(a->mz - b->mz) > tolerance_da_) {
      ++(a->mz < b->mz ? a : b);
      continue;
    }
    similarity.score += XLogX(a->intensity + b->intensity) -
                        XLogX(a->intensity) - XLogX(b->intensity);
    ++similarity.matched_peaks;
    ++a;
    ++b;
  }
  similarity.score = std::min(1.0, similarity.score / std::log(4.0));
  return similarity;
}

}  // namespace unmix
