#include "core/annotation/formulas/run_adducts.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

#include "core/ions/ion_groups.h"
#include "core/peaks/eics/mass_tolerance.h"

namespace unmix {

RunAdducts::RunAdducts(std::span<Compound* const> rows, Polarity polarity) {
  // The usual frequencies count as so many rows.
  constexpr double kUsualRows = 20;
  for (const Adduct& adduct : CommonAdducts(polarity)) {
    const Formula& change = adduct.change;
    if (adduct.molecules == 1 && change.CountOf(kCarbon) >= 0 &&
        change.CountOf(kNitrogen) >= 0 && change.CountOf(kOxygen) >= 0)
      usual_.push_back(
          {adduct, kUsualRows * adduct.frequency * adduct.usual_height});
  }
  // A row that leaves more open says little.
  constexpr size_t kMaxFitting = 3;
  for (const Compound* row : rows) {
    const std::vector<Adduct> fitting = FittingAdducts(*row);
    if (fitting.empty() || fitting.size() > kMaxFitting) continue;
    const Adduct& likeliest = *std::ranges::max_element(
        fitting, {}, [](const Adduct& adduct) { return adduct.frequency; });
    for (auto& [adduct, weight] : usual_) {
      if (adduct.IsSameAs(likeliest)) ++weight;
    }
  }
}

std::vector<Adduct> RunAdducts::FittingAdducts(const Compound& row) const {
  // Ions of one row are off alike, so their distances are this exact.
  constexpr MassTolerance kBetweenIons = {10, 0.002};
  if (row.match() != nullptr) {
    if (const auto named = Adduct::Parse(row.match()->adduct(), row.polarity);
        named && !named->is_bare())
      return {*named};
  }
  const IonGroup group = GroupOf(row);
  std::vector<Adduct> fitting;
  ptrdiff_t most = 0;
  const auto weigh = [&](const Adduct& adduct) {
    const ptrdiff_t explained =
        group.species.size() < 2
            ? 1
            : std::ranges::count(
                  AnnotationOfIons(group, 0, adduct, kBetweenIons).common,
                  true);
    if (explained > most) fitting.clear();
    if (explained >= most) fitting.push_back(adduct);
    most = std::max(most, explained);
  };
  for (const auto& [adduct, weight] : usual_) {
    if (std::abs(adduct.charge) == row.charge) weigh(adduct);
  }
  if (const auto given = Adduct::Parse(row.annotation, row.polarity);
      given && !given->is_bare() &&
      std::ranges::count(fitting, given->name, &Adduct::name) == 0)
    weigh(*given);
  return fitting;
}

std::vector<FormulaQuery::Reading> RunAdducts::ReadingsOf(
    const Compound& row) const {
  // Of the likeliest reading's weight. A rarer one is not worth its time.
  constexpr double kLeastWeight = 0.02;
  // How often the ions of a row, or its name, give a wrong adduct.
  constexpr double kDoubt = 0.01;
  // Of the first adduct's weight, for a multimer or a loss that the row's other
  // ions show.
  constexpr double kOfUnusual = 0.1;
  std::vector<FormulaQuery::Reading> readings;
  std::vector<Adduct> fitting = FittingAdducts(row);
  for (const auto& [adduct, weight] : usual_) {
    const std::string& name = adduct.name;
    const bool fits = std::erase_if(fitting, [&](const Adduct& one) {
                        return one.name == name;
                      }) > 0;
    if (fits || std::abs(adduct.charge) == row.charge)
      readings.push_back({adduct, fits ? weight : kDoubt * weight});
  }
  for (const Adduct& adduct : fitting)
    readings.push_back({adduct, kOfUnusual * usual_.front().weight});
  std::ranges::stable_sort(readings, std::greater(),
                           &FormulaQuery::Reading::weight);
  const double most = readings.empty() ? 0 : readings.front().weight;
  for (FormulaQuery::Reading& reading : readings) reading.weight /= most;
  std::erase_if(readings, [](const FormulaQuery::Reading& reading) {
    return reading.weight < kLeastWeight;
  });
  return readings;
}

}  // namespace unmix
