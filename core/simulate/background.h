// What a simulated instrument sees in one series of scans besides the analytes.

#ifndef UNMIX_CORE_SIMULATE_BACKGROUND_H_
#define UNMIX_CORE_SIMULATE_BACKGROUND_H_

#include <random>
#include <vector>

#include "core/chem/spectrum.h"
#include "core/simulate/instrument.h"

namespace unmix {

// It has a generator of its own, so that turning an artefact on moves no steady
// ion.
class SimulatedBackground {
 public:
  // `steady` are the instrument's `background_ions`. The ions of the artefacts
  // lie between the two m/z. `instrument` must outlive it.
  SimulatedBackground(const SimulatedInstrument& instrument, Spectrum steady,
                      double low_mz, double high_mz, bool is_ms1,
                      std::seed_seq& seed);

  // Those of the next cycle, before the detector's noise and in no order.
  // `eluting_height` is the sum over the analytes.
  Spectrum NextConstantIons(double seconds, double eluting_height);
  Spectrum NextSpikes();

 private:
  struct WanderingIon {
    Peak usual;
    // Of the logarithm of its intensity, in standard deviations.
    double excursion = 0;
    bool missing = false;
  };

  void AddWanderingIons(double gain, Spectrum& ions);
  void AddChemicalNoise(double gain, Spectrum& ions);
  double Uniform(double low, double high);
  double LogUniform(double low, double high);

  const SimulatedInstrument& instrument_;
  double low_mz_;
  double high_mz_;
  std::mt19937_64 random_;
  std::normal_distribution<double> normal_;
  // With the flickering ions, which only the detector makes flicker.
  Spectrum steady_;
  std::vector<WanderingIon> wandering_;
  Spectrum chemical_noise_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_SIMULATE_BACKGROUND_H_
