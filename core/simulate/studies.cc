#include "core/simulate/studies.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <random>
#include <span>

#include "absl/strings/str_format.h"

namespace unmix {
namespace {

// Lorentzian singlets, doublets and triplets.
Table DrawPatterns(std::mt19937_64& random) {
  // From 3.63 down to 2.2 ppm, the region that Du et al. analyse.
  constexpr double kFirstPpm = 3.63;
  constexpr double kStepPpm = 0.002;
  constexpr int kPoints = 716;
  // At 600 MHz, lines 3.6 Hz wide and the usual coupling of 7 Hz.
  constexpr double kHalfWidthPpm = 0.003;
  constexpr double kCouplingPpm = 0.012;
  // Few enough that most lines stand alone. All lie within the region, and none
  // is lost in the noise.
  constexpr int kMultiplets = 5;
  constexpr double kLowestCentrePpm = 2.25;
  constexpr double kCentreRangePpm = 1.3;
  constexpr double kLeastHeight = 0.2;
  Table spectra = {{"health_1", "health_2", "early_effect", "late_effect"},
                   {},
                   std::vector<double>(size_t{4} * kPoints)};
  const auto ppm_of = [](int j) { return kFirstPpm - kStepPpm * j; };
  for (int j = 0; j < kPoints; ++j)
    spectra.column_names.push_back(absl::StrFormat("%.3f", ppm_of(j)));
  std::uniform_real_distribution<double> unit;
  for (size_t k = 0; k < spectra.rows(); ++k) {
    const std::span<double> row = spectra.row(k);
    for (int multiplet = 0; multiplet < kMultiplets; ++multiplet) {
      const double centre = kLowestCentrePpm + kCentreRangePpm * unit(random);
      const double height = kLeastHeight + unit(random);
      for (int line = 0; line <= multiplet % 3; ++line) {
        for (int j = 0; j < kPoints; ++j)
          row[j] += height /
                    (1 + std::pow((ppm_of(j) - centre - line * kCouplingPpm) /
                                      kHalfWidthPpm,
                                  2));
      }
    }
    const double top = std::ranges::max(row);
    for (double& value : row) value /= top;
  }
  return spectra;
}

// It sets in within hours, and a higher dose takes longer to wear off.
double EffectOf(double dose, double hours) {
  // The effect is mostly there by the first sample after the dose, and fades
  // within about a day.
  constexpr int kOnsetHours = 5;
  constexpr int kFadeHours = 7;
  // In mg/kg. A higher dose outlasts the study. A lower one is half gone after
  // an hour for each mg/kg, less the lead.
  constexpr int kLastingDose = 100;
  constexpr int kLastingHours = 400;
  constexpr int kLeadHours = 5;
  if (dose == 0) return 0;
  const double recovery_hours =
      dose > kLastingDose ? kLastingHours : dose - kLeadHours;
  return (1 - std::exp(-hours / kOnsetHours)) /
         (1 + std::exp((hours - recovery_hours) / kFadeHours));
}

std::vector<size_t> Shuffled(size_t count, std::mt19937_64& random) {
  std::vector<size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), random);
  return order;
}

}  // namespace

NmrStudy SimulateNmrStudy(double noise, uint64_t seed) {
  // For each dose: the fewest that give a group a useful standard deviation.
  constexpr int kAnimals = 3;
  // Amounts differ by a fifth between samples, so that all four patterns vary
  // on their own.
  constexpr double kAmountLogSigma = 0.2;
  // The late pattern's share of the effect grows by one in so many hours, up to
  // a limit.
  constexpr int kLateHours = 70;
  constexpr double kMaxLateShare = 0.8;
  std::mt19937_64 random(seed);
  NmrStudy study;
  study.spectra = DrawPatterns(random);
  study.matrix.column_names = study.spectra.column_names;
  std::normal_distribution<double> normal;
  for (const double dose : {0, 75, 90, 120}) {
    for (int animal = 1; animal <= kAnimals; ++animal) {
      for (const double hours : {0, 8, 24, 32, 48, 56, 96, 120, 150}) {
        const double effect = EffectOf(dose, hours);
        study.samples.push_back(
            {absl::StrFormat("sim%d_d%g_h%g", animal, dose, hours), dose, hours,
             effect});
        study.matrix.row_names.push_back(study.samples.back().name);
        const double late = std::min(hours / kLateHours, kMaxLateShare);
        // The patterns of health fall to about a tenth, and those of the effect
        // rise from near zero to take their place.
        std::array<double, 4> amounts = {
            1 - 0.85 * effect, 0.8 * (1 - 0.9 * effect),
            0.02 + 1.3 * effect * (1 - late), 0.02 + 1.3 * effect * late};
        for (double& amount : amounts)
          amount *= std::exp(kAmountLogSigma * normal(random));
        for (size_t j = 0; j < study.spectra.columns(); ++j) {
          double& value =
              study.matrix.values.emplace_back(noise * normal(random));
          for (size_t k = 0; k < amounts.size(); ++k)
            value += amounts[k] * study.spectra.at(k, j);
        }
      }
    }
  }
  return study;
}

BiclusterStudy SimulateBiclusters(double noise, uint64_t seed) {
  struct Extent {
    size_t first_row, end_row, first_column, end_column;
  };
  // The first two share 5 samples and 15 features. The third stands apart.
  constexpr std::array<Extent, 3> kExtents = {
      {{0, 15, 0, 60}, {10, 25, 45, 105}, {30, 42, 150, 200}}};
  std::mt19937_64 random(seed);
  BiclusterStudy study = {
      {NumberedNames("sim_sample_", 50), NumberedNames("feature_", 250), {}},
      {}};
  Table& matrix = study.matrix;
  std::normal_distribution<double> normal;
  matrix.values.resize(matrix.rows() * matrix.columns());
  for (double& value : matrix.values) value = noise * normal(random);
  const double lowest = std::ranges::min(matrix.values);
  for (double& value : matrix.values) value -= lowest;
  const std::vector<size_t> rows = Shuffled(matrix.rows(), random);
  const std::vector<size_t> columns = Shuffled(matrix.columns(), random);
  for (const Extent& extent : kExtents) {
    BiclusterMembers& sets = study.truth.emplace_back();
    for (size_t j = extent.first_column; j < extent.end_column; ++j) {
      sets.features.insert(matrix.column_names[columns[j]]);
      const int value = std::uniform_int_distribution(1, 5)(random);
      for (size_t i = extent.first_row; i < extent.end_row; ++i) {
        sets.samples.insert(matrix.row_names[rows[i]]);
        matrix.row(rows[i])[columns[j]] += value;
      }
    }
  }
  return study;
}

}  // namespace unmix
