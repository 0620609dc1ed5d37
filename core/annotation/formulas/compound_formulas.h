// core/annotation/formulas: the rows of a result come in, and go out with their
// predicted formulas. core/formulas ranks those of one ion. It is told what the
// whole run shows: of the instrument by run_errors.h, and of its adducts by
// run_adducts.h.

#ifndef UNMIX_CORE_ANNOTATION_FORMULAS_COMPOUND_FORMULAS_H_
#define UNMIX_CORE_ANNOTATION_FORMULAS_COMPOUND_FORMULAS_H_

#include <span>

#include "absl/status/status.h"
#include "core/annotation/compound.h"
#include "core/annotation/library.h"
#include "core/base/context.h"

namespace unmix {

// Sets the formulas of the compounds and of their fragments. The masses must be
// accurate, and of soft ionization. Their errors are learnt from the clearest
// rows. A formula that the libraries have is favoured, and a row's own name
// more so. `detection_limit` is the least height of an MS1 peak. Fails only if
// cancelled.
absl::Status PredictFormulas(std::span<const Library* const> libraries,
                             double detection_limit, Context& context,
                             std::span<Compound> compounds);

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_FORMULAS_COMPOUND_FORMULAS_H_
