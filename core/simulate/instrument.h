// A simulated mass spectrometer that records a SWATH run.

#ifndef UNMIX_CORE_SIMULATE_INSTRUMENT_H_
#define UNMIX_CORE_SIMULATE_INSTRUMENT_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/run/scan.h"

namespace unmix {

// By default, like a Q-TOF that takes four or five scans over the width of a
// peak at half height.
struct SimulatedInstrument {
  // Windows of equal width that overlap their neighbours by 1. There may be
  // none.
  double low_mz = 100;
  double high_mz = 520;
  int windows = 12;
  double cycle_seconds = 0.7;
  // The scatter of a strong centroid's m/z. That of a weak one is twice as
  // wide.
  double ms1_ppm = 1.5;
  double ms2_ppm = 4;
  // Ions nearer than m/z over this give one centroid.
  double resolution = 30'000;
  // Weaker centroids are not recorded.
  double floor = 1000;
  double relative_noise = 0.06;
  // In each series: ions that are always there, and random peaks in each scan.
  int background_ions = 25;
  int stray_peaks = 15;

  // The artefacts of real runs, all off by default. The constant ions are those
  // of `background_ions`, of the next two fields and of the chemical noise.

  // In each series: constant ions about as high as the floor, which only some
  // scans record.
  int flickering_ions = 0;
  // In each series: constant ions at 10 to 300 times the floor, which wander by
  // tens of percent within a minute, scatter by a fifth, and miss a tenth of
  // the scans, a few at a time.
  int wandering_ions = 0;
  // While the eluting analytes sum to this height, the constant ions are
  // halved; at twice this, they fall to a third. 0 is off.
  double suppressing_height = 0;
  // While they sum to this height, a trap fills in half the time, which doubles
  // the floor and its noise; twice this triples them. 0 is off.
  double trap_filling_height = 0;
  // In each series, on average: centroids of one scan, at any m/z and at 100 to
  // 10,000 times the floor.
  double spikes_per_minute = 0;
  // All constant ions swing together by this share, as with a pump's strokes.
  double ripple = 0;
  double ripple_period_seconds = 6;
  // As in a TOF: in MS1, a constant ion at every nominal mass, at 4 to 12 times
  // the floor, with counting noise and an m/z that scatters by 60 ppm.
  bool chemical_noise = false;
  // In the cycles that hold these times, the spray fails, and all ions fall to
  // 3%.
  std::vector<double> weak_scan_seconds = {};
  // As in a quadrupole: ions within 0.7 blend, and m/z scatters by 0.05 and
  // lies on a grid of 0.1. It takes the place of `resolution` and both ppm.
  bool unit_resolution = false;
};

// A compound as it leaves the column and the ion source.
struct Analyte {
  double apex_seconds = 0;
  // The peak is two half Gaussians, with these standard deviations.
  double rise_seconds = 1;
  double fall_seconds = 1;
  // Of the monoisotopic [M+H]+.
  double mz = 0;
  double height = 0;
  // The heights of its 13C isotope and of [M+Na]+, as shares of `height`.
  double isotope_ratio = 0;
  double sodium_ratio = 0;
  // The intensities are shares of `height`.
  Spectrum fragments;
};

// Of the monoisotopic [M+H]+, in intensity times seconds.
double AreaOf(const Analyte& analyte);

// The analyte's isotopes and adduct, as shares of its height.
Spectrum Ms1PeaksOf(const Analyte& analyte);

// Positive, centroided scans from 0 to `seconds`, in order of time. Each window
// is scanned at its own moment of the cycle. Fails only if cancelled.
absl::StatusOr<std::vector<Scan>> RecordRun(
    const std::vector<Analyte>& analytes, const SimulatedInstrument& instrument,
    double seconds, uint64_t seed, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_SIMULATE_INSTRUMENT_H_
