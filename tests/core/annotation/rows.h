// Rows of a result, made up without a run.

#ifndef UNMIX_TESTS_CORE_ANNOTATION_ROWS_H_
#define UNMIX_TESTS_CORE_ANNOTATION_ROWS_H_

#include <string>
#include <vector>

#include "core/annotation/compound.h"
#include "core/chem/adducts.h"

namespace unmix::test {

// The protonated molecule with its isotopes, at exact masses.
inline Compound RowOf(const std::string& formula, double seconds,
                      double height = 1e6, const char* adduct = "[M+H]+") {
  const Adduct ion = Adduct::Parse(adduct, Polarity::kUnknown).value();
  const Formula molecule = Formula::Parse(formula).value();
  Compound row;
  row.mz = ion.MzOf(molecule.MonoisotopicMass());
  row.polarity = ion.polarity();
  row.rt_seconds = seconds;
  row.width_seconds = 3;
  row.height = height;
  row.ions = {{row.mz, height, 1, 0, ""}};
  int neutrons = 0;
  for (const double ratio : ion.IonOf(molecule).IsotopeRatios()) {
    ++neutrons;
    row.ions.push_back(
        {row.mz + neutrons * kCarbon13Shift, ratio * height, 1, neutrons, ""});
  }
  return row;
}

// Of cations with these atoms, all of one height.
inline Spectrum CationsOf(const std::vector<std::string>& formulas) {
  Spectrum peaks;
  for (const std::string& formula : formulas)
    peaks.push_back(
        {Formula::Parse(formula)->MonoisotopicMass() - kElectronMassDa, 1e4});
  SortByMz(peaks);
  return peaks;
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_CORE_ANNOTATION_ROWS_H_
