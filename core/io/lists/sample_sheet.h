// What a sheet, or a table itself, says of the samples.

#ifndef UNMIX_CORE_IO_LISTS_SAMPLE_SHEET_H_
#define UNMIX_CORE_IO_LISTS_SAMPLE_SHEET_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/labels.h"
#include "core/io/input_file.h"

namespace unmix {

struct TableFile;

struct SheetRequest {
  // The names of the samples, to which the sheet is joined.
  std::vector<std::string> samples;
  // The title of the column of classes. If empty, it is known by its name, or
  // else it is the first that sorts the samples into groups.
  std::string class_column = {};
  // A study uses the batch, order, amount and subject, and a clustering the
  // dose and time.
  bool is_for_study = true;
  // Whether a person made it, who should hear of the columns that were not
  // used.
  bool is_users_own = true;
};

// One for each of the request's samples, with its name. Absent if the sheet
// does not list it.
using SampleSheet = std::vector<std::optional<StudySample>>;

// The samples are in whichever column names the most of them. docs/formats.md
// lists the other columns. It is an error if the sheet lists none of them, or
// one in two ways.
absl::StatusOr<SampleSheet> ReadSampleSheet(const InputFile& file,
                                            const SheetRequest& request,
                                            Context& context,
                                            std::vector<std::string>& warnings);

// The same from what a table says of its own samples, which are the request's.
// Empty if it says nothing.
absl::StatusOr<SampleSheet> SampleSheetOf(const std::string& name,
                                          const TableFile& file,
                                          const SheetRequest& request,
                                          std::vector<std::string>& warnings);

// With a sample without a class for each of `names` that `sheet` lacks.
std::vector<StudySample> SamplesOf(const SampleSheet& sheet,
                                   const std::vector<std::string>& names);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LISTS_SAMPLE_SHEET_H_
