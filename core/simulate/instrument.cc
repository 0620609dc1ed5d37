#include "core/simulate/instrument.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>
#include <random>
#include <utility>

#include "core/base/status_macros.h"
#include "core/simulate/background.h"

namespace unmix {
namespace {

// From [M+H]+ to [M+Na]+.
constexpr double kSodiumShiftDa = 21.981944;
// Where scans begin: just under the lightest fragment that can be drawn.
constexpr double kLowestMz = 50;
// What is left of each ion while the spray falters: a dropout in which tall
// ions stay over the floor.
constexpr double kWeakScanShare = 0.03;
// A quadrupole's usual tuning, and the steps in which its files store m/z.
constexpr double kUnitWidthDa = 0.7;
constexpr double kUnitScatterDa = 0.05;
constexpr double kUnitGridDa = 0.1;

// The analyte's peaks in scans of `window`, as shares of its height.
Spectrum PeaksIn(const Analyte& analyte,
                 const std::optional<IsolationWindow>& window) {
  Spectrum ions = Ms1PeaksOf(analyte);
  if (!window) return ions;
  const Peak& isotope = ions[1];
  const Peak& sodiated = ions.back();
  Spectrum peaks;
  for (const Peak& fragment : analyte.fragments) {
    if (window->Contains(analyte.mz)) peaks.push_back(fragment);
    if (!window->Contains(isotope.mz)) continue;
    // The heavy carbon lands in a fragment as often as any other carbon does.
    const double kept = fragment.mz / analyte.mz;
    peaks.push_back({fragment.mz + kCarbon13Shift,
                     fragment.intensity * isotope.intensity * kept});
    peaks.push_back(
        {fragment.mz, fragment.intensity * isotope.intensity * (1 - kept)});
  }
  // Sodium adducts hardly fragment, so half of one comes through whole.
  if (window->Contains(sodiated.mz))
    peaks.push_back({sodiated.mz, sodiated.intensity / 2});
  return peaks;
}

class SeriesRecorder {
 public:
  SeriesRecorder(const SimulatedInstrument& instrument,
                 std::optional<IsolationWindow> window, std::seed_seq& seed,
                 std::seed_seq& background_seed)
      : instrument_(instrument),
        window_(window),
        random_(seed),
        any_mz_(kLowestMz, window ? window->high_mz : instrument.high_mz),
        background_(instrument, DrawSteadyIons(), any_mz_.min(), any_mz_.max(),
                    /*is_ms1=*/!window, background_seed) {}

  // Call it for each cycle in turn.
  Scan Record(const std::vector<Analyte>& analytes, size_t cycle,
              double seconds) {
    // Beyond this a peak is under 2e-8 of its height, far below the floor.
    constexpr int kReachSigmas = 6;
    Spectrum eluting;
    double eluting_height = 0;
    for (const Analyte& analyte : analytes) {
      const double offset = seconds - analyte.apex_seconds;
      const double sigmas =
          offset / (offset < 0 ? analyte.rise_seconds : analyte.fall_seconds);
      if (std::abs(sigmas) > kReachSigmas) continue;
      const double height = analyte.height * std::exp(-sigmas * sigmas / 2);
      eluting_height += height;
      for (const Peak& peak : PeaksIn(analyte, window_)) {
        if (peak.intensity > 0)
          eluting.push_back({peak.mz, peak.intensity * height});
      }
    }
    Spectrum ions = background_.NextConstantIons(seconds, eluting_height);
    ions.insert(ions.end(), eluting.begin(), eluting.end());
    if (IsWeak(cycle)) {
      for (Peak& ion : ions) ion.intensity *= kWeakScanShare;
    }
    double floor = instrument_.floor;
    if (instrument_.trap_filling_height > 0)
      floor *= 1 + eluting_height / instrument_.trap_filling_height;
    // Stray peaks are noise that only just passed the floor.
    constexpr double kMaxStrayFloors = 2;
    std::uniform_real_distribution<double> over_floor(1, kMaxStrayFloors);
    for (int i = 0; i < instrument_.stray_peaks; ++i)
      ions.push_back({any_mz_(random_), floor * over_floor(random_)});
    for (const Peak& spike : background_.NextSpikes()) ions.push_back(spike);
    return {window_ ? 2 : 1, seconds, Polarity::kPositive,
            false,           window_, Detect(Resolve(std::move(ions)), floor)};
  }

 private:
  Spectrum DrawSteadyIons() {
    // Of the logarithm of the height over the floor. Most lie at 2 to 12
    // floors, and a few among the weak analytes.
    constexpr double kLogMean = 1.5;
    constexpr double kLogSigma = 1;
    Spectrum ions(std::max(0, instrument_.background_ions));
    std::lognormal_distribution<double> over_floor(kLogMean, kLogSigma);
    for (Peak& ion : ions)
      ion = {any_mz_(random_), instrument_.floor * over_floor(random_)};
    return ions;
  }

