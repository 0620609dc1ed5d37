#ifndef UNMIX_CORE_CHEM_ISOTOPE_ENVELOPE_H_
#define UNMIX_CORE_CHEM_ISOTOPE_ENVELOPE_H_

#include <vector>

#include "core/chem/formula.h"

namespace unmix {

// The isotope peaks of a formula, by nominal mass.
class IsotopeEnvelope {
 public:
  // The isotopologues that have one number of neutrons.
  struct Step {
    // As a share of the tallest step.
    double height = 0;
    // From the monoisotopic mass to the lightest and the heaviest of those that
    // matter. An analyser may part them or blend them.
    double low_da = 0;
    double high_da = 0;
  };

  // The time grows with the atoms. Counts must not be negative.
  explicit IsotopeEnvelope(const Formula& formula);

  // The steps [first, end) count neutrons from the monoisotopic peak.
  int first() const { return first_; }
  int end() const { return first_ + static_cast<int>(steps_.size()); }

  // Of height 0 outside them.
  Step At(int neutrons) const {
    return neutrons >= first_ && neutrons < end() ? steps_[neutrons - first_]
                                                  : Step();
  }

 private:
  int first_ = 0;
  std::vector<Step> steps_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_CHEM_ISOTOPE_ENVELOPE_H_
