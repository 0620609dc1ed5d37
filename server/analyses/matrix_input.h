// The matrix of an analysis: read, preprocessed, and noted in the summary.

#ifndef UNMIX_SERVER_ANALYSES_MATRIX_INPUT_H_
#define UNMIX_SERVER_ANALYSES_MATRIX_INPUT_H_

#include <optional>
#include <string>
#include <vector>

#include "core/analysis/factorize/factorize.h"
#include "core/base/labels.h"
#include "core/io/lists/sample_sheet.h"
#include "core/io/tables/table_reader.h"
#include "core/stats/preprocessing.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

// Where a request's samples are described: in its sheet, in that of the study
// that it names, or else in the table itself.
struct SheetInput {
  void AddTo(std::vector<NeededFile>& needed) const;

  // `file` is the table, and `name` its name. Empty if nothing describes its
  // samples.
  absl::StatusOr<SampleSheet> Read(const std::string& name,
                                   const TableFile& file, bool is_for_study,
                                   Workspace& workspace) const;

  std::string table_file;
  std::string samples_file;
  std::string class_column;
};

// Of a Classify or a Bicluster.
template <typename Request>
SheetInput SheetInputOf(const Request& request) {
  return {request.file(), request.samples_file(),
          request.options().class_column()};
}

// A matrix whose blanks are left out, and whose QCs are its last rows.
struct SampleMatrix {
  NamedTable matrix;
  // One for each row. Absent where nothing is known.
  std::vector<std::optional<SampleLabels>> labels;
  size_t qcs = 0;
};

// It points into a request.
struct MatrixInput {
  template <typename Request>
  static MatrixInput Of(const Request& request) {
    return {request.has_file() ? &request.file() : nullptr,
            request.has_matrix() ? &request.matrix() : nullptr,
            request.further_files(), request.table_format(),
            request.preprocessing()};
  }

  absl::StatusOr<std::vector<NeededFile>> Check() const;

  // These two preprocess it. `labels` gets those that the file has.
  absl::StatusOr<NamedTable> Read(Workspace& workspace,
                                  std::vector<SampleLabels>& labels) const;
  absl::StatusOr<SampleMatrix> ReadSamples(const SheetInput& sheet,
                                           bool keeps_blanks_and_qcs,
                                           Workspace& workspace) const;

  const std::string* file;
  const v1::Matrix* matrix;
  const google::protobuf::RepeatedPtrField<std::string>& further_files;
  const v1::TableFormat& format;
  const v1::Preprocessing& preprocessing;
};

// These two fail unless the options are valid.
absl::StatusOr<TableFormat> TableFormatOf(const v1::TableFormat& given);
absl::StatusOr<Preprocessing> PreprocessingOf(const v1::Preprocessing& given);

// These two add the file's warnings.
absl::StatusOr<TableFile> ReadTableFile(const InputFile& file,
                                        const v1::TableFormat& given,
                                        Workspace& workspace);
absl::StatusOr<NamedTable> ReadTable(const InputFile& file,
                                     const v1::TableFormat& given,
                                     Workspace& workspace);

// For the main input. Reserves the job's memory first, and exports the outcome
// if any step was asked for.
absl::Status PreprocessInput(const v1::Preprocessing& given, NamedTable& input,
                             Workspace& workspace);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_MATRIX_INPUT_H_
