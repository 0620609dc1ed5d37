#include "core/simulate/swath.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <random>
#include <string>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/errors.h"
#include "core/base/seed.h"
#include "core/base/status_macros.h"
#include "core/simulate/molecules.h"

namespace unmix {
namespace {

// No apex is drawn nearer to an end of the run: three sigmas of the longest
// tail.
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
  // Peaks of UHPLC, 2 to 5 s wide at half height, which tail but never front.
  constexpr double kMinRiseSeconds = 0.9;
  constexpr double kMaxRiseSeconds = 1.5;
  constexpr double kMaxTailingRatio = 1.7;
  // From 50 to 10,000 times the floor, so that the weakest lose fragments under
  // it.
  constexpr double kMinHeightDecades = 1.7;
  constexpr double kMaxHeightDecades = 4;
  // The natural ratio of 13C to 12C.
  constexpr double kIsotopeRatioPerCarbon = 0.0108;
  // A negative draw means none, so that four in ten have a sodium adduct.
  constexpr double kMinSodiumRatio = -0.6;
  constexpr double kMaxSodiumRatio = 0.4;
  // The fragments' sum, as a share of the precursor: some ions are always lost.
  constexpr double kMinYieldShare = 0.3;
  constexpr double kMaxYieldShare = 0.9;
  Analyte analyte;
  analyte.apex_seconds = apex_seconds;
  analyte.rise_seconds = Uniform(kMinRiseSeconds, kMaxRiseSeconds, random);
  analyte.fall_seconds =
      analyte.rise_seconds * Uniform(1, kMaxTailingRatio, random);
  analyte.mz = molecule.ProtonatedMz();
  analyte.height = floor * std::pow(10, Uniform(kMinHeightDecades,
                                                kMaxHeightDecades, random));
  analyte.isotope_ratio = kIsotopeRatioPerCarbon * molecule.carbon;
  analyte.sodium_ratio =
      std::max(0.0, Uniform(kMinSodiumRatio, kMaxSodiumRatio, random));
  const double yield = Uniform(kMinYieldShare, kMaxYieldShare, random);
  analyte.fragments = Scaled(DrawFragments(molecule, random), yield);
  return analyte;
}

// How one run of a study differs from the first.
class RunVariation {
 public:
  explicit RunVariation(const SwathOptions& options)
      : run_(options.run), random_(SeedFor(options.seed, options.run)) {
    // Each is up to about a peak width, so that correspondence needs an
    // alignment, and one that is not linear.
    constexpr double kMaxShiftSeconds = 2;
    constexpr double kMaxBendSeconds = 3;
    shift_seconds_ = Uniform(-kMaxShiftSeconds, kMaxShiftSeconds, random_);
    bend_seconds_ = Uniform(-kMaxBendSeconds, kMaxBendSeconds, random_);
    run_seconds_ = options.run_seconds;
  }

  Analyte Apply(Analyte analyte, size_t index) {
    // A minority responds to the treatment, by a factor that stands clear of
    // the scatter.
    constexpr size_t kRespondingEvery = 5;
    constexpr double kResponseFold = 10;
    // Of the logarithm of the height: a factor of two.
    constexpr double kHeightLogSigma = 0.7;
    // A compound's own drift, which no alignment can undo: a tenth of a peak
    // width.
    constexpr double kMaxJitterSeconds = 0.25;
    if (run_ == 0) return analyte;
    analyte.apex_seconds +=
        shift_seconds_ +
        bend_seconds_ *
            std::sin(std::numbers::pi * analyte.apex_seconds / run_seconds_) +
        Uniform(-kMaxJitterSeconds, kMaxJitterSeconds, random_);
    analyte.height *=
        std::lognormal_distribution<double>(0, kHeightLogSigma)(random_) *
        (run_ % 2 == 1 && index % kRespondingEvery == 0 ? kResponseFold : 1);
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
  // A factor of 1.5, as another collision energy might give.
  constexpr double kLogSigma = 0.4;
  std::lognormal_distribution<double> change(0, kLogSigma);
  for (Peak& peak : peaks) peak.intensity *= change(random);
  return Scaled(peaks, 100 / BasePeakIntensity(peaks));
}

}  // namespace

absl::Status Validate(const SwathOptions& options) {
  // The upper limits bound time and memory. The shortest run has room for peaks
  // between its quiet ends.
  constexpr int kMaxCompounds = 50'000;
  constexpr int kMinRunSeconds = 30;
  constexpr int kMaxRunSeconds = 20'000;
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("compounds", options.compounds, 1, kMaxCompounds));
  return CheckOptionRange("run_seconds", options.run_seconds, kMinRunSeconds,
                          kMaxRunSeconds);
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
