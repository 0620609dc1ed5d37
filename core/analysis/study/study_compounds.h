// The compounds of a study, from their joint fit to their figures.

#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_COMPOUNDS_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_COMPOUNDS_H_

#include <span>
#include <vector>

#include "core/analysis/study/study_method.h"
#include "core/study/area_table.h"

namespace unmix {

// Adds a row for each of `compounds`, which are what StudyMethod::Name() made
// of `polarities`. `areas` has its samples.
void AddAreaRows(std::span<const UnmixedPolarity> polarities,
                 std::span<Compound> compounds, AreaTable& areas);

// Leaves in `areas` the rows of `compounds`, in their order.
void KeepAreaRowsOf(std::span<Compound> compounds, AreaTable& areas);

// Sets the raw signal of the compounds that are highest in `run`, at their own
// times.
absl::Status AddRawSignalsOf(const PlannedRun& run,
                             const PickedAcquisition& scans,
                             const AreaTable& areas,
                             std::span<Compound> compounds,
                             const Context& context);

// As the first part of a file, with the rows of `areas`. Their matches are kept
// as places in `libraries`, which must be the same for both.
void StoreCompounds(const std::vector<Compound>& compounds,
                    const AreaTable& areas,
                    std::span<const Library* const> libraries,
                    PartWriter& writer);
absl::StatusOr<std::vector<Compound>> LoadNamedCompounds(
    std::span<const Library* const> libraries, PartReader& reader,
    AreaTable& areas);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_COMPOUNDS_H_
