// The sample sheet of a study's runs.

#ifndef UNMIX_CORE_IO_TABLES_RUN_SHEET_H_
#define UNMIX_CORE_IO_TABLES_RUN_SHEET_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/labels.h"
#include "core/io/input_file.h"

namespace unmix {

struct RunSheet {
  struct Row {
    // The file and line, for messages.
    std::string place;
    // As written, perhaps with folders and an extension.
    std::string run;
    std::string class_name;
    SampleType type = SampleType::kSample;
  };

  std::string name;
  std::vector<Row> rows;
};

// What a study calls the run in this file: no folders, and no extension.
std::string StemOfRun(absl::string_view name);

// Whether a class is one of standards, as "STD_mix" or "Calibrator 3" are.
bool NamesStandards(absl::string_view class_name);

// The runs are in the column "filename", "run" or "sample", or else the first.
// A blank or a QC is marked so in a column "type", by a yes in a column "blank"
// or "qc", or by its class. Standards without a class have their type as one.
absl::StatusOr<RunSheet> ReadRunSheet(const InputFile& file, Context& context,
                                      std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_RUN_SHEET_H_
