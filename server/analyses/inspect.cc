#include "server/analyses/inspect.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/analysis/inspect/inspect.h"
#include "core/analysis/memory/memory_estimate.h"
#include "core/base/status_macros.h"
#include "core/base/utf8.h"
#include "core/io/file_kind.h"
#include "core/io/tables/table_reader.h"
#include "server/analyses/matrix_input.h"
#include "server/analyses/options/enums.h"

namespace unmix::server {
namespace {

static_assert(Correspond(FileFormat::kBrukerZip, v1::Format_MAX));
static_assert(Correspond(Dialect::kMetaboLights, v1::Dialect_MAX));

// So that the answer stays small, however wide the table.
constexpr size_t kMaxListedNames = 100;

void ListFirst(const std::vector<std::string>& names, size_t count,
               google::protobuf::RepeatedPtrField<std::string>& out) {
  for (size_t i = 0; i < std::min(count, names.size()); ++i)
    out.Add(std::string(Utf8Prefix(names[i], Table::kMaxNameBytes)));
}

void Describe(const RunSummary& run, v1::FileSummary::Run& out) {
  out.set_ms1_scans(run.ms1_scans);
  out.set_ms2_scans(run.ms2_scans);
  out.set_total_intensity(run.total_intensity);
  if (run.last_seconds) out.set_last_seconds(*run.last_seconds);
}

void Describe(const Library& library, v1::FileSummary::Library& out) {
  const std::vector<LibraryRecord>& records = library.records();
  out.set_spectra(std::ssize(records));
  out.set_with_precursor(
      std::ranges::count_if(records, [](const LibraryRecord& record) {
        return record.precursor_mz.has_value();
      }));
  out.set_positive(std::ranges::count(records, Polarity::kPositive,
                                      &LibraryRecord::polarity));
  out.set_negative(std::ranges::count(records, Polarity::kNegative,
                                      &LibraryRecord::polarity));
}

void Describe(const TableFile& read, v1::FileSummary::Table& out) {
  // Enough to see whether the table was read the right way round.
  constexpr size_t kFirstNames = 5;
  out.set_rows(std::ssize(read.table.row_names));
  out.set_columns(std::ssize(read.table.column_names));
  out.set_dialect(ToApi<v1::Dialect>(read.dialect));
  out.set_samples_in(read.samples_in_columns ? v1::SAMPLES_IN_COLUMNS
                                             : v1::SAMPLES_IN_ROWS);
  out.set_missing_cells(std::ranges::count_if(
      read.table.values, [](double value) { return std::isnan(value); }));
  ListFirst(read.table.row_names, kFirstNames, *out.mutable_first_samples());
  ListFirst(read.table.column_names, kFirstNames,
            *out.mutable_first_features());
  ListFirst(read.left_out, kMaxListedNames, *out.mutable_left_out());
  std::map<std::string, int> classes;
  for (const SampleLabels& labels : read.labels) ++classes[labels.class_name];
  for (const auto& [name, samples] : classes) {
    if (name.empty() || std::cmp_equal(out.classes_size(), kMaxListedNames))
      continue;
    v1::FileSummary::Table::Class& listed = *out.add_classes();
    listed.set_name(name);
    listed.set_samples(samples);
  }
}

}  // namespace

int64_t MemoryToInspect(const InputFile& file) {
  Extent extent = EstimateExtent(file);
  // The scans of a run only stream by.
  if (extent.kind == FileKind::kRun) extent.spectra = extent.peaks = 0;
  return MemoryToRead(extent);
}

absl::StatusOr<v1::FileSummary> Inspect(const InputFile& file,
                                        const v1::TableFormat& table_format,
                                        LibraryCache& libraries,
                                        Context& context) {
  UNMIX_ASSIGN_OR_RETURN(const FileFormat format, DetectFormat(file));
  v1::FileSummary summary;
  summary.set_format(ToApi<v1::Format>(format));
  std::vector<std::string> warnings;
  switch (KindOf(format)) {
    case FileKind::kRun: {
      UNMIX_ASSIGN_OR_RETURN(const RunSummary run, InspectRun(file, context));
      Describe(run, *summary.mutable_run());
      warnings = run.warnings;
      break;
    }
    case FileKind::kLibrary: {
      UNMIX_ASSIGN_OR_RETURN(const auto library, libraries.Get(file, context));
      Describe(*library, *summary.mutable_library());
      warnings = library->warnings();
      break;
    }
    case FileKind::kTable: {
      UNMIX_ASSIGN_OR_RETURN(const TableFormat given,
                             TableFormatOf(table_format));
      UNMIX_ASSIGN_OR_RETURN(const TableFile read,
                             ReadTableFile(file, given, context));
      Describe(read, *summary.mutable_table());
      warnings = read.warnings;
      break;
    }
  }
  summary.mutable_warnings()->Add(warnings.begin(), warnings.end());
  return summary;
}

}  // namespace unmix::server
