// core/analysis: a folder for each analysis. Each takes data that have been
// read, options and a Context, and returns a result with its warnings and the
// options as resolved.
//
// This file has the last step that the analyses of runs share: which compounds
// are reported, and whether they explain the tall peaks of the raw data.

#ifndef UNMIX_CORE_ANALYSIS_CREDIBLE_ROWS_H_
#define UNMIX_CORE_ANALYSIS_CREDIBLE_ROWS_H_

#include <span>
#include <string>
#include <vector>

#include "core/annotation/compound.h"
#include "core/ions/ion_groups.h"
#include "core/peaks/instrument/peak_options.h"
#include "core/peaks/instrument/peak_summary.h"

namespace unmix {

// Whether `options` let a compound be reported. Counts it in `summary` if it is
// doubtful or too low. A target is reported however doubtful it is.
bool AdmitRow(double height, double quality, bool is_target,
              const PeakOptions& options, PeakSummary& summary);

void KeepAdmittedRows(const PeakOptions& options,
                      std::vector<Compound>& compounds, PeakSummary& summary);

// Of scans that were left out, a saturated detector, and a signal that was
// smoothed in time.
void WarnOfScans(const PickedAcquisition& picked,
                 std::vector<std::string>& warnings);

// Adds to `summary` what the estimates of `picked` rest on, and how many of its
// tall peaks the credible `compounds` explain. Warns if those are few, and
// as WarnOfScans() does.
void CheckRows(const PickedAcquisition& picked,
               std::span<const Compound> compounds, PeakSummary& summary,
               std::vector<std::string>& warnings);

// The same for compounds that have no names yet.
void CheckRows(const PickedAcquisition& picked,
               std::span<const IonGroup> groups,
               std::span<const UnmixedCompound> compounds, PeakSummary& summary,
               std::vector<std::string>& warnings);

// Why a result has no compound.
std::string NoRowsWarning(const PeakSummary& summary);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_CREDIBLE_ROWS_H_
