// The sample sheet of a study's runs.

#ifndef UNMIX_CORE_IO_TABLES_RUN_SHEET_H_
#define UNMIX_CORE_IO_TABLES_RUN_SHEET_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/labels.h"
#include "core/io/input_file.h"

namespace unmix {

struct TableFile;

struct RunSheet {
  struct Row {
    // The file and line, for messages.
    std::string place;
    // Its name is as written, perhaps with folders and an extension.
    StudySample sample;
  };

  std::string name;
  std::vector<Row> rows;
};

// What a study calls the run in this file: no folders, and no extension.
std::string StemOfRun(absl::string_view name);

// The runs are in the column "filename", "run" or "sample", or else the first.
// A blank or a QC is marked so in a column "type", by a yes in a column "blank"
// or "qc", by its class or, without any of these, by its name. Standards
// without a class have their type as one. docs/studies.md lists the other
// columns.
absl::StatusOr<RunSheet> ReadRunSheet(const InputFile& file, Context& context,
                                      std::vector<std::string>& warnings);

// The same from what a table says of its own samples, if anything.
absl::StatusOr<std::optional<RunSheet>> RunSheetOf(
    const std::string& name, const TableFile& file,
    std::vector<std::string>& warnings);

// Gives each of `samples` its row of the sheet. It is an error if the sheet
// lists none of them, or one in two ways.
absl::Status ApplyRunSheet(const RunSheet& sheet,
                           std::vector<StudySample>& samples,
                           std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_RUN_SHEET_H_
