// The compounds of a study, from their joint fit to their figures.

#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_COMPOUNDS_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_COMPOUNDS_H_

#include <span>
#include <vector>

#include "core/analysis/study/study_method.h"
#include "core/analysis/study/study_runs.h"

namespace unmix {

// Sets `across` and the ions' areas. `compounds` are what StudyMethod::Name()
// made of `polarities`.
void AddMeasurements(std::span<const UnmixedPolarity> polarities,
                     std::span<const StudyRun> runs,
                     std::span<Compound> compounds);

// Sets the raw signal of the compounds that are highest in `run`, at their own
// times.
absl::Status AddRawSignalsOf(const PlannedRun& run,
                             const PickedAcquisition& scans,
                             std::span<Compound> compounds,
                             const Context& context);

// As the first part of a file. Their matches are kept as places in `libraries`,
// which must be the same for both.
void StoreCompounds(const std::vector<Compound>& compounds,
                    std::span<const Library* const> libraries,
                    PartWriter& writer);
absl::StatusOr<std::vector<Compound>> LoadNamedCompounds(
    std::span<const Library* const> libraries, PartReader& reader);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_COMPOUNDS_H_
