#ifndef UNMIX_SERVER_ANALYSES_STUDY_EXPORTS_H_
#define UNMIX_SERVER_ANALYSES_STUDY_EXPORTS_H_

#include <string>
#include <vector>

#include "server/analyses/adapter.h"

namespace unmix::server {

// What a study adds to compounds.tsv: its header, and the cells of a compound.
inline constexpr char kStudyColumns[] =
    "top_run detected filled absent not_measured blank_ratio in_blanks qc_rsd";
std::vector<std::string> StudyCellsOf(const v1::Compound& compound,
                                      const v1::StudySummary& study);

// areas.csv, measurements.tsv and runs.tsv, from the workspace's events and
// summary.
absl::Status AddStudyExports(Workspace& workspace);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_STUDY_EXPORTS_H_
