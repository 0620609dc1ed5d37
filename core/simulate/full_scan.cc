#include "core/simulate/full_scan.h"

#include <cstddef>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/chem/nominal_mass.h"

namespace unmix {
namespace {

// Without the absent isomers, which are every second record.
absl::StatusOr<SwathSimulation> PlantWithoutIsomers(
    const SwathOptions& options) {
  UNMIX_ASSIGN_OR_RETURN(SwathSimulation simulation, PlantCompounds(options));
  for (size_t i = 1; i < simulation.truth.size(); ++i)
    simulation.library[i] = std::move(simulation.library[2 * i]);
  simulation.library.resize(simulation.truth.size());
  return simulation;
}

}  // namespace

absl::StatusOr<SwathSimulation> SimulateLcMs(const SwathOptions& options,
                                             Context& context) {
  UNMIX_ASSIGN_OR_RETURN(SwathSimulation simulation,
                         PlantWithoutIsomers(options));
  for (size_t i = 0; i < simulation.truth.size(); ++i) {
    Spectrum& ions = simulation.truth[i].record.peaks =
        Ms1PeaksOf(simulation.analytes[i]);
    std::erase_if(ions, [](const Peak& ion) { return ion.intensity == 0; });
    for (Peak& ion : ions) ion.intensity *= simulation.analytes[i].height;
  }
  SimulatedInstrument instrument = options.instrument;
  instrument.windows = 0;
  UNMIX_ASSIGN_OR_RETURN(
      simulation.run,
      RecordRun(simulation.analytes, instrument, options.run_seconds,
                simulation.run_seed, context));
  return simulation;
}

absl::StatusOr<SwathSimulation> SimulateGcMs(const SwathOptions& options,
                                             Context& context) {
  UNMIX_ASSIGN_OR_RETURN(SwathSimulation simulation,
                         PlantWithoutIsomers(options));
  // Gas chromatography gives narrower peaks, which need faster scans: these
  // give them five to twelve over their width at half height.
  constexpr int kNarrowing = 2;
  constexpr double kCycleSeconds = 0.2;
  std::vector<Analyte> ions;
  for (size_t i = 0; i < simulation.truth.size(); ++i) {
    for (LibraryRecord* record :
         {&simulation.truth[i].record, &simulation.library[i]}) {
      record->peaks = AtNominalMasses(record->peaks);
      record->adduct.clear();
      record->precursor_mz.reset();
    }
    const Analyte& whole = simulation.analytes[i];
    simulation.truth[i].area *=
        BasePeakIntensity(simulation.truth[i].record.peaks) / whole.height /
        kNarrowing;
    for (const Peak& peak : simulation.truth[i].record.peaks)
      ions.push_back({whole.apex_seconds,
                      whole.rise_seconds / kNarrowing,
                      whole.fall_seconds / kNarrowing,
                      peak.mz,
                      peak.intensity,
                      0,
                      0,
                      {}});
  }
  SimulatedInstrument instrument = options.instrument;
  instrument.windows = 0;
  instrument.cycle_seconds = kCycleSeconds;
  UNMIX_ASSIGN_OR_RETURN(simulation.run,
                         RecordRun(ions, instrument, options.run_seconds,
                                   simulation.run_seed, context));
  for (Scan& scan : simulation.run) scan.peaks = AtNominalMasses(scan.peaks);
  return simulation;
}

}  // namespace unmix
