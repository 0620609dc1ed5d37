#ifndef UNMIX_CORE_STUDY_FILE_NAMES_H_
#define UNMIX_CORE_STUDY_FILE_NAMES_H_

namespace unmix {

// The exports of a study that stand in for it as the input of another analysis:
// its table, and its sample sheet.
inline constexpr char kAreasExport[] = "areas.csv";
inline constexpr char kRunsExport[] = "runs.tsv";

// The same for any result of compounds: as a library, and to be named anew.
inline constexpr char kSpectraExport[] = "spectra.msp";
inline constexpr char kReportExport[] = "report.html";

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_FILE_NAMES_H_
