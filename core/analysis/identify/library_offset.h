#ifndef UNMIX_CORE_ANALYSIS_IDENTIFY_LIBRARY_OFFSET_H_
#define UNMIX_CORE_ANALYSIS_IDENTIFY_LIBRARY_OFFSET_H_

#include <span>
#include <string>
#include <vector>

#include "core/analysis/identify/naming.h"

namespace unmix {

// Masses alone show a calibration error only where there are dozens of them.
// For an acquisition whose masses showed none, this asks the compounds whose
// spectra clearly match a record: if they agree on an offset, it is set, with a
// warning. `options` have their estimates filled in.
void FindOffsetsByLibrary(std::span<const Library* const> libraries,
                          const IdentifyOptions& options,
                          UnmixedAcquisition& acquisition,
                          std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_IDENTIFY_LIBRARY_OFFSET_H_
