// core/deconvolution/by_shape: resolves full scans by the shapes of their peaks
// alone. That is for spectra, as of electron impact, whose ions no rule of mass
// connects, and which compounds share. In come the EICs and their peaks; out go
// components, each with a profile and a spectrum.
//
// model_peaks.h chooses one peak for each compound, this file fits all EICs to
// them with JointNmf, and shape_component.h joins the pieces of overloaded
// peaks.

#ifndef UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_DECONVOLUTION_H_
#define UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_DECONVOLUTION_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/deconvolution/by_shape/shape_component.h"
#include "core/peaks/survey.h"

namespace unmix {

// Each segment is factorized with a component for each of its model peaks.
// The result is in order of time. Fails only if cancelled.
absl::StatusOr<std::vector<ShapeComponent>> DeconvolveByShape(
    const Survey& survey, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_DECONVOLUTION_H_
