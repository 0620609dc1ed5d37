#include "core/simulate/molecules.h"

#include <map>
#include <utility>

#include "absl/strings/str_cat.h"

namespace unmix {
namespace {

int Between(int low, int high, std::mt19937_64& random) {
  return std::uniform_int_distribution<int>(low, high)(random);
}

// The hydrogens of a molecule without rings or double bonds.
int SaturatedHydrogen(const Molecule& molecule) {
  return 2 * molecule.carbon + molecule.nitrogen + 2;
}

}  // namespace

std::string Molecule::Formula() const {
  std::string formula;
  for (const auto& [symbol, count] : {std::pair("C", carbon),
                                      {"H", hydrogen},
                                      {"N", nitrogen},
                                      {"O", oxygen}}) {
    if (count > 0) formula += symbol;
    if (count > 1) absl::StrAppend(&formula, count);
  }
  return formula;
}

double Molecule::ProtonatedMz() const {
  // The monoisotopic masses of the elements, in Da.
  return 12.0 * carbon + 1.00782503 * hydrogen + 14.00307401 * nitrogen +
         15.99491462 * oxygen + kProtonMass;
}

Molecule DrawMolecule(double low_mz, double high_mz, std::mt19937_64& random) {
  // Formulas as of small metabolites, each with a ring or a double bond.
  constexpr int kMinCarbon = 6;
  constexpr int kMaxCarbon = 30;
  constexpr int kMaxNitrogen = 4;
  constexpr int kMaxOxygen = 7;
  while (true) {
    Molecule molecule;
    molecule.carbon = Between(kMinCarbon, kMaxCarbon, random);
    molecule.nitrogen = Between(0, kMaxNitrogen, random);
    molecule.oxygen = Between(1, kMaxOxygen, random);
    molecule.hydrogen = SaturatedHydrogen(molecule) -
                        2 * Between(1, molecule.carbon / 2, random);
    if (molecule.ProtonatedMz() >= low_mz && molecule.ProtonatedMz() <= high_mz)
      return molecule;
  }
}

Spectrum DrawFragments(const Molecule& molecule, std::mt19937_64& random) {
  // A dozen or two, whose intensities scatter by a factor of three, so that a
  // few dominate.
  constexpr int kMinFragments = 8;
  constexpr int kMaxFragments = 24;
  constexpr double kAbundanceLogSigma = 1.1;
  // Smaller ones could lie under m/z 50, where the scans begin.
  constexpr int kMinFragmentCarbon = 4;
  std::lognormal_distribution<double> abundance(0, kAbundanceLogSigma);
  std::map<double, double> by_mz;
  double total = 0;
  for (int count = Between(kMinFragments, kMaxFragments, random); count > 0;
       --count) {
    Molecule part;
    part.carbon = Between(kMinFragmentCarbon, molecule.carbon - 1, random);
    part.nitrogen =
        Between(0, molecule.nitrogen * part.carbon / molecule.carbon, random);
    part.oxygen =
        Between(0, molecule.oxygen * part.carbon / molecule.carbon, random);
    part.hydrogen =
        SaturatedHydrogen(part) - 2 * Between(1, part.carbon / 2 + 1, random);
    while (part.hydrogen > molecule.hydrogen) part.hydrogen -= 2;
    const double intensity = abundance(random);
    by_mz[part.ProtonatedMz()] += intensity;
    total += intensity;
  }
  Spectrum fragments;
  for (const auto& [mz, intensity] : by_mz)
    fragments.push_back({mz, intensity / total});
  return fragments;
}

}  // namespace unmix
