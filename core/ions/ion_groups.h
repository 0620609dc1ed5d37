// core/ions: gathers the MS1 peaks of each compound, as CAMERA does for xcms.
// Chromatographic peaks come in, and an IonGroup for each compound goes out.
//
// artefacts.h drops side lobes and ringing, and isotopes.h joins isotopes by
// the envelope that envelope_fit.h finds. adduct_search.h then joins adducts
// and multimers, and in_source.h fragments and clusters, with what
// fragment_evidence.h reads from MS2. Each weighs the masses with the odds from
// coelution.h, which alone are never enough.

#ifndef UNMIX_CORE_IONS_ION_GROUPS_H_
#define UNMIX_CORE_IONS_ION_GROUPS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "core/chem/adducts.h"
#include "core/ions/isotopes.h"

namespace unmix {

struct PickedAcquisition;

// The MS1 ions of one compound.
struct IonGroup {
  // The main ion comes first; then its adducts, multimers and in-source
  // fragments.
  std::vector<IonSpecies> species;
  // What the main ion is, as far as the others show. Null for a lone ion.
  const Adduct* adduct = nullptr;

  const ElutionPeak& main_peak() const {
    return species.front().monoisotopic();
  }
  const ElutionPeak& strongest_peak() const;
  // Of the species' tallest peaks, that of the highest quality.
  const ElutionPeak& best_peak() const;
};

// The compounds of the acquisition's MS1 peaks, in order of time. Its MS2
// scans, if it has any, show which ions are fragments of others.
std::vector<IonGroup> GroupIons(const PickedAcquisition& acquisition);

// What a group's ions are, given what one of them is.
struct IonAnnotation {
  // One for each species. One that is no common adduct is named by its distance
  // from the given ion, as in "[M+H-132.042]+".
  std::vector<std::string> names;
  // For each, whether it is a common adduct or the given ion.
  std::vector<bool> common;
};

IonAnnotation AnnotationOfIons(const IonGroup& group, size_t given,
                               const Adduct& adduct,
                               const MassTolerance& tolerance);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_ION_GROUPS_H_
