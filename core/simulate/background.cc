#include "core/simulate/background.h"

#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

namespace unmix {

SimulatedBackground::SimulatedBackground(const SimulatedInstrument& instrument,
                                         Spectrum steady, double low_mz,
                                         double high_mz, bool is_ms1,
                                         std::seed_seq& seed)
    : instrument_(instrument),
      low_mz_(low_mz),
      high_mz_(high_mz),
      random_(seed),
      steady_(std::move(steady)) {
  const double floor = instrument.floor;
  // Heights over the floor. With the detector's noise, flickering ions show in
  // a fifth to nine tenths of scans. Wandering ones are as tall as weak
  // analytes, and chemical noise is 8 to 24 ions.
  constexpr double kMinFlickerFloors = 0.7;
  constexpr double kMaxFlickerFloors = 1.45;
  constexpr double kMinWanderFloors = 10;
  constexpr double kMaxWanderFloors = 300;
  constexpr double kMinChemicalFloors = 4;
  constexpr double kMaxChemicalFloors = 12;
  for (int i = 0; i < instrument.flickering_ions; ++i)
    steady_.push_back({Uniform(low_mz, high_mz),
                       floor * Uniform(kMinFlickerFloors, kMaxFlickerFloors)});
  for (int i = 0; i < instrument.wandering_ions; ++i) {
    wandering_.push_back(
        {{Uniform(low_mz, high_mz),
          floor * LogUniform(kMinWanderFloors, kMaxWanderFloors)},
         normal_(random_)});
  }
  if (!instrument.chemical_noise || !is_ms1) return;
  // That of organic ions, among which the analytes lie too.
  constexpr double kMassDefectPerDa = 0.0005;
  constexpr double kDefectSpreadDa = 0.02;
  for (int nominal = static_cast<int>(std::ceil(low_mz)); nominal < high_mz;
       ++nominal) {
    chemical_noise_.push_back(
        {nominal * (1 + kMassDefectPerDa) + kDefectSpreadDa * normal_(random_),
         floor * Uniform(kMinChemicalFloors, kMaxChemicalFloors)});
  }
}

Spectrum SimulatedBackground::NextConstantIons(double seconds,
                                               double eluting_height) {
  double gain = 1;
  if (instrument_.ripple > 0)
    gain += instrument_.ripple * std::sin(2 * std::numbers::pi * seconds /
                                          instrument_.ripple_period_seconds);
  if (instrument_.suppressing_height > 0)
    gain /= 1 + eluting_height / instrument_.suppressing_height;
  Spectrum ions;
  if (gain <= 0) return ions;
  for (const Peak& ion : steady_)
    ions.push_back({ion.mz, gain * ion.intensity});
  AddWanderingIons(gain, ions);
  AddChemicalNoise(gain, ions);
  return ions;
}

Spectrum SimulatedBackground::NextSpikes() {
  // As tall as the analytes, so that only their width gives them away.
  constexpr double kMinSpikeFloors = 100;
  constexpr double kMaxSpikeFloors = 10'000;
  if (instrument_.spikes_per_minute <= 0) return {};
  Spectrum spikes(std::poisson_distribution<size_t>(
      instrument_.spikes_per_minute * instrument_.cycle_seconds / 60)(random_));
  for (Peak& spike : spikes)
    spike = {Uniform(low_mz_, high_mz_),
             instrument_.floor * LogUniform(kMinSpikeFloors, kMaxSpikeFloors)};
  return spikes;
}

void SimulatedBackground::AddWanderingIons(double gain, Spectrum& ions) {
  // Standard deviations of the logarithm, as of solvent ions in an Orbitrap.
  constexpr double kWanderLogSigma = 0.35;
  constexpr double kScatterLogSigma = 0.2;
  // Several peak widths, so that a swell is slower than a usual peak.
  constexpr double kMemorySeconds = 30;
  // In each scan. Gaps then last 2.5 scans, and are a tenth of all.
  constexpr double kChanceToReturn = 0.4;
  constexpr double kChanceToDrop = kChanceToReturn / 9;
  const double kept = std::exp(-instrument_.cycle_seconds / kMemorySeconds);
  for (WanderingIon& ion : wandering_) {
    ion.excursion =
        kept * ion.excursion + std::sqrt(1 - kept * kept) * normal_(random_);
    if (Uniform(0, 1) < (ion.missing ? kChanceToReturn : kChanceToDrop))
      ion.missing = !ion.missing;
    if (ion.missing) continue;
    ions.push_back(
        {ion.usual.mz, gain * ion.usual.intensity *
                           std::exp(kWanderLogSigma * ion.excursion +
                                    kScatterLogSigma * normal_(random_))});
  }
}

void SimulatedBackground::AddChemicalNoise(double gain, Spectrum& ions) {
  // Each centroid is a blend of unresolved ions, whose shares vary.
  constexpr double kScatterPpm = 60;
  // It takes two ions to make a centroid.
  const double one_ion = instrument_.floor / 2;
  for (const Peak& ion : chemical_noise_) {
    const int count =
        std::poisson_distribution<int>(gain * ion.intensity / one_ion)(random_);
    if (count > 0)
      ions.push_back({ion.mz + normal_(random_) * PpmToDa(kScatterPpm, ion.mz),
                      count * one_ion});
  }
}

double SimulatedBackground::Uniform(double low, double high) {
  return std::uniform_real_distribution<double>(low, high)(random_);
}

double SimulatedBackground::LogUniform(double low, double high) {
  return low * std::pow(high / low, Uniform(0, 1));
}

}  // namespace unmix
