// From the features of aligned runs to the compounds of a study.

#ifndef UNMIX_CORE_STUDY_CONSENSUS_H_
#define UNMIX_CORE_STUDY_CONSENSUS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/study/run_alignment.h"

namespace unmix {

struct StudyCompound {
  // The main ion first, with the heights of the run in which that is highest
  // and with the reference's times. Grouped by shape, a compound has only its
  // strongest ion here.
  std::vector<IonSpecies> species;
  // See Feature.
  int adduct = -1;

  const ElutionPeak& main_peak() const {
    return species.front().monoisotopic();
  }
  IonGroup AsGroup(Polarity polarity) const;

  UNMIX_ARCHIVED(species, adduct)
};

// A compound of the study that a run shows by itself.
struct Sighting {
  // The index of the run's compound, and which of its ions this is.
  int own = 0;
  int ion = 0;
  // The index of the study's compound, and which of its species.
  int compound = 0;
  int species = 0;
  // As a share of the species' height.
  float amount = 0;
  // In the reference's time.
  double seconds = 0;
  // Whether the run is one of the few in which the compound is highest. Those
  // propose its fragments.
  bool leading = false;

  UNMIX_ARCHIVED(own, ion, compound, species, amount, seconds, leading)
};

struct Consensus {
  // In order of time.
  std::vector<StudyCompound> compounds;
  // By run, in order of `own`.
  std::vector<std::vector<Sighting>> sightings;
  // The features that were left out for being faint and in few runs.
  int64_t rare_features = 0;
};

// A run's features at the reference's times and masses.
struct AlignedFeatures {
  std::vector<Feature> features;
  double scatter_seconds = 0;
  // Of MS1.
  double floor = 0;
};

// Ions are of one compound if most runs that have both say so, and their
// amounts go together. Fails only if cancelled.
absl::StatusOr<Consensus> FindConsensus(std::span<const AlignedFeatures> runs,
                                        const FeatureLikeness& likeness,
                                        const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_CONSENSUS_H_
