// The ions that electrospray makes of a molecule, and their names.

#ifndef UNMIX_CORE_CHEM_ADDUCTS_H_
#define UNMIX_CORE_CHEM_ADDUCTS_H_

#include <optional>
#include <span>
#include <string>

#include "absl/strings/string_view.h"
#include "core/chem/formula.h"
#include "core/chem/spectrum.h"

namespace unmix {

// How an ion is made from a molecule M.
struct Adduct {
  std::string name;
  int molecules = 1;
  // Negative for an anion.
  int charge = 1;
  // The atoms gained and lost.
  Formula change;
  // Their mass, with that of the electrons.
  double shift_da = 0;
  // For a common adduct, the share of compounds that show it, and its usual
  // height beside the protonated or deprotonated molecule.
  double frequency = 0;
  double usual_height = 0;

  // As libraries write it: "[M+H]+", "M+Na", "[2M+FA-H]-", "[M+2H]2+". Without
  // a sign at its end, the ion has the charge of its parts, so "M+2H" has two.
  // If they give none of `polarity`, it has one charge of that.
  //
  // Its name is that of the common adduct, if it is one, and otherwise has the
  // form of those.
  static std::optional<Adduct> Parse(absl::string_view name, Polarity polarity);

  Polarity polarity() const {
    return charge < 0 ? Polarity::kNegative : Polarity::kPositive;
  }
  // Whether the molecule has its charge already, as in "[M]+".
  bool is_bare() const { return change == Formula(); }

  double MzOf(double neutral_mass) const;
  double NeutralMassOf(double mz) const;

  // The atoms of the molecule's ion.
  Formula IonOf(const Formula& molecule) const;

  // Whether the two differ only in how they are written.
  bool IsSameAs(const Adduct& other) const;
};

// The ions that are looked for. The protonated or deprotonated molecule comes
// first. An unknown polarity is taken to be positive.
std::span<const Adduct> CommonAdducts(Polarity polarity);

}  // namespace unmix

#endif  // UNMIX_CORE_CHEM_ADDUCTS_H_
