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
  // a sign at its end, the ion has one charge of the given polarity.
  static std::optional<Adduct> Parse(absl::string_view name, Polarity polarity);

  double MzOf(double neutral_mass) const;
  double NeutralMassOf(double mz) const;

  // Whether the two differ only in how they are written.
  bool IsSameAs(const Adduct& other) const;
};

// The ions that are looked for. The protonated or deprotonated molecule comes
// first. An unknown polarity is taken to be positive.
std::span<const Adduct> CommonAdducts(Polarity polarity);

}  // namespace unmix

#endif  // UNMIX_CORE_CHEM_ADDUCTS_H_
