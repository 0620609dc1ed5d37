#ifndef UNMIX_CORE_STUDY_FILE_NAMES_H_
#define UNMIX_CORE_STUDY_FILE_NAMES_H_

namespace unmix {

// The exports of a study that stand in for it as the input of another analysis:
// its table, and its sample sheet.
inline constexpr char kAreasExport[] = "areas.csv";
inline constexpr char kRunsExport[] = "runs.tsv";

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_FILE_NAMES_H_
