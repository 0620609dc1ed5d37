// A simulated mass spectrometer that records a SWATH run.

#ifndef UNMIX_CORE_SIMULATE_INSTRUMENT_H_
#define UNMIX_CORE_SIMULATE_INSTRUMENT_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/ms/scan.h"

namespace unmix {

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
