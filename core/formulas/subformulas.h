// Fragments as parts of their precursor's formula.

#ifndef UNMIX_CORE_FORMULAS_SUBFORMULAS_H_
#define UNMIX_CORE_FORMULAS_SUBFORMULAS_H_

#include <optional>
#include <vector>

#include "core/chem/formula.h"
#include "core/chem/spectrum.h"
#include "core/formulas/mass_error.h"

namespace unmix {

struct Subformula {
  // Of the ion.
  Formula atoms;
  // Measured minus calculated.
  double error_ppm = 0;
  // How much likelier the peak's exact mass is as a fragment of the precursor
  // than as noise or another compound's fragment.
  double odds = 0;
};

// What is known of a singly charged fragment before any formula is tried.
struct FragmentMass {
  FragmentMass(double measured_mz, Polarity polarity, const MassError& error);

  double mz;
  // Of its atoms, and of the electron that it lacks.
  double mass;
  double electron_da;
  double sigma_da;
  double reach_da;
  // Of foreign peaks at this mass, per Da.
  double background;
};

class Subformulas {
 public:
  // `precursor` has the atoms of the ion.
  explicit Subformulas(const Formula& precursor);

  // The likeliest part of the precursor that has this mass, if any does.
  std::optional<Subformula> Explain(const FragmentMass& fragment) const;

 private:
  // Atoms other than carbon and hydrogen.
  struct Heteroatoms {
    Formula atoms;
    double mass = 0;
    int half_rings = 0;
  };

  // Among the precursor's fragments of that nominal mass.
  double ChanceOf(const Formula& part, int half_rings, double mass) const;

  Formula precursor_;
  double mass_;
  int half_rings_;
  // Each choice from those of the precursor.
  std::vector<Heteroatoms> choices_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_FORMULAS_SUBFORMULAS_H_
