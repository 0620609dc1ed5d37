#include "server/analyses/matrix_input.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/tables/csv_writer.h"
#include "core/io/tables/table_reader.h"
#include "core/study/file_names.h"
#include "proto/checksum.h"
#include "server/analyses/options/enums.h"
#include "server/analyses/options/plain_options.h"
#include "server/base/errors.h"

namespace unmix::server {
namespace {

static_assert(Correspond(SamplesIn::kColumns, v1::SamplesIn_MAX));
static_assert(Correspond(DecimalMark::kComma, v1::DecimalMark_MAX));
static_assert(Correspond(Normalization::kPqn, v1::Normalization_MAX));
static_assert(Correspond(Transform::kLogFoldChange, v1::Transform_MAX));
static_assert(Correspond(Scaling::kUnitVariance, v1::Scaling_MAX));

constexpr char kInlineMatrix[] = "the inline matrix";

absl::Status CheckNames(
    const google::protobuf::RepeatedPtrField<std::string>& names, int count,
    absl::string_view field) {
  const bool short_enough =
      std::ranges::all_of(names, [](const std::string& name) {
        return name.size() <= Table::kMaxNameBytes;
      });
  if (names.empty() || (names.size() == count && short_enough))
    return absl::OkStatus();
  return ApiError(
      v1::INVALID_REQUEST,
      absl::StrCat(kInlineMatrix, ": ", field, " must be empty or hold ", count,
                   " names of at most ", Table::kMaxNameBytes,
                   " bytes, and it holds ", names.size(), "."));
}

absl::StatusOr<Table> TableOf(const v1::Matrix& matrix) {
  if (matrix.rows() < 1 || matrix.columns() < 1 ||
      int64_t{matrix.rows()} * matrix.columns() != matrix.values_size()) {
    return ApiError(
        v1::INVALID_REQUEST,
        absl::StrCat(kInlineMatrix, " is declared as ", matrix.rows(), " x ",
                     matrix.columns(), " and has ", matrix.values_size(),
                     " values. Give rows x columns values, row after row."));
  }
  UNMIX_RETURN_IF_ERROR(
      CheckNames(matrix.row_names(), matrix.rows(), "row_names"));
  UNMIX_RETURN_IF_ERROR(
      CheckNames(matrix.column_names(), matrix.columns(), "column_names"));
  Table table = {{matrix.row_names().begin(), matrix.row_names().end()},
                 {matrix.column_names().begin(), matrix.column_names().end()},
                 {matrix.values().begin(), matrix.values().end()}};
  if (table.row_names.empty())
    table.row_names = NumberedNames("row_", matrix.rows());
  if (table.column_names.empty())
    table.column_names = NumberedNames("column_", matrix.columns());
  return table;
}

}  // namespace

absl::StatusOr<TableFormat> TableFormatOf(const v1::TableFormat& given) {
  TableFormat options;
  UNMIX_READ_CHOICE(samples_in, SamplesIn, SamplesIn);
  UNMIX_READ_OPTION(header_row);
  UNMIX_READ_OPTION(name_column);
  UNMIX_READ_CHOICE(decimal_mark, DecimalMark, DecimalMark);
  UNMIX_READ_OPTION(encoding);
  UNMIX_READ_OPTION(sheet);
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

absl::StatusOr<Preprocessing> PreprocessingOf(const v1::Preprocessing& given) {
  Preprocessing options;
  UNMIX_READ_OPTION(axis_min);
  UNMIX_READ_OPTION(axis_max);
  UNMIX_READ_OPTION(align_max_shift);
  UNMIX_READ_OPTION(bin_width);
  UNMIX_READ_OPTION(refuse_negative);
  UNMIX_READ_CHOICE(normalization, Normalization, Normalization);
  UNMIX_READ_CHOICE(transform, Transform, Transform);
  UNMIX_READ_CHOICE(scaling, Scaling, Scaling);
  for (const v1::AxisRange& range : given.exclude())
    options.exclude.push_back({range.low(), range.high()});
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

std::string SheetFileOf(const std::string& table, const std::string& given) {
  return given.empty() && wire::IsResourceName(table, "jobs/")
             ? absl::StrCat(table, "/", kRunsExport)
             : given;
}

absl::StatusOr<std::vector<NeededFile>> MatrixInput::Check() const {
  UNMIX_RETURN_IF_ERROR(TableFormatOf(format).status());
  UNMIX_RETURN_IF_ERROR(PreprocessingOf(preprocessing).status());
  if (file != nullptr)
    return std::vector<NeededFile>{{*file, FileKind::kTable}};
  if (matrix == nullptr)
    return ApiError(v1::INVALID_REQUEST,
                    "the analysis needs a file or a matrix.");
  UNMIX_RETURN_IF_ERROR(TableOf(*matrix).status());
  return std::vector<NeededFile>();
}

absl::StatusOr<NamedTable> MatrixInput::Read(
    Workspace& workspace, std::vector<SampleLabels>* labels) const {
  NamedTable input = {kInlineMatrix, {}};
  if (file != nullptr) {
    UNMIX_ASSIGN_OR_RETURN(const InputFile opened, workspace.OpenInput(*file));
    UNMIX_ASSIGN_OR_RETURN(input, ReadTable(opened, format, workspace, labels));
  } else {
    UNMIX_ASSIGN_OR_RETURN(input.table, TableOf(*matrix));
  }
  UNMIX_RETURN_IF_ERROR(PreprocessInput(preprocessing, input, workspace));
  return input;
}

absl::StatusOr<NamedTable> ReadTable(const InputFile& file,
                                     const v1::TableFormat& given,
                                     Workspace& workspace,
                                     std::vector<SampleLabels>* labels) {
  UNMIX_ASSIGN_OR_RETURN(const TableFormat format, TableFormatOf(given));
  UNMIX_ASSIGN_OR_RETURN(TableFile read,
                         ReadTableFile(file, format, workspace.context()));
  workspace.AddWarnings(read.warnings);
  if (labels != nullptr) *labels = std::move(read.labels);
  return NamedTable{file.name, std::move(read.table)};
}

absl::Status PreprocessInput(const v1::Preprocessing& given, NamedTable& input,
                             Workspace& workspace) {
  UNMIX_RETURN_IF_ERROR(workspace.ReserveMemoryFor(ExtentOf(input.table)));
  UNMIX_ASSIGN_OR_RETURN(const Preprocessing options, PreprocessingOf(given));
  v1::PreprocessingSummary& summary =
      *workspace.summary().mutable_preprocessing();
  *summary.mutable_options() = given;
  summary.set_input_columns(static_cast<int>(input.table.columns()));
  const absl::StatusOr<PreprocessingOutcome> outcome =
      Preprocess(options, input.table, workspace.context());
  if (!outcome.ok()) return AtPlace(input.name, outcome.status());
  summary.set_columns(static_cast<int>(input.table.columns()));
  summary.set_negative_cells(outcome->negative_cells);
  workspace.AddWarnings(outcome->warnings);
  if (!options.has_steps()) return absl::OkStatus();
  return workspace.AddExport("preprocessed.csv", [&](std::ostream& out) {
    WriteCsv(input.table, "sample", out);
  });
}

}  // namespace unmix::server
