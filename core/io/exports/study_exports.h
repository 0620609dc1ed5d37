#ifndef UNMIX_CORE_IO_EXPORTS_STUDY_EXPORTS_H_
#define UNMIX_CORE_IO_EXPORTS_STUDY_EXPORTS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/io/exports/compound_result.h"
#include "core/io/exports/export_sink.h"

namespace unmix {

// Enough to know the compound by in a table of areas, where its id comes before
// it.
std::string RowNameOf(const Compound& compound);

// What a study adds to compounds.tsv: its header, and the cells of a compound.
inline constexpr char kStudyColumns[] =
    "top_run detected filled absent not_measured blank_ratio in_blanks qc_rsd";
std::vector<std::string> StudyCellsOf(const AreaRow& row,
                                      const AreaTable& areas);

// Exports areas.csv, measurements.tsv and runs.tsv. `result` is of a study.
absl::Status ExportStudy(const CompoundResult& result, ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_STUDY_EXPORTS_H_
