#ifndef UNMIX_CORE_ANNOTATION_FORMULAS_RUN_ADDUCTS_H_
#define UNMIX_CORE_ANNOTATION_FORMULAS_RUN_ADDUCTS_H_

#include <span>
#include <vector>

#include "core/annotation/compound.h"
#include "core/formulas/formula_ranking.h"

namespace unmix {

// What the ion that heads a row may be, by the adducts that head the others.
// One that lost water or ammonia in the source, and has no other ion to show
// it, cannot be told from the smaller molecule.
class RunAdducts {
 public:
  // `rows` are of `polarity`.
  RunAdducts(std::span<Compound* const> rows, Polarity polarity);

  std::vector<FormulaQuery::Reading> ReadingsOf(const Compound& row) const;

 private:
  // That of its name, or else those that explain the most of its ions.
  std::vector<Adduct> FittingAdducts(const Compound& row) const;

  // Without a loss or a second molecule. Each is weighted by the rows that it
  // heads.
  std::vector<FormulaQuery::Reading> usual_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_FORMULAS_RUN_ADDUCTS_H_
