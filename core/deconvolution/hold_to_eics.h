// Unmixing corrects a plain integration, and must never do worse than that.

#ifndef UNMIX_CORE_DECONVOLUTION_HOLD_TO_EICS_H_
#define UNMIX_CORE_DECONVOLUTION_HOLD_TO_EICS_H_

#include <span>

namespace unmix {

struct IonGroup;
struct PickedAcquisition;
struct UnmixedCompound;

// Gives `compound` the height and area of an ion's EIC where the fit is far
// from what was recorded, or has nothing to part that ion from an isomer by.
// For the main ion, it gets the EIC's time and profile too. An ion that
// neighbours explain loses its height.
//
// `of_others` has, for each species, what the fit gives to other compounds at
// the apex of its peak.
void HoldToEics(const PickedAcquisition& acquisition, const IonGroup& group,
                std::span<const double> of_others, UnmixedCompound& compound);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_HOLD_TO_EICS_H_
