#include "core/simulate/swath.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/errors.h"
#include "core/base/seed.h"
#include "core/base/status_macros.h"
#include "core/simulate/molecules.h"

namespace unmix {
namespace {

constexpr double kQuietEndSeconds = 8;

double Uniform(double low, double high, std::mt19937_64& random) {
  return std::uniform_real_distribution<double>(low, high)(random);
}

Spectrum Scaled(Spectrum peaks, double factor) {
  for (Peak& peak : peaks) peak.intensity *= factor;
  return peaks;
}

Analyte DrawAnalyte(const Molecule& molecule, double apex_seconds, double floor,
                    std::mt19937_64& random) {
  Analyte analyte;
  analyte.apex_seconds = apex_seconds;
  analyte.rise_seconds = Uniform(0.9, 1.5, random);
  analyte.fall_seconds = analyte.rise_seconds * Uniform(1, 1.7, random);
  analyte.mz = molecule.ProtonatedMz();
  analyte.height = floor * std::pow(10, Uniform(1.7, 4, random));
  analyte.isotope_ratio = 0.0108 * molecule.carbon;
  analyte.sodium_ratio = std::max(0.0, Uniform(-0.6, 0.4, random));
  const double yield = Uniform(0.3, 0.9, random);
  analyte.fragments = Scaled(DrawFragments(molecule, random), yield);
  return analyte;
}

// How one run of a study differs from the first.
class RunVariation {
 public:
  explicit RunVariation(const SwathOptions& options)
      : run_(options.run), random_(SeedFor(options.seed, options.run)) {
    shift_seconds_ = Uniform(-2, 2, random_);
    bend_seconds_ = Uniform(-3, 3, random_);
    run_seconds_ = options.run_seconds;
  }

  Analyte Apply(Analyte analyte, size_t index) {
    constexpr size_t kRespondingEvery = 5;
    constexpr double kResponse = 10;
    if (run_ == 0) return analyte;
    analyte.apex_seconds +=
        shift_seconds_ +
        bend_seconds_ *
            std::sin(std::numbers::pi * analyte.apex_seconds / run_seconds_) +
        Uniform(-0.25, 0.25, random_);
    analyte.height *=
        std::lognormal_distribution<double>(0, 0.7)(random_) *
        (run_ % 2 == 1 && index % kRespondingEvery == 0 ? kResponse : 1);
    return analyte;
  }

 private:
  int run_;
  std::mt19937_64 random_;
  double shift_seconds_;
  double bend_seconds_;
  double run_seconds_;
};

LibraryRecord RecordOf(std::string name, const Molecule& molecule,
                       Spectrum peaks) {
  LibraryRecord record;
  record.name = std::move(name);
  record.formula = molecule.Formula();
  record.adduct = "[M+H]+";
  record.comment = "Simulated; not a real compound";
  record.polarity = Polarity::kPositive;
  record.precursor_mz = molecule.ProtonatedMz();
  record.peaks = std::move(peaks);
  return record;
}

// With other intensities, scaled to a base peak of 100.
Spectrum AsMeasuredElsewhere(Spectrum peaks, std::mt19937_64& random) {
  std::lognormal_distribution<double> change(0, 0.4);
  for (Peak& peak : peaks) peak.intensity *= change(random);
  return Scaled(peaks, 100 / BasePeakIntensity(peaks));
}

}  // namespace

absl::Status Validate(const SwathOptions& options) {
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("compounds", options.compounds, 1, 50'000));
  return CheckOptionRange("run_seconds", options.run_seconds, 30, 20'000);
}

absl::StatusOr<SwathSimulation> PlantCompounds(const SwathOptions& options) {
  UNMIX_RETURN_IF_ERROR(Validate(options));
  const SimulatedInstrument& instrument = options.instrument;
  std::mt19937_64 random(options.seed);
  std::vector<double> apexes(options.compounds);
  for (double& apex : apexes)
    apex = Uniform(kQuietEndSeconds, options.run_seconds - kQuietEndSeconds,
                   random);
  std::ranges::sort(apexes);

  SwathSimulation simulation;
  std::vector<Analyte>& analytes = simulation.analytes;
  RunVariation variation(options);
  for (const double apex : apexes) {
    const Molecule molecule =
        DrawMolecule(instrument.low_mz, instrument.high_mz, random);
    const Analyte& analyte = analytes.emplace_back(
        variation.Apply(DrawAnalyte(molecule, apex, instrument.floor, random),
                        analytes.size()));
    const std::string name =
        absl::StrFormat("Simulated compound %d", analytes.size());
    simulation.truth.push_back(
        {RecordOf(name, molecule, Scaled(analyte.fragments, analyte.height)),
         analyte.height, AreaOf(analyte)});
    simulation.truth.back().record.rt_seconds = analyte.apex_seconds;
    simulation.library.push_back(RecordOf(
        name, molecule, AsMeasuredElsewhere(analyte.fragments, random)));
    simulation.library.push_back(
        RecordOf(absl::StrFormat("Simulated absent isomer %d", analytes.size()),
                 molecule,
                 AsMeasuredElsewhere(DrawFragments(molecule, random), random)));
  }
  simulation.run_seed = random() + options.run;
  return simulation;
}

absl::StatusOr<SwathSimulation> SimulateSwath(const SwathOptions& options,
                                              Context& context) {
  UNMIX_ASSIGN_OR_RETURN(SwathSimulation simulation, PlantCompounds(options));
  UNMIX_ASSIGN_OR_RETURN(
      simulation.run,
      RecordRun(simulation.analytes, options.instrument, options.run_seconds,
                simulation.run_seed, context));
  return simulation;
}

}  // namespace unmix
