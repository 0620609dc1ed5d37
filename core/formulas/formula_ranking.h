// core/formulas: an ion's mass, isotopes and fragments come in, and the
// molecular formulas that it may have go out, each with its chance.
//
// decomposition.h lists the formulas of a mass, and molecule_prior.h says how
// usual each is. subformulas.h explains fragments as parts of one. This file
// weighs all that together, with the errors of mass_error.h.

#ifndef UNMIX_CORE_FORMULAS_FORMULA_RANKING_H_
#define UNMIX_CORE_FORMULAS_FORMULA_RANKING_H_

#include <span>
#include <string>
#include <vector>

#include "core/chem/adducts.h"
#include "core/chem/isotope_pattern.h"
#include "core/formulas/mass_error.h"

namespace unmix {

// A formula that more speaks for than its atoms, such as a library.
struct FavouredFormula {
  Formula molecule;
  double mass = 0;
  // By what factor that makes it likelier.
  double odds = 1;
};

struct FormulaQuery {
  struct Reading {
    Adduct adduct;
    // Beside the other readings.
    double weight = 1;
  };

  double mz = 0;
  // What the ion may be. All are of one polarity.
  std::vector<Reading> readings = {};
  IsotopePattern isotopes = {};
  std::span<const Peak> fragments = {};
  // Both in order of mass. The odds of the two multiply.
  std::span<const FavouredFormula> in_libraries = {};
  std::span<const FavouredFormula> of_own_names = {};
};

// How the measured ratios of isotopes lie around the true ones.
struct IsotopeError {
  // A measured ratio is the true one to this power. It is over 1 for a detector
  // that loses more of a weaker signal.
  double power = 1;
  // As a share of the ratio.
  double sigma = 0;
  // The chance that an isotope which is tall enough is not reported.
  double lost = 0;
};

// How well an instrument measures.
struct FormulaErrors {
  MassError precursor;
  MassError fragments;
  IsotopeError isotopes;
};

struct RankedFormula {
  Formula molecule;
  std::string adduct;
  // The chance that it is the right one.
  double confidence = 0;
  // Measured minus calculated.
  double error_ppm = 0;
};

// The likeliest formulas, up to `count`, and the likeliest first.
std::vector<RankedFormula> RankFormulas(const FormulaQuery& query,
                                        const FormulaErrors& errors,
                                        size_t count);

}  // namespace unmix

#endif  // UNMIX_CORE_FORMULAS_FORMULA_RANKING_H_
