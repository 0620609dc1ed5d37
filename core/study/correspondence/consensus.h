// From the features of aligned runs to the compounds of a study.

#ifndef UNMIX_CORE_STUDY_CORRESPONDENCE_CONSENSUS_H_
#define UNMIX_CORE_STUDY_CORRESPONDENCE_CONSENSUS_H_

#include <vector>

#include "core/study/correspondence/correspondence.h"

namespace unmix {

struct StudyCompound {
  // The main ion first, with the heights of the run in which that is highest
  // and with the reference's times. Grouped by shape, a compound has only its
  // strongest ion here.
  std::vector<IonSpecies> species;
  // See Feature.
  int adduct = -1;
  // The range of the runs' apexes.
  double earliest_seconds = 0;
  double latest_seconds = 0;
  // Their standard deviation.
  double scatter_seconds = 0;

  const ElutionPeak& main_peak() const {
    return species.front().monoisotopic();
  }
  IonGroup AsGroup(Polarity polarity) const;

  UNMIX_ARCHIVED(species, adduct, earliest_seconds, latest_seconds,
                 scatter_seconds)
};

// A compound of the study that a run shows by itself.
struct Detection {
  // The index of the run's compound, and which of its ions this is.
  int own = 0;
  int ion = 0;
  // The index of the study's compound, and which of its species.
  int compound = 0;
  int species = 0;
  // As a share of the species' height.
  float amount = 0;
  float signal_to_noise = 0;
  // On the reference's scale.
  double mz = 0;
  // Whether the run is one of the few in which the compound is highest. Those
  // propose its fragments.
  bool leading = false;

  UNMIX_ARCHIVED(own, ion, compound, species, amount, signal_to_noise, mz,
                 leading)
};

struct Consensus {
  // In order of time.
  std::vector<StudyCompound> compounds;
  // By run, in order of `own`.
  std::vector<std::vector<Detection>> detections;
  // See Correspondence.
  int64_t rare = 0;
};

// Ions are of one compound if most runs that have both say so and their amounts
// do not speak against it, or if their amounts clearly speak for it.
Consensus FindConsensus(const Correspondence& correspondence);

// For features that are whole compounds already: one for each group.
Consensus OneCompoundForEach(const Correspondence& correspondence);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_CORRESPONDENCE_CONSENSUS_H_
