// From an exact mass to the formulas that have it.

#ifndef UNMIX_CORE_FORMULAS_DECOMPOSITION_H_
#define UNMIX_CORE_FORMULAS_DECOMPOSITION_H_

#include <cmath>
#include <optional>
#include <vector>

#include "core/chem/formula.h"

namespace unmix {

struct CarbonAndHydrogen {
  int carbon = 0;
  int hydrogen = 0;
  // The mass that was given, less theirs.
  double error_da = 0;
};

// The atoms that make up `mass`, if any do. Carbon has no mass defect, so the
// defect counts the hydrogens. `tolerance_da` must be under 0.04.
inline std::optional<CarbonAndHydrogen> AsCarbonAndHydrogen(
    double mass, double tolerance_da) {
  constexpr double kDefectDa = kElements[kHydrogen].mass - 1;
  // From here on a hydrocarbon's defect can exceed 1.
  constexpr int kHeavyDa = 850;
  if (mass < -tolerance_da) return std::nullopt;
  const int whole = static_cast<int>(mass + tolerance_da);
  for (int nominal = whole; nominal >= whole - (whole > kHeavyDa ? 1 : 0);
       --nominal) {
    const double hydrogens = (mass - nominal) * (1 / kDefectDa);
    // The sum is positive, so the cast rounds it.
    const int carbon =
        static_cast<int>((nominal - hydrogens) * (1.0 / 12) + 100.5) - 100;
    const int hydrogen = nominal - 12 * carbon;
    if (const double error = (hydrogens - hydrogen) * kDefectDa;
        std::abs(error) <= tolerance_da && carbon >= 0 && hydrogen >= 0)
      return CarbonAndHydrogen{carbon, hydrogen, error};
  }
  return std::nullopt;
}

// Heavier masses have too many formulas for any to be likely.
inline constexpr double kMaxDecomposedDa = 1200;

// The molecules of C, H, N, O, P, S and the halogens within `tolerance_da` of
// `mass`, but for those that no chemist would expect. Chlorine and bromine are
// left out unless `with_heavy_isotopes`.
std::vector<Formula> MoleculesNear(double mass, double tolerance_da,
                                   bool with_heavy_isotopes);

}  // namespace unmix

#endif  // UNMIX_CORE_FORMULAS_DECOMPOSITION_H_
