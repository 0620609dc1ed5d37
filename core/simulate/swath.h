// core/simulate: invented data with known answers, for tests, benchmarks and
// the demo. Options and a seed come in, and a run with its library and its
// truth goes out. molecules.h draws formulas and fragments, this file gives
// them elution peaks, and instrument.h records them in SWATH scans, over the
// background ions of background.h. full_scan.h makes LC-MS and GC-MS runs
// without MS2 in the same way, and studies.h makes tables of samples.
// simulation_exports.h writes them all as files.
//
// The numbers in this folder describe a plausible case. They are not fitted to
// any instrument.

#ifndef UNMIX_CORE_SIMULATE_SWATH_H_
#define UNMIX_CORE_SIMULATE_SWATH_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/annotation/library.h"
#include "core/base/context.h"
#include "core/run/scan.h"
#include "core/simulate/instrument.h"

namespace unmix {

struct SwathOptions {
  // About one compound a second, so that most co-elute with several others.
  int compounds = 200;
  double run_seconds = 180;
  uint64_t seed = 0;
  SimulatedInstrument instrument;
  // Which run of a study this is. After the first, times drift and amounts
  // differ by about a factor of two. In the odd ones, which are the treated,
  // every fifth compound is also ten times as high.
  int run = 0;
};

struct PlantedCompound {
  // Its peaks are the true fragments, at their heights at the apex.
  LibraryRecord record;
  double height = 0;
  double area = 0;
};

struct SwathSimulation {
  std::vector<Scan> run;
  // For each planted compound, its spectrum as another laboratory might have
  // measured it, and that of an isomer which is not in the run.
  std::vector<LibraryRecord> library;
  // In order of time.
  std::vector<PlantedCompound> truth;
  // One for each of `truth`.
  std::vector<Analyte> analytes;
  // For the noise of the run.
  uint64_t run_seed = 0;
};

absl::Status Validate(const SwathOptions& options);

// All of a simulation but its run.
absl::StatusOr<SwathSimulation> PlantCompounds(const SwathOptions& options);

// A run of invented compounds, all named as simulated, with its known answers.
absl::StatusOr<SwathSimulation> SimulateSwath(const SwathOptions& options,
                                              Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_SIMULATE_SWATH_H_
