#ifndef UNMIX_CORE_ANALYSIS_COMPARE_STUDY_FEATURES_H_
#define UNMIX_CORE_ANALYSIS_COMPARE_STUDY_FEATURES_H_

#include <span>
#include <string>

#include "core/analysis/identify/identify_options.h"
#include "core/analysis/resolve/resolve_options.h"
#include "core/comparison/comparison.h"
#include "core/io/exports/compound_result.h"

namespace unmix {

// The compounds of a study, in the runs that were used. It has no origin yet.
FeatureTable FeaturesOfStudy(const CompoundResult& study);

// For FeatureTable::origin. `options` are as they ran.
std::string OriginOfAreas(const IdentifyOptions& options,
                          std::span<const Library* const> libraries);
std::string OriginOfAreas(const ResolveOptions& options,
                          std::span<const Library* const> libraries);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_COMPARE_STUDY_FEATURES_H_
