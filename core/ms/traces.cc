#include "core/ms/traces.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"

namespace unmix {
namespace {

constexpr int kMaxGapScans = 2;

class TraceBuilder {
 public:
  TraceBuilder(const ScanSeries& series, double tolerance_ppm)
      : spectra_(series.spectra), tolerance_ppm_(tolerance_ppm) {
    for (const Spectrum& spectrum : spectra_)
      taken_.emplace_back(spectrum.size());
  }

  // Nothing if the seed is taken already, or is noise.
  std::optional<Trace> Grow(int scan, int index) {
    if (taken_[scan][index]) return std::nullopt;
    taken_[scan][index] = true;
    mz_ = spectra_[scan][index].mz;
    total_ = spectra_[scan][index].intensity;
    const std::vector<Peak> before = Extend(scan, -1);
    const std::vector<Peak> after = Extend(scan, 1);

    Trace trace = {mz_,
                   scan - static_cast<int>(before.size()),
                   {before.rbegin(), before.rend()}};
    trace.points.push_back(spectra_[scan][index]);
    trace.points.insert(trace.points.end(), after.begin(), after.end());
    const auto both_present = [](const Peak& a, const Peak& b) {
      return a.intensity > 0 && b.intensity > 0;
    };
    if (std::ranges::adjacent_find(trace.points, both_present) ==
        trace.points.end())
      return std::nullopt;
    return trace;
  }

 private:
  std::vector<Peak> Extend(int scan, int direction) {
    std::vector<Peak> points;
    int gap = 0;
    for (scan += direction;
         scan >= 0 && scan < std::ssize(spectra_) && gap <= kMaxGapScans;
         scan += direction) {
      const std::optional<Peak> peak = TakeNearest(scan);
      if (!peak) {
        ++gap;
        continue;
      }
      points.resize(points.size() + std::exchange(gap, 0));
      points.push_back(*peak);
      total_ += peak->intensity;
      mz_ += (peak->mz - mz_) * peak->intensity / total_;
    }
    return points;
  }

  std::optional<Peak> TakeNearest(int scan) {
    const Spectrum& peaks = spectra_[scan];
    double reach = PpmToDa(tolerance_ppm_, mz_);
    std::optional<size_t> nearest;
    for (size_t i = FirstPeakFrom(peaks, mz_ - reach) - peaks.begin();
         i < peaks.size() && peaks[i].mz <= mz_ + reach; ++i) {
      if (taken_[scan][i]) continue;
      nearest = i;
      reach = std::abs(peaks[i].mz - mz_);
    }
    if (!nearest) return std::nullopt;
    taken_[scan][*nearest] = true;
    return peaks[*nearest];
  }

  const std::vector<Spectrum>& spectra_;
  double tolerance_ppm_;
  std::vector<std::vector<bool>> taken_;
  // Of the trace that is growing.
  double mz_ = 0;
  double total_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<Trace>> BuildTraces(const ScanSeries& series,
                                               double tolerance_ppm,
                                               const Context& context) {
  struct Seed {
    double intensity;
    int scan;
    int index;
  };
  std::vector<Seed> seeds;
  for (int scan = 0; scan < std::ssize(series.spectra); ++scan) {
    for (int i = 0; i < std::ssize(series.spectra[scan]); ++i) {
      seeds.push_back({series.spectra[scan][i].intensity, scan, i});
    }
  }
  std::ranges::stable_sort(seeds, std::greater(), &Seed::intensity);

  TraceBuilder builder(series, tolerance_ppm);
  std::vector<Trace> traces;
  for (const Seed& seed : seeds) {
    if (auto trace = builder.Grow(seed.scan, seed.index)) {
      UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
      traces.push_back(*std::move(trace));
    }
  }
  std::ranges::stable_sort(traces, {}, &Trace::mz);
  return traces;
}

}  // namespace unmix
