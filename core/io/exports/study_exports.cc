#include "core/io/exports/study_exports.h"

#include <algorithm>
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/io/tables/csv_writer.h"
#include "core/io/tables/table_layout.h"
#include "core/study/file_names.h"

namespace unmix {
namespace {

void WriteAreas(const CompoundResult& result, std::ostream& out) {
  const std::vector<StudySample>& samples = result.areas->samples;
  std::vector<std::string> row = {kAreasCorner};
  for (const StudySample& sample : samples) {
    if (sample.used) row.push_back(sample.name);
  }
  WriteRow(row, ',', out);
  result.ForEach([&](int id, const Compound& compound) {
    row = {absl::StrCat(id, " ", RowNameOf(compound))};
    const std::vector<double> areas = result.AreasOf(compound)->Areas();
    for (size_t r = 0; r < samples.size(); ++r) {
      if (samples[r].used) row.push_back(NumberCell(areas[r]));
    }
    WriteRow(row, ',', out);
  });
}

// The area of each qualifier in a run over the quantifier's.
std::string QualifierRatiosIn(size_t run, const Compound& compound,
                              const AreaRow& row) {
  return absl::StrJoin(
      compound.qualifiers, " | ",
      [&](std::string* text, const Qualifier& qualifier) {
        const auto ion =
            std::ranges::find(compound.ions, qualifier.mz, &Ion::mz);
        absl::StrAppendFormat(text, "%.3g",
                              row.ion_areas[ion - compound.ions.begin()][run] /
                                  row.measurements[run].area);
      });
}

void WriteMeasurements(const CompoundResult& result, std::ostream& out) {
  const std::vector<StudySample>& samples = result.areas->samples;
  WriteRow({"id", "sample", "presence", "rt_seconds", "height", "area",
            "signal_to_noise", "qualifier_ratios"},
           '\t', out);
  result.ForEach([&](int id, const Compound& compound) {
    for (size_t r = 0; r < samples.size(); ++r) {
      if (!samples[r].used) continue;
      const Measurement& one = result.AreasOf(compound)->measurements[r];
      const bool measured = one.presence != Presence::kNotMeasured;
      WriteRow(
          {absl::StrCat(id), samples[r].name, std::string(NameOf(one.presence)),
           one.present() ? FormatFixed(one.rt_seconds, 2) : "",
           measured ? absl::StrCat(one.height) : "",
           measured ? absl::StrCat(one.area) : "",
           one.present() ? FormatFixed(one.signal_to_noise, 1) : "",
           one.present()
               ? QualifierRatiosIn(r, compound, *result.AreasOf(compound))
               : ""},
          '\t', out);
    }
  });
}

void WriteRuns(const CompoundResult& result, std::ostream& out) {
  const std::vector<std::string> columns = absl::StrSplit(
      "sample class type error misfit landmarks shared "
      "scatter_seconds largest_drift_seconds "
      "mass_offset_ppm detected filled absent not_measured",
      ' ');
  std::vector<std::string> header = columns;
  header.insert(header.end(), {"batch", "order", "amount", "subject"});
  WriteRow(header, '\t', out);
  for (size_t r = 0; r < result.runs.size(); ++r) {
    const StudySample& sample = result.areas->samples[r];
    const RunReport& run = result.runs[r];
    std::vector<std::string> row = {sample.name, sample.class_name,
                                    std::string(NameOf(sample.type)),
                                    run.ShortError()};
    if (sample.used) {
      row.insert(row.end(),
                 {run.misfit ? std::string(NameOf(*run.misfit)) : "",
                  absl::StrCat(run.landmarks), FormatFixed(run.shared, 2),
                  FormatFixed(run.scatter_seconds, 2),
                  FormatFixed(run.LargestDriftSeconds(), 2),
                  FormatFixed(run.mass_offset_ppm, 1)});
      for (const int64_t count : result.areas->CountsIn(r))
        row.push_back(absl::StrCat(count));
    }
    row.resize(columns.size());
    row.insert(
        row.end(),
        {sample.batch, sample.order ? FormatPlain(*sample.order) : "",
         sample.amount ? FormatPlain(*sample.amount) : "", sample.subject});
    WriteRow(row, '\t', out);
  }
}

}  // namespace

std::string RowNameOf(const Compound& compound) {
  // Far under what the reader of tables takes as a name.
  constexpr size_t kMaxNameBytes = 200;
  return compound.match() != nullptr
             ? std::string(Utf8Prefix(compound.Name(), kMaxNameBytes))
             : absl::StrFormat("m/z %.4f at %.1f s", compound.mz,
                               compound.rt_seconds);
}

std::vector<std::string> StudyCellsOf(const AreaRow& row,
                                      const AreaTable& areas) {
  std::vector<std::string> cells = {areas.samples[row.top_run].name};
  for (const int64_t count : areas.CountsOf(row))
    cells.push_back(absl::StrCat(count));
  cells.push_back(FixedIfAny(row.blank_ratio, 4));
  cells.emplace_back(!row.blank_ratio  ? ""
                     : row.in_blanks() ? "true"
                                       : "false");
  cells.push_back(FixedIfAny(row.qc_rsd, 4));
  return cells;
}

absl::Status ExportStudy(const CompoundResult& result, ExportSink& sink) {
  UNMIX_RETURN_IF_ERROR(sink.AddExport(
      kAreasExport, [&](std::ostream& out) { WriteAreas(result, out); }));
  UNMIX_RETURN_IF_ERROR(sink.AddExport(
      "measurements.tsv",
      [&](std::ostream& out) { WriteMeasurements(result, out); }));
  return sink.AddExport(kRunsExport,
                        [&](std::ostream& out) { WriteRuns(result, out); });
}

}  // namespace unmix
