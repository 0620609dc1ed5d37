// core/chem: the chemistry that the other folders share. Formulas and adducts
// come in as text, and go out as masses and isotope ratios. Nothing here knows
// of a run.
//
// spectrum.h has the mass spectrum itself, and nominal_mass.h rounds one to
// whole masses. This file parses formulas of elements.h, adducts.h makes ions
// of them, and isotope_envelope.h gives their isotopes. mass_prior.h says how
// likely a measured m/z is to be a formula's.

#ifndef UNMIX_CORE_CHEM_FORMULA_H_
#define UNMIX_CORE_CHEM_FORMULA_H_

#include <array>
#include <cstddef>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "core/chem/elements.h"

namespace unmix {

// The composition of a molecule.
class Formula {
 public:
  // As in "C8H10N4O2". A charge at the end, and brackets around the whole, are
  // ignored. Nothing if the text is anything else or has another element.
  static std::optional<Formula> Parse(absl::string_view text);

  // Of the element kElements[index].
  int CountOf(size_t index) const { return counts_[index]; }
  void SetCount(size_t index, int count) { counts_[index] = count; }

  // In Hill's order. Counts must not be negative.
  std::string ToString() const;

  double MonoisotopicMass() const;

  // Twice its rings and double bonds. That is even and at least 0 for a
  // molecule, and odd for a radical or an even-electron ion.
  int HalfRings() const;

  // Whether it has all the atoms of `part`.
  bool Contains(const Formula& part) const;

  // The expected heights of the peaks one and two neutrons above the
  // monoisotopic one, as shares of it.
  std::array<double, 2> IsotopeRatios() const;

  // Adds `other` so many times, which may be negative.
  void Add(const Formula& other, int times);

  bool operator==(const Formula&) const = default;

 private:
  std::array<int, kElements.size()> counts_ = {};
};

}  // namespace unmix

#endif  // UNMIX_CORE_CHEM_FORMULA_H_
