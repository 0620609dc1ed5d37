// Factorizes one segment of a run by shape, with as many components as it has
// compounds.

#ifndef UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_SEGMENT_H_
#define UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_SEGMENT_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/deconvolution/by_shape/model_peaks.h"
#include "core/deconvolution/by_shape/shape_component.h"
#include "core/deconvolution/segment_plan.h"
#include "core/peaks/mass_grid.h"

namespace unmix {

// The components start as the `models` that reach into the segment. One is
// added where several masses leave the same peak unexplained, and one without
// ions of its own is given to its neighbour. The result has all but the solvent
// front, also those at the margins, and no quality. Fails only if cancelled.
absl::StatusOr<std::vector<ShapeComponent>> FitShapeSegment(
    const Survey& survey, std::span<const GridMass> grid,
    std::span<const ModelPeak> models, const SegmentPlan& plan,
    const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_SEGMENT_H_