  bool IsWeak(size_t cycle) const {
    return std::ranges::any_of(
        instrument_.weak_scan_seconds, [&](double seconds) {
          return std::floor(seconds / instrument_.cycle_seconds) ==
                 static_cast<double>(cycle);
        });
  }

  Spectrum Resolve(Spectrum ions) const {
    SortByMz(ions);
    Spectrum resolved;
    for (const Peak& ion : ions) {
      const double width_da = instrument_.unit_resolution
                                  ? kUnitWidthDa
                                  : ion.mz / instrument_.resolution;
      if (resolved.empty() || ion.mz - resolved.back().mz > width_da) {
        resolved.push_back(ion);
        continue;
      }
      Peak& blend = resolved.back();
      blend.intensity += ion.intensity;
      blend.mz += (ion.mz - blend.mz) * ion.intensity / blend.intensity;
    }
    return resolved;
  }

  Spectrum Detect(const Spectrum& ions, double floor) {
    // An instrument sets its floor where its additive noise seldom reaches.
    constexpr int kFloorSigmas = 3;
    Spectrum peaks;
    for (const Peak& ion : ions) {
      const double intensity =
          ion.intensity +
          normal_(random_) *
              std::hypot(floor / kFloorSigmas,
                         instrument_.relative_noise * ion.intensity);
      if (intensity < floor) continue;
      peaks.push_back({MeasureMz(ion.mz, 1 + floor / intensity), intensity});
    }
    SortByMz(peaks);
    return peaks;
  }

  // `widening` is the scatter over that of a strong centroid.
  double MeasureMz(double mz, double widening) {
    if (instrument_.unit_resolution) {
      mz += normal_(random_) * kUnitScatterDa * widening;
      return std::round(mz / kUnitGridDa) * kUnitGridDa;
    }
    const double ppm = window_ ? instrument_.ms2_ppm : instrument_.ms1_ppm;
    return mz + normal_(random_) * PpmToDa(ppm * widening, mz);
  }

  const SimulatedInstrument& instrument_;
  std::optional<IsolationWindow> window_;
  std::mt19937_64 random_;
  std::uniform_real_distribution<double> any_mz_;
  std::normal_distribution<double> normal_;
  SimulatedBackground background_;
};

}  // namespace

double AreaOf(const Analyte& analyte) {
  return analyte.height * std::sqrt(std::numbers::pi / 2) *
         (analyte.rise_seconds + analyte.fall_seconds);
}

Spectrum Ms1PeaksOf(const Analyte& analyte) {
  return {{analyte.mz, 1},
          {analyte.mz + kCarbon13Shift, analyte.isotope_ratio},
          {analyte.mz + kCarbon13Shift + kCarbon13Shift,
           analyte.isotope_ratio * analyte.isotope_ratio / 2},
          {analyte.mz + kSodiumShiftDa, analyte.sodium_ratio}};
}

absl::StatusOr<std::vector<Scan>> RecordRun(
    const std::vector<Analyte>& analytes, const SimulatedInstrument& instrument,
    double seconds, uint64_t seed, Context& context) {
  // Neighbouring windows overlap by 1, as is usual in SWATH.
  constexpr double kWindowMarginDa = 0.5;
  const size_t series_count = instrument.windows + 1;
  const auto cycles = static_cast<size_t>(seconds / instrument.cycle_seconds);
  const double width = (instrument.high_mz - instrument.low_mz) /
                       std::max(1, instrument.windows);
  std::vector<Scan> scans(cycles * series_count);
  UNMIX_RETURN_IF_ERROR(
      context.RunStage("simulating", series_count, [&](size_t series) {
        std::optional<IsolationWindow> window;
        if (series > 0) {
          const double high_mz =
              instrument.low_mz + width * static_cast<double>(series);
          window = {high_mz - width - kWindowMarginDa,
                    high_mz + kWindowMarginDa};
        }
        std::seed_seq series_seed = {seed, seed >> 32, uint64_t{series}};
        std::seed_seq background_seed = {seed, seed >> 32, uint64_t{series},
                                         uint64_t{1}};
        SeriesRecorder recorder(instrument, window, series_seed,
                                background_seed);
        for (size_t i = series; i < scans.size() && !context.cancelled();
             i += series_count) {
          scans[i] = recorder.Record(analytes, i / series_count,
                                     instrument.cycle_seconds *
                                         static_cast<double>(i) /
                                         static_cast<double>(series_count));
        }
      }));
  return scans;
}

}  // namespace unmix
