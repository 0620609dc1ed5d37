// How well an instrument measured masses and isotopes, from the result's rows.

#ifndef UNMIX_CORE_ANNOTATION_FORMULAS_RUN_ERRORS_H_
#define UNMIX_CORE_ANNOTATION_FORMULAS_RUN_ERRORS_H_

#include <span>
#include <vector>

#include "core/annotation/compound.h"
#include "core/formulas/formula_ranking.h"

namespace unmix {

// As far as clear names or the masses themselves show it. `rows` are of one
// polarity, and not empty.
MassError RoughPrecursorError(std::span<Compound* const> rows);

// The atoms of the ion at the row's m/z, by its first formula.
Formula LikeliestIonOf(const Compound& row);

class RunErrors {
 public:
  // Rough ones. `rows` are as above, and the tallest first.
  RunErrors(std::span<Compound* const> rows, double detection_limit);

  // From rows whose first formula is clear even under the rough errors.
  void Learn(std::span<Compound* const> clear);

  FormulaErrors Of(const Compound& row) const;

 private:
  struct TimedError {
    double seconds;
    double ppm;
  };

  void LearnIsotopes(std::span<Compound* const> rows);
  void LearnDrift(std::vector<TimedError> errors);

  double detection_limit_;
  FormulaErrors errors_;
  // Beyond the offset of `errors_`, in order of time.
  std::vector<TimedError> drift_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_FORMULAS_RUN_ERRORS_H_
