#include "core/simulate/simulation_exports.h"

#include <cstddef>
#include <iterator>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/io/libraries/msp_writer.h"
#include "core/io/runs/mzml_writer.h"
#include "core/io/tables/csv_writer.h"
#include "core/simulate/full_scan.h"

namespace unmix {
namespace {

void WriteTruthTsv(const std::vector<PlantedCompound>& truth, bool by_ion,
                   std::ostream& out) {
  WriteRow({"name", "formula", "mz", "rt_seconds", "height"}, '\t', out);
  for (const auto& [record, height, area] : truth) {
    for (const Peak& ion :
         by_ion ? record.peaks : Spectrum{{*record.precursor_mz, height}}) {
      WriteRow({record.name, record.formula, absl::StrFormat("%.5f", ion.mz),
                absl::StrFormat("%.2f", *record.rt_seconds),
                absl::StrCat(ion.intensity)},
               '\t', out);
    }
  }
}

using Simulator = absl::StatusOr<SwathSimulation> (*)(const SwathOptions&,
                                                      Context&);

// The runs after the first, and the answers that span them all.
absl::Status ExportOtherRuns(Simulator simulate, SwathOptions options, int runs,
                             const std::vector<PlantedCompound>& first,
                             Context& context, ExportSink& sink) {
  Table areas = {{},
                 NumberedNames("run_", runs),
                 std::vector<double>(first.size() * runs)};
  for (size_t i = 0; i < first.size(); ++i) {
    areas.row_names.push_back(first[i].record.name);
    areas.row(i)[0] = first[i].area;
  }
  for (options.run = 1; options.run < runs; ++options.run) {
    UNMIX_ASSIGN_OR_RETURN(const SwathSimulation simulation,
                           simulate(options, context));
    for (size_t i = 0; i < first.size(); ++i)
      areas.row(i)[options.run] = simulation.truth[i].area;
    UNMIX_RETURN_IF_ERROR(sink.AddExport(
        areas.column_names[options.run] + ".mzML",
        [&](std::ostream& out) { WriteMzml(simulation.run, out); }));
  }
  UNMIX_RETURN_IF_ERROR(sink.AddExport("samples.csv", [&](std::ostream& out) {
    WriteRow({"filename", "class"}, ',', out);
    for (int r = 0; r < runs; ++r)
      WriteRow(
          {areas.column_names[r] + ".mzML", r % 2 == 0 ? "control" : "treated"},
          ',', out);
  }));
  return sink.AddExport("true_areas.csv", [&](std::ostream& out) {
    WriteCsv(areas, "compound", out);
  });
}

absl::Status ExportMatrix(const Table& matrix, ExportSink& sink) {
  return sink.AddExport("matrix.csv", [&](std::ostream& out) {
    WriteCsv(matrix, "sample", out);
  });
}

}  // namespace

absl::StatusOr<int64_t> ExportSimulatedRuns(SimulatedRun kind,
                                            const SwathOptions& options,
                                            int runs, Context& context,
                                            ExportSink& sink) {
  const Simulator simulate = kind == SimulatedRun::kLcMs   ? SimulateLcMs
                             : kind == SimulatedRun::kGcMs ? SimulateGcMs
                                                           : SimulateSwath;
  UNMIX_ASSIGN_OR_RETURN(SwathSimulation simulation,
                         simulate(options, context));
  const int64_t scans = std::ssize(simulation.run);
  UNMIX_RETURN_IF_ERROR(sink.AddExport(
      runs > 1 ? "run_1.mzML" : "run.mzML", [&](std::ostream& out) {
        WriteMzml(std::exchange(simulation.run, {}), out);
      }));
  if (runs > 1)
    UNMIX_RETURN_IF_ERROR(ExportOtherRuns(simulate, options, runs,
                                          simulation.truth, context, sink));
  UNMIX_RETURN_IF_ERROR(sink.AddExport("library.msp", [&](std::ostream& out) {
    for (const LibraryRecord& record : simulation.library)
      MspWriter().Write(record, out);
  }));
  UNMIX_RETURN_IF_ERROR(sink.AddExport("truth.msp", [&](std::ostream& out) {
    for (const PlantedCompound& planted : simulation.truth)
      MspWriter().Write(planted.record, out);
  }));
  UNMIX_RETURN_IF_ERROR(sink.AddExport("truth.tsv", [&](std::ostream& out) {
    WriteTruthTsv(simulation.truth, kind != SimulatedRun::kSwath, out);
  }));
  return scans;
}

absl::Status ExportSimulatedStudy(const NmrStudy& study, ExportSink& sink) {
  UNMIX_RETURN_IF_ERROR(ExportMatrix(study.matrix, sink));
  UNMIX_RETURN_IF_ERROR(sink.AddExport(
      "true_spectra.csv",
      [&](std::ostream& out) { WriteCsv(study.spectra, "component", out); }));
  return sink.AddExport("samples.csv", [&](std::ostream& out) {
    WriteRow({"sample", "dose", "time", "effect"}, ',', out);
    for (const DosedSample& sample : study.samples)
      WriteRow(
          {sample.name, absl::StrCat(sample.dose), absl::StrCat(sample.hours),
           absl::StrFormat("%.3f", sample.effect)},
          ',', out);
  });
}

absl::Status ExportSimulatedStudy(const BiclusterStudy& study,
                                  ExportSink& sink) {
  UNMIX_RETURN_IF_ERROR(ExportMatrix(study.matrix, sink));
  return sink.AddExport("truth.tsv", [&](std::ostream& out) {
    WriteRow({"bicluster", "kind", "name"}, '\t', out);
    for (size_t k = 0; k < study.truth.size(); ++k) {
      for (const std::string& name : study.truth[k].samples)
        WriteRow({absl::StrCat(k + 1), "sample", name}, '\t', out);
      for (const std::string& name : study.truth[k].features)
        WriteRow({absl::StrCat(k + 1), "feature", name}, '\t', out);
    }
  });
}

}  // namespace unmix
