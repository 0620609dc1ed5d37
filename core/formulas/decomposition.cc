#include "core/formulas/decomposition.h"

#include <algorithm>

#include "core/formulas/molecule_prior.h"

namespace unmix {
namespace {

// What a molecule has besides C, H, N and O.
struct RareCombination {
  Formula atoms;
  double mass = 0;
  int half_rings = 0;
  bool has_heavy_isotopes = false;
  int most_nitrogens = 0;
  int most_oxygens = 0;
};

RareCombination CombinationOf(const Formula& atoms) {
  // In nats. One or two rare atoms come in a peptide or an oligosaccharide too.
  // The many rarer combinations would take most of the time with that much
  // room, and get enough for coenzyme A or a pesticide.
  constexpr double kCommonLogPrior = -5.1;
  const bool is_common = LogPriorOfRareAtoms(atoms) >= kCommonLogPrior;
  return {atoms,
          atoms.MonoisotopicMass(),
          atoms.HalfRings(),
          atoms.CountOf(IndexOfElement("Cl")) +
                  atoms.CountOf(IndexOfElement("Br")) >
              0,
          is_common ? 16 : 7,
          is_common ? 36 : 8 + 4 * atoms.CountOf(IndexOfElement("P"))};
}

// In order of mass.
std::vector<RareCombination> MakeRareCombinations() {
  // In nats. It admits three rare elements at once, or a perfluorinated
  // sulfonic acid.
  constexpr double kLeastLogPrior = -10.2;
  // As in a perfluorodecyl group.
  constexpr int kMostAtoms = 21;
  std::vector<Formula> all(1);
  for (const size_t element :
       {IndexOfElement("S"), IndexOfElement("P"), IndexOfElement("F"),
        IndexOfElement("Cl"), IndexOfElement("Br"), IndexOfElement("I")}) {
    for (Formula atoms : std::vector(all)) {
      for (int count = 1; count <= kMostAtoms; ++count) {
        atoms.SetCount(element, count);
        if (LogPriorOfRareAtoms(atoms) >= kLeastLogPrior) all.push_back(atoms);
      }
    }
  }
  std::vector<RareCombination> combinations;
  combinations.reserve(all.size());
  for (const Formula& atoms : all) combinations.push_back(CombinationOf(atoms));
  std::ranges::stable_sort(combinations, {}, &RareCombination::mass);
  return combinations;
}

void AddMoleculesWith(const RareCombination& rare, double mass,
                      double tolerance_da, std::vector<Formula>& molecules) {
  // Beyond one for each carbon. They let in guanidine and the triphosphates.
  constexpr int kSpareNitrogens = 3;
  constexpr int kSpareOxygens = 12;
  for (int nitrogen = 0; nitrogen <= rare.most_nitrogens; ++nitrogen) {
    for (int oxygen = 0; oxygen <= rare.most_oxygens; ++oxygen) {
      const double rest = mass - rare.mass -
                          nitrogen * kElements[kNitrogen].mass -
                          oxygen * kElements[kOxygen].mass;
      if (rest < 12 * std::max({1, nitrogen - kSpareNitrogens,
                                oxygen - kSpareOxygens}) -
                     tolerance_da)
        break;
      const auto found = AsCarbonAndHydrogen(rest, tolerance_da);
      if (!found || found->carbon == 0) continue;
      const int half_rings =
          rare.half_rings + 2 * found->carbon + nitrogen - found->hydrogen;
      // Nearly all of a molecule's unsaturation is at its carbons.
      if (half_rings < 0 || half_rings % 2 != 0 ||
          half_rings > 2 * found->carbon + 4)
        continue;
      Formula& molecule = molecules.emplace_back(rare.atoms);
      molecule.SetCount(kCarbon, found->carbon);
      molecule.SetCount(kHydrogen, found->hydrogen);
      molecule.SetCount(kNitrogen, nitrogen);
      molecule.SetCount(kOxygen, oxygen);
    }
  }
}

}  // namespace

std::vector<Formula> MoleculesNear(double mass, double tolerance_da,
                                   bool with_heavy_isotopes) {
  static const auto* const kRare = new std::vector(MakeRareCombinations());
  std::vector<Formula> molecules;
  for (const RareCombination& rare : *kRare) {
    if (rare.mass > mass) break;
    if (with_heavy_isotopes || !rare.has_heavy_isotopes)
      AddMoleculesWith(rare, mass, tolerance_da, molecules);
  }
  return molecules;
}

}  // namespace unmix
