// Small simulated runs for the tests of identification.

#ifndef UNMIX_TESTS_CORE_RUNS_H_
#define UNMIX_TESTS_CORE_RUNS_H_

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "core/analysis/identify/identify.h"
#include "core/simulate/swath.h"
#include "tests/core/support.h"

namespace unmix::test {

// 40 seconds long.
inline std::vector<Scan> Record(const std::vector<Analyte>& analytes,
                                const SimulatedInstrument& instrument = {},
                                uint64_t seed = 1) {
  Context context;
  return Value(RecordRun(analytes, instrument, 40, seed, context));
}

// With a 13C peak. The fragments' intensities are shares of `height`.
inline Analyte Eluting(double seconds, double mz, double height,
                       Spectrum fragments) {
  return {seconds, 1.2, 1.5, mz, height, 0.0006 * mz, 0, std::move(fragments)};
}

inline absl::StatusOr<IdentifyResult> Unmix(
    std::vector<Scan> run, const IdentifyOptions& options = {}) {
  Context context;
  return Identify(Run(std::move(run)), {}, options, context);
}

inline IdentifyResult UnmixAndName(std::vector<Scan> run,
                                   const Library& library,
                                   const IdentifyOptions& options = {}) {
  Context context;
  return Value(
      Identify(Run(std::move(run)), std::array{&library}, options, context));
}

inline LibraryRecord Reference(const std::string& name, double precursor_mz,
                               const Spectrum& peaks,
                               const std::string& formula = "",
                               const std::string& adduct = "") {
  LibraryRecord record;
  record.name = name;
  record.precursor_mz = precursor_mz;
  record.peaks = peaks;
  record.formula = formula;
  record.adduct = adduct;
  return record;
}

// The masses, rounded, of the peaks over 2% of the strongest.
inline std::vector<int> MainMasses(const Spectrum& peaks) {
  std::vector<int> masses;
  for (const Peak& peak : peaks) {
    if (peak.intensity > 0.02 * BasePeakIntensity(peaks))
      masses.push_back(static_cast<int>(std::lround(peak.mz)));
  }
  return masses;
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_CORE_RUNS_H_
