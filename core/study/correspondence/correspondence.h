// Correspondence: which ions of aligned runs are the same.

#ifndef UNMIX_CORE_STUDY_CORRESPONDENCE_CORRESPONDENCE_H_
#define UNMIX_CORE_STUDY_CORRESPONDENCE_CORRESPONDENCE_H_

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/study/correspondence/feature_group.h"
#include "core/study/correspondence/run_alignment.h"

namespace unmix {

// Fails only if cancelled.
absl::StatusOr<Correspondence> FindCorrespondence(
    std::span<const AlignedFeatures> runs, const FeatureScales& scales,
    const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_CORRESPONDENCE_CORRESPONDENCE_H_
