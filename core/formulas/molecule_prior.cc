#include "core/formulas/molecule_prior.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

namespace unmix {
namespace {

constexpr size_t kSulfur = IndexOfElement("S");
constexpr size_t kPhosphorus = IndexOfElement("P");
constexpr size_t kFluorine = IndexOfElement("F");

// A mean that grows with the carbons of a formula.
struct Trend {
  double at_none;
  double per_carbon;

  double At(int carbon) const { return at_none + per_carbon * carbon; }
};

struct MoleculeClass {
  double share;
  // Its carbons are log-normal, with this median and spread.
  double carbons;
  double log_carbons_sigma;
  // How much oftener than other molecules it has phosphorus.
  double phosphorus_odds;
  Trend nitrogens;
  Trend oxygens;
  Trend rings;
  Trend rings_sigma;
};

// Rough figures, from the repeating units of each class.
constexpr std::array<MoleculeClass, 5> kClasses = {{
    // Drugs, pesticides and alkaloids.
    {0.35, 16, 0.4, 0.5, {1.2, 0.08}, {0.8, 0.1}, {0.3, 0.52}, {1, 0.08}},
    // Phenolics, glycosides and sugars.
    {0.17, 17, 0.55, 1, {0.1, 0}, {0.8, 0.4}, {0.5, 0.45}, {1.2, 0.09}},
    // Lipids, terpenes, steroids and surfactants.
    {0.3, 27, 0.55, 6, {0.5, 0.005}, {1.2, 0.14}, {1.2, 0.11}, {1.2, 0.06}},
    // Amino acids and peptides.
    {0.13, 12, 0.7, 1, {0.3, 0.2}, {1, 0.25}, {0, 0.36}, {0.7, 0.08}},
    // Nucleobases, nucleosides and triazines.
    {0.05, 10, 0.45, 6, {3, 0.12}, {0.2, 0.25}, {2, 0.42}, {1.2, 0.05}},
}};

using ClassShares = std::array<double, kClasses.size()>;

// Among the molecules of so many carbons.
const ClassShares& SharesAt(int carbon) {
  constexpr int kMostCarbons = 100;
  static const auto kShares = [] {
    std::array<ClassShares, kMostCarbons> all = {};
    for (int count = 1; count <= kMostCarbons; ++count) {
      ClassShares& shares = all[count - 1];
      for (size_t i = 0; i < kClasses.size(); ++i) {
        const double sigma = kClasses[i].log_carbons_sigma;
        const double z = std::log(count / kClasses[i].carbons) / sigma;
        shares[i] = kClasses[i].share * std::exp(-z * z / 2) / sigma;
      }
      const double total = std::reduce(shares.begin(), shares.end());
      for (double& share : shares) share /= total;
    }
    return all;
  }();
  return kShares[std::clamp(carbon, 1, kMostCarbons) - 1];
}

// The chance of `count` where counts scatter around `mean` somewhat more than
// Poisson's: a negative binomial.
double ChanceOfCount(int count, double mean) {
  constexpr double kShape = 8;
  const double odds = mean / (mean + kShape);
  double chance = 1 - odds;
  for (int power = 1; power < kShape; power *= 2) chance *= chance;
  for (int i = 0; i < count; ++i) chance *= odds * (kShape + i) / (i + 1);
  return chance;
}

// In nats, for the first atom of an element and for each further one.
struct Rarity {
  double first;
  double further;
};

constexpr Rarity RarityOf(size_t element) {
  switch (element) {
    case kSulfur:
      return {2, 1.8};
    case kPhosphorus:
      return {3, 1.6};
    case kFluorine:
      return {3.3, 1};
    case IndexOfElement("Cl"):
      return {2.6, 1.2};
    case IndexOfElement("Br"):
      return {4.5, 1.2};
    case IndexOfElement("I"):
      return {5.8, 0.8};
    default:
      return {6, 0.5};
  }
}

}  // namespace

double LogPriorOfRareAtoms(const Formula& formula) {
  // Fluorine comes in CF3 groups, and in perfluorinated chains of any length.
  constexpr double kPerfluoroRarity = 8;
  double log_prior = 0;
  for (size_t element = kOxygen + 1; element < kElements.size(); ++element) {
    int count = formula.CountOf(element);
    if (count <= 0) continue;
    const auto [first, further] = RarityOf(element);
    if (element == kFluorine && count % 3 == 0) count /= 3;
    const double rarity = first + further * (count - 1);
    log_prior -=
        element == kFluorine ? std::min(rarity, kPerfluoroRarity) : rarity;
  }
  return log_prior;
}

double LogPriorOfMolecule(const Formula& molecule) {
  // Phosphorus is nearly always in a phosphate or phosphonate, and sulfur often
  // in a sulfonyl group.
  constexpr double kOxygensPerPhosphorus = 3;
  constexpr double kOxygensPerSulfur = 0.8;
  // For the molecules of no class.
  constexpr double kLeastChance = 1e-9;
  const int carbon = molecule.CountOf(kCarbon);
  const double bound_oxygens =
      kOxygensPerPhosphorus * molecule.CountOf(kPhosphorus) +
      kOxygensPerSulfur * molecule.CountOf(kSulfur);
  const double rings = molecule.HalfRings() / 2.0;
  double chance = kLeastChance;
  for (size_t i = 0; i < kClasses.size(); ++i) {
    const MoleculeClass& kind = kClasses[i];
    const double sigma = kind.rings_sigma.At(carbon);
    const double z = (rings - kind.rings.At(carbon)) / sigma;
    chance +=
        SharesAt(carbon)[i] *
        (molecule.CountOf(kPhosphorus) > 0 ? kind.phosphorus_odds : 1) *
        ChanceOfCount(molecule.CountOf(kNitrogen), kind.nitrogens.At(carbon)) *
        ChanceOfCount(molecule.CountOf(kOxygen),
                      kind.oxygens.At(carbon) + bound_oxygens) *
        std::exp(-z * z / 2) / (sigma * std::sqrt(2 * std::numbers::pi));
  }
  return std::log(chance) + LogPriorOfRareAtoms(molecule);
}

}  // namespace unmix
