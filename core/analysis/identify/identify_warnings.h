// What the user should know before believing the result of Identify().

#ifndef UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_WARNINGS_H_
#define UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_WARNINGS_H_

#include <span>
#include <string>
#include <vector>

#include "core/analysis/identify/identify.h"
#include "core/analysis/identify/naming.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {

// Of too few scans across a peak, and of masses that scatter or are off.
void WarnOfInstrument(const PickedAcquisition& picked,
                      const UnmixedAcquisition& unmixed,
                      std::vector<std::string>& warnings);

// Unless `offset_ppm` is 0.
void WarnOfOffset(int ms_level, double offset_ppm,
                  std::vector<std::string>& warnings);

// Of too few rows or spectra, and of too few names. `result` has all compounds,
// also those that no target asks for.
void WarnOfRows(IdentifyResult& result);
void WarnOfNames(std::span<const Library* const> libraries,
                 IdentifyResult& result);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_WARNINGS_H_
