#include "server/analyses/study_exports.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/io/tables/csv_writer.h"
#include "core/io/tables/table_layout.h"
#include "server/analyses/enums.h"
#include "server/store/file_records.h"

namespace unmix::server {
namespace {

// Unique, and enough to know the compound by in a table of clusters.
std::string RowNameOf(const v1::Compound& compound) {
  constexpr size_t kMaxNameBytes = 200;
  return compound.has_match()
             ? absl::StrCat(compound.id(), " ",
                            Utf8Prefix(compound.match().name(), kMaxNameBytes))
             : absl::StrFormat("%d m/z %.4f at %.1f s", compound.id(),
                               compound.mz(), compound.rt_seconds());
}

void WriteAreas(const v1::StudySummary& study, const Workspace& workspace,
                std::ostream& out) {
  std::vector<std::string> row = {kAreasCorner};
  for (const v1::StudyRun& run : study.runs()) {
    if (run.error().empty()) row.push_back(run.name());
  }
  WriteRow(row, ',', out);
  workspace.ForEachCompound([&](const v1::Compound& compound) {
    row = {RowNameOf(compound)};
    for (int r = 0; r < study.runs_size(); ++r) {
      const v1::Measurement& measurement =
          compound.across_runs().measurements(r);
      if (study.runs(r).error().empty())
        row.push_back(measurement.presence() == v1::PRESENCE_NOT_MEASURED
                          ? ""
                          : absl::StrCat(measurement.area()));
    }
    WriteRow(row, ',', out);
  });
}

void WriteMeasurements(const v1::StudySummary& study,
                       const Workspace& workspace, std::ostream& out) {
  WriteRow({"id", "sample", "presence", "rt_seconds", "height", "area"}, '\t',
           out);
  workspace.ForEachCompound([&](const v1::Compound& compound) {
    for (int r = 0; r < study.runs_size(); ++r) {
      if (!study.runs(r).error().empty()) continue;
      const v1::Measurement& one = compound.across_runs().measurements(r);
      const bool measured = one.presence() != v1::PRESENCE_NOT_MEASURED;
      WriteRow({absl::StrCat(compound.id()), study.runs(r).name(),
                PlainNameOf(one.presence()),
                measured && one.presence() != v1::PRESENCE_ABSENT
                    ? FormatFixed(one.rt_seconds(), 2)
                    : "",
                measured ? absl::StrCat(one.height()) : "",
                measured ? absl::StrCat(one.area()) : ""},
               '\t', out);
    }
  });
}

void WriteRuns(const v1::StudySummary& study, std::ostream& out) {
  WriteRow(absl::StrSplit("sample class type error misfit landmarks shared "
                          "scatter_seconds largest_drift_seconds "
                          "mass_offset_ppm detected filled absent not_measured",
                          ' '),
           '\t', out);
  for (const v1::StudyRun& run : study.runs()) {
    std::vector<std::string> row = {run.name(), run.class_name(),
                                    PlainNameOf(run.type()), run.error()};
    for (const std::string& figure :
         {PlainNameOf(run.misfit()), absl::StrCat(run.landmarks()),
          FormatFixed(run.shared(), 2), FormatFixed(run.scatter_seconds(), 2),
          FormatFixed(run.largest_drift_seconds(), 2),
          FormatFixed(run.mass_offset_ppm(), 1), absl::StrCat(run.detected()),
          absl::StrCat(run.filled()), absl::StrCat(run.absent()),
          absl::StrCat(run.not_measured())})
      row.push_back(run.error().empty() ? figure : "");
    WriteRow(row, '\t', out);
  }
}

}  // namespace

std::vector<std::string> StudyCellsOf(const v1::Compound& compound,
                                      const v1::StudySummary& study) {
  const v1::AcrossRuns& across = compound.across_runs();
  std::vector<std::string> cells = {study.runs(across.top_run()).name()};
  for (const v1::Presence presence :
       {v1::PRESENCE_DETECTED, v1::PRESENCE_FILLED, v1::PRESENCE_ABSENT,
        v1::PRESENCE_NOT_MEASURED}) {
    int runs = 0;
    for (int r = 0; r < study.runs_size(); ++r)
      runs += static_cast<int>(study.runs(r).error().empty() &&
                               across.measurements(r).presence() == presence);
    cells.push_back(absl::StrCat(runs));
  }
  cells.push_back(
      across.has_blank_ratio() ? FormatFixed(across.blank_ratio(), 4) : "");
  cells.emplace_back(!across.has_blank_ratio() ? ""
                     : across.in_blanks()      ? "true"
                                               : "false");
  cells.push_back(across.has_qc_rsd() ? FormatFixed(across.qc_rsd(), 4) : "");
  return cells;
}

absl::Status AddStudyExports(Workspace& workspace) {
  const v1::StudySummary& study = workspace.summary().study();
  UNMIX_RETURN_IF_ERROR(workspace.AddExport(
      kAreasExport,
      [&](std::ostream& out) { WriteAreas(study, workspace, out); }));
  UNMIX_RETURN_IF_ERROR(workspace.AddExport(
      "measurements.tsv",
      [&](std::ostream& out) { WriteMeasurements(study, workspace, out); }));
  return workspace.AddExport(kRunsExport,
                             [&](std::ostream& out) { WriteRuns(study, out); });
}

}  // namespace unmix::server
