#include "core/annotation/similarity.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "core/chem/carbon13.h"
#include "core/chem/nominal_mass.h"

namespace unmix {
namespace {

// Peaks from this far under the precursor on are dropped. That takes the
// precursor even at unit resolution, and leaves the loss of H2.
constexpr double kPrecursorMarginDa = 1.6;
// Of the strongest fragment. Weaker peaks are often noise, and libraries differ
// in whether they keep them.
constexpr double kMinRelativeIntensity = 0.01;

double XLogX(double x) { return x * std::log(x); }

void Normalize(Spectrum& peaks) {
  double total = 0;
  for (const Peak& peak : peaks) total += peak.intensity;
  for (Peak& peak : peaks) peak.intensity /= total;
}

// Each peak, strongest first, takes in the weaker ones within `reach_da`.
void MergeNeighbours(Spectrum& peaks, double reach_da) {
  std::vector<size_t> crowded;
  for (size_t i = 0; i < peaks.size(); ++i) {
    if ((i > 0 && peaks[i].mz - peaks[i - 1].mz <= reach_da) ||
        (i + 1 < peaks.size() && peaks[i + 1].mz - peaks[i].mz <= reach_da))
      crowded.push_back(i);
  }
  std::ranges::sort(
      crowded, {}, [&](size_t i) { return std::pair(-peaks[i].intensity, i); });
  for (const size_t i : crowded) {
    if (peaks[i].intensity == 0) continue;
    for (size_t j =
             FirstPeakFrom(peaks, peaks[i].mz - reach_da) - peaks.cbegin();
         j < peaks.size() && peaks[j].mz <= peaks[i].mz + reach_da; ++j) {
      if (j != i) peaks[i].intensity += std::exchange(peaks[j].intensity, 0);
    }
  }
}

// In a spectrum of few peaks the weak ones are given more say.
void WeighByEntropy(Spectrum& peaks) {
  // The weights of Li et al.: the power rises with the entropy, in nats, and
  // reaches 1 at the limit.
  constexpr int kMaxWeightedEntropy = 3;
  constexpr double kLeastPower = 0.25;
  constexpr double kPowerPerNat = 0.25;
  double entropy = 0;
  for (const Peak& peak : peaks) entropy -= XLogX(peak.intensity);
  if (entropy >= kMaxWeightedEntropy) return;
  for (Peak& peak : peaks)
    peak.intensity =
        std::pow(peak.intensity, kLeastPower + kPowerPerNat * entropy);
  Normalize(peaks);
}

template <typename Use>
void ForEachPair(std::span<const Peak> own, std::span<const Peak> reference,
                 double tolerance_da, Use use, double shift_da = 0) {
  auto a = own.begin();
  auto b = reference.begin();
  while (a != own.end() && b != reference.end()) {
    if (const double gap = a->mz - b->mz - shift_da;
        std::abs(gap) > tolerance_da) {
      ++(gap < 0 ? a : b);
    } else {
      use(*a++, *b++);
    }
  }
}

}  // namespace

double CosineOfWholeSpectra(const Spectrum& a, const Spectrum& b) {
  if (a.empty() || b.empty()) return 0;
  const double low_mz = NominalMass(std::max(a.front().mz, b.front().mz));
  std::array<Spectrum, 2> both = {AtNominalMasses(a), AtNominalMasses(b)};
  double norms = 1;
  for (Spectrum& peaks : both) {
    peaks.erase(peaks.begin(), FirstPeakFrom(peaks, low_mz));
    double squares = 0;
    for (const Peak& peak : peaks) squares += peak.mz * peak.intensity;
    norms *= std::sqrt(squares);
  }
  double cross = 0;
  ForEachPair(both[0], both[1], 0, [&](const Peak& one, const Peak& other) {
    cross += WeightOfIon(one) * WeightOfIon(other);
  });
  return norms > 0 ? cross / norms : 0;
}

PreparedSpectrum::PreparedSpectrum(const Spectrum& peaks, double precursor_mz,
                                   double tolerance_da, Measure measure,
                                   int charge)
    : peaks_(WithoutCarbon13(peaks, 0, tolerance_da)),
      tolerance_da_(tolerance_da),
      measure_(measure) {
  std::erase_if(peaks_, [&](const Peak& peak) {
    return peak.mz >= charge * precursor_mz - kPrecursorMarginDa ||
           std::abs(peak.mz - precursor_mz) <= kPrecursorMarginDa;
  });
  MergeNeighbours(peaks_, 2 * tolerance_da);
  const double cutoff = kMinRelativeIntensity * BasePeakIntensity(peaks_);
  std::erase_if(peaks_,
                [&](const Peak& peak) { return peak.intensity <= cutoff; });
  Normalize(peaks_);
  if (measure == Measure::kEntropy) WeighByEntropy(peaks_);
}

Similarity PreparedSpectrum::CompareTo(
    const PreparedSpectrum& reference) const {
  return CompareToMoved(reference, std::numeric_limits<double>::infinity(), 0);
}

Similarity PreparedSpectrum::CompareToMoved(const PreparedSpectrum& reference,
                                            double from_mz,
                                            double shift_da) const {
  int matched = 0;
  double sum = 0;
  double own_squares = 0;
  double reference_squares = 0;
  const auto add = [&](const Peak& a, const Peak& b) {
    const double x = a.intensity;
    const double y = b.intensity;
    ++matched;
    own_squares += x * x;
    reference_squares += y * y;
    switch (measure_) {
      case Measure::kEntropy:
        sum += (XLogX(x + y) - XLogX(x) - XLogX(y)) / std::log(4.0);
        break;
      case Measure::kCosine:
        sum += std::sqrt(x * y);
        break;
      case Measure::kDiaNmf:
        sum += x * y;
        break;
    }
  };
  const Spectrum& other = reference.peaks_;
  const auto moved = FirstPeakFrom(other, from_mz);
  ForEachPair(peaks_, {other.begin(), moved}, tolerance_da_, add);
  ForEachPair(
      {FirstPeakFrom(peaks_, from_mz + shift_da - tolerance_da_), peaks_.end()},
      {moved, other.end()}, tolerance_da_, add, shift_da);
  if (measure_ == Measure::kDiaNmf && matched > 0)
    sum = (sum * sum / (own_squares * reference_squares) +
           matched / static_cast<double>(reference.peaks_.size())) /
          2;
  return {std::min(1.0, sum), matched};
}

std::vector<PeakPair> PreparedSpectrum::PairWith(
    const PreparedSpectrum& reference) const {
  std::vector<PeakPair> pairs;
  ForEachPair(peaks_, reference.peaks_, tolerance_da_,
              [&](const Peak& a, const Peak& b) {
                pairs.push_back({a.mz, b.mz});
              });
  return pairs;
}

int PreparedSpectrum::MostMatchesWith(const Spectrum& peaks) const {
  int matches = 0;
  auto other = peaks.begin();
  for (const Peak& peak : peaks_) {
    while (other != peaks.end() && other->mz < peak.mz - tolerance_da_) ++other;
    if (other == peaks.end()) break;
    matches += static_cast<int>(other->mz <= peak.mz + tolerance_da_);
  }
  return matches;
}

}  // namespace unmix
