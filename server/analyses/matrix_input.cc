#include "server/analyses/matrix_input.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/analysis/factorize/study_matrix.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/spectra/stack_spectra.h"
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

// Empty if it is the table itself.
std::string FileOf(const SheetInput& sheet) {
  return sheet.samples_file.empty() &&
                 wire::IsResourceName(sheet.table_file, "jobs/")
             ? absl::StrCat(sheet.table_file, "/", kRunsExport)
             : sheet.samples_file;
}

// Sets `name` to what messages call it.
absl::StatusOr<TableFile> ReadAsGiven(const MatrixInput& input,
                                      Workspace& workspace, std::string& name) {
  if (input.file == nullptr) {
    name = kInlineMatrix;
    UNMIX_ASSIGN_OR_RETURN(Table table, TableOf(*input.matrix));
    return TableFile{std::move(table)};
  }
  UNMIX_ASSIGN_OR_RETURN(const InputFile first,
                         workspace.OpenInput(*input.file));
  name = first.name;
  UNMIX_ASSIGN_OR_RETURN(TableFile read,
                         ReadTableFile(first, input.format, workspace));
  if (input.further_files.empty()) return read;
  std::vector<Table> tables;
  tables.push_back(std::move(read.table));
  for (const std::string& further : input.further_files) {
    UNMIX_ASSIGN_OR_RETURN(const InputFile file, workspace.OpenInput(further));
    UNMIX_ASSIGN_OR_RETURN(NamedTable next,
                           ReadTable(file, input.format, workspace));
    tables.push_back(std::move(next.table));
  }
  absl::StrAppend(&name, " and ", input.further_files.size(), " more");
  std::vector<std::string> warnings;
  absl::StatusOr<Table> stacked = StackSpectra(std::move(tables), warnings);
  if (!stacked.ok()) return AtPlace(name, stacked.status());
  workspace.AddWarnings(warnings);
  return TableFile{*std::move(stacked)};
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
  UNMIX_READ_OPTION(keep_columns);
  UNMIX_READ_OPTION(drop_columns);
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

absl::StatusOr<Preprocessing> PreprocessingOf(const v1::Preprocessing& given) {
  Preprocessing options;
  UNMIX_READ_OPTION(axis_min);
  UNMIX_READ_OPTION(axis_max);
  UNMIX_READ_OPTION(baseline_width);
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

void SheetInput::AddTo(std::vector<NeededFile>& needed) const {
  if (std::string name = FileOf(*this); !name.empty())
    needed.push_back({std::move(name), std::nullopt});
}

absl::StatusOr<SampleSheet> SheetInput::Read(const std::string& name,
                                             const TableFile& file,
                                             bool is_for_study,
                                             Workspace& workspace) const {
  const SheetRequest request = {file.table.row_names, class_column,
                                is_for_study, !samples_file.empty()};
  if (const std::string sheet = FileOf(*this); !sheet.empty())
    return workspace.ReadList(sheet, ReadSampleSheet, request);
  std::vector<std::string> warnings;
  absl::StatusOr<SampleSheet> own =
      SampleSheetOf(name, file, request, warnings);
  workspace.AddWarnings(warnings);
  return own;
}

absl::StatusOr<std::vector<NeededFile>> MatrixInput::Check() const {
  UNMIX_RETURN_IF_ERROR(TableFormatOf(format).status());
  UNMIX_RETURN_IF_ERROR(PreprocessingOf(preprocessing).status());
  // As many as a study's runs.
  constexpr int kMaxFiles = 2000;
  if (file != nullptr && further_files.size() < kMaxFiles) {
    std::vector<NeededFile> needed = {{*file, FileKind::kTable}};
    for (const std::string& name : further_files)
      needed.push_back({name, FileKind::kTable});
    return needed;
  }
  if (!further_files.empty())
    return ApiError(
        v1::INVALID_REQUEST,
        absl::StrCat("further_files need a first file, and all are at most ",
                     kMaxFiles, ". Give more spectra as one zip archive."));
  if (matrix == nullptr)
    return ApiError(v1::INVALID_REQUEST,
                    "the analysis needs a file or a matrix.");
  UNMIX_RETURN_IF_ERROR(TableOf(*matrix).status());
  return std::vector<NeededFile>();
}

absl::StatusOr<NamedTable> MatrixInput::Read(
    Workspace& workspace, std::vector<SampleLabels>& labels) const {
  NamedTable input;
  UNMIX_ASSIGN_OR_RETURN(TableFile read,
                         ReadAsGiven(*this, workspace, input.name));
  input.table = std::move(read.table);
  labels = std::move(read.labels);
  UNMIX_RETURN_IF_ERROR(PreprocessInput(preprocessing, input, workspace));
  return input;
}

absl::StatusOr<SampleMatrix> MatrixInput::ReadSamples(
    const SheetInput& sheet, bool keeps_blanks_and_qcs,
    Workspace& workspace) const {
  SampleMatrix input;
  UNMIX_ASSIGN_OR_RETURN(TableFile read,
                         ReadAsGiven(*this, workspace, input.matrix.name));
  UNMIX_ASSIGN_OR_RETURN(
      const SampleSheet described,
      sheet.Read(input.matrix.name, read, /*is_for_study=*/false, workspace));
  std::vector<StudySample> samples = SamplesOf(described, read.table.row_names);
  std::vector<std::string> warnings;
  // Before preprocessing, in which blanks would weigh on the scaling.
  if (!keeps_blanks_and_qcs)
    input.qcs = SetAsideBlanksAndQcs(read.table, samples, warnings);
  workspace.AddWarnings(warnings);
  input.matrix.table = std::move(read.table);
  for (const StudySample& sample : samples)
    input.labels.push_back(sample.labels() == SampleLabels()
                               ? std::nullopt
                               : std::optional(sample.labels()));
  UNMIX_RETURN_IF_ERROR(
      PreprocessInput(preprocessing, input.matrix, workspace));
  return input;
}

absl::StatusOr<TableFile> ReadTableFile(const InputFile& file,
                                        const v1::TableFormat& given,
                                        Workspace& workspace) {
  UNMIX_ASSIGN_OR_RETURN(const TableFormat format, TableFormatOf(given));
  UNMIX_ASSIGN_OR_RETURN(
      TableFile read, unmix::ReadTableFile(file, format, workspace.context()));
  workspace.AddWarnings(read.warnings);
  return read;
}

absl::StatusOr<NamedTable> ReadTable(const InputFile& file,
                                     const v1::TableFormat& given,
                                     Workspace& workspace) {
  UNMIX_ASSIGN_OR_RETURN(TableFile read, ReadTableFile(file, given, workspace));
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
