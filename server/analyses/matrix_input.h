// The matrix of an analysis: read, preprocessed, and noted in the summary.

#ifndef UNMIX_SERVER_ANALYSES_MATRIX_INPUT_H_
#define UNMIX_SERVER_ANALYSES_MATRIX_INPUT_H_

#include <string>
#include <vector>

#include "core/analysis/factorize/factorize.h"
#include "core/base/labels.h"
#include "core/io/tables/table_format.h"
#include "core/stats/preprocessing.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

// It points into a request.
struct MatrixInput {
  template <typename Request>
  static MatrixInput Of(const Request& request) {
    return {request.has_file() ? &request.file() : nullptr,
            request.has_matrix() ? &request.matrix() : nullptr,
            request.table_format(), request.preprocessing()};
  }

  absl::StatusOr<std::vector<NeededFile>> Check() const;
  // `labels` gets those that the file has.
  absl::StatusOr<NamedTable> Read(
      Workspace& workspace, std::vector<SampleLabels>* labels = nullptr) const;

  const std::string* file;
  const v1::Matrix* matrix;
  const v1::TableFormat& format;
  const v1::Preprocessing& preprocessing;
};

// The sample sheet that is `given`, or else that of the study which `table`
// names. Empty if there is none.
std::string SheetFileOf(const std::string& table, const std::string& given);

// These two fail unless the options are valid.
absl::StatusOr<TableFormat> TableFormatOf(const v1::TableFormat& given);
absl::StatusOr<Preprocessing> PreprocessingOf(const v1::Preprocessing& given);

absl::StatusOr<NamedTable> ReadTable(
    const InputFile& file, const v1::TableFormat& given, Workspace& workspace,
    std::vector<SampleLabels>* labels = nullptr);

// For the main input. Reserves the job's memory first, and exports the outcome
// if any step was asked for.
absl::Status PreprocessInput(const v1::Preprocessing& given, NamedTable& input,
                             Workspace& workspace);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_MATRIX_INPUT_H_
