#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/io/libraries/msp_writer.h"
#include "core/io/runs/mzml_writer.h"
#include "core/io/tables/csv_writer.h"
#include "core/simulate/full_scan.h"
#include "core/simulate/studies.h"
#include "core/simulate/swath.h"
#include "server/analyses/adapter.h"
#include "server/analyses/plain_options.h"

namespace unmix::server {
namespace {

bool IsOfAMatrix(v1::SimulationKind kind) {
  return kind == v1::SIMULATION_KIND_NMR ||
         kind == v1::SIMULATION_KIND_BICLUSTERS;
}

SwathOptions SwathOptionsOf(const v1::Job& job) {
  const v1::SimulateOptions& given = job.simulate().options();
  SwathOptions options;
  UNMIX_READ_OPTION(compounds);
  UNMIX_READ_OPTION(run_seconds);
  options.seed = job.seed();
  return options;
}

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
absl::Status AddOtherRuns(Simulator simulate, SwathOptions options, int runs,
                          const std::vector<PlantedCompound>& first,
                          Workspace& workspace) {
  Table areas = {{},
                 NumberedNames("run_", runs),
                 std::vector<double>(first.size() * runs)};
  for (size_t i = 0; i < first.size(); ++i) {
    areas.row_names.push_back(first[i].record.name);
    areas.row(i)[0] = first[i].area;
  }
  for (options.run = 1; options.run < runs; ++options.run) {
    UNMIX_ASSIGN_OR_RETURN(const SwathSimulation simulation,
                           simulate(options, workspace.context()));
    for (size_t i = 0; i < first.size(); ++i)
      areas.row(i)[options.run] = simulation.truth[i].area;
    UNMIX_RETURN_IF_ERROR(workspace.AddExport(
        areas.column_names[options.run] + ".mzML",
        [&](std::ostream& out) { WriteMzml(simulation.run, out); }));
  }
  UNMIX_RETURN_IF_ERROR(
      workspace.AddExport("samples.csv", [&](std::ostream& out) {
        WriteRow({"filename", "class"}, ',', out);
        for (int r = 0; r < runs; ++r)
          WriteRow({areas.column_names[r] + ".mzML",
                    r % 2 == 0 ? "control" : "treated"},
                   ',', out);
      }));
  return workspace.AddExport("true_areas.csv", [&](std::ostream& out) {
    WriteCsv(areas, "compound", out);
  });
}

absl::Status SimulateRun(const SwathOptions& options,
                         v1::SimulateSummary& summary, Workspace& workspace) {
  const v1::SimulationKind kind = summary.options().kind();
  const Simulator simulate = kind == v1::SIMULATION_KIND_LCMS   ? SimulateLcMs
                             : kind == v1::SIMULATION_KIND_GCMS ? SimulateGcMs
                                                                : SimulateSwath;
  UNMIX_ASSIGN_OR_RETURN(SwathSimulation simulation,
                         simulate(options, workspace.context()));
  summary.mutable_options()->set_compounds(options.compounds);
  summary.mutable_options()->set_run_seconds(options.run_seconds);
  summary.set_scans(std::ssize(simulation.run));
  const int runs = summary.options().runs();
  UNMIX_RETURN_IF_ERROR(workspace.AddExport(
      runs > 1 ? "run_1.mzML" : "run.mzML", [&](std::ostream& out) {
        WriteMzml(std::exchange(simulation.run, {}), out);
      }));
  if (runs > 1)
    UNMIX_RETURN_IF_ERROR(
        AddOtherRuns(simulate, options, runs, simulation.truth, workspace));
  UNMIX_RETURN_IF_ERROR(
      workspace.AddExport("library.msp", [&](std::ostream& out) {
        for (const LibraryRecord& record : simulation.library)
          WriteMspRecord(record, out);
      }));
  UNMIX_RETURN_IF_ERROR(
      workspace.AddExport("truth.msp", [&](std::ostream& out) {
        for (const PlantedCompound& planted : simulation.truth)
          WriteMspRecord(planted.record, out);
      }));
  return workspace.AddExport("truth.tsv", [&](std::ostream& out) {
    WriteTruthTsv(simulation.truth, kind != v1::SIMULATION_KIND_SWATH, out);
  });
}

absl::Status AddSimulatedMatrix(const Table& matrix,
                                v1::SimulateSummary& summary,
                                Workspace& workspace) {
  summary.set_rows(static_cast<int>(matrix.rows()));
  summary.set_columns(static_cast<int>(matrix.columns()));
  return workspace.AddExport("matrix.csv", [&](std::ostream& out) {
    WriteCsv(matrix, "sample", out);
  });
}

absl::Status AddNmrStudy(const NmrStudy& study, v1::SimulateSummary& summary,
                         Workspace& workspace) {
  UNMIX_RETURN_IF_ERROR(AddSimulatedMatrix(study.matrix, summary, workspace));
  UNMIX_RETURN_IF_ERROR(workspace.AddExport(
      "true_spectra.csv",
      [&](std::ostream& out) { WriteCsv(study.spectra, "component", out); }));
  return workspace.AddExport("samples.csv", [&](std::ostream& out) {
    WriteRow({"sample", "dose", "time", "effect"}, ',', out);
    for (const DosedSample& sample : study.samples)
      WriteRow(
          {sample.name, absl::StrCat(sample.dose), absl::StrCat(sample.hours),
           absl::StrFormat("%.3f", sample.effect)},
          ',', out);
  });
}

absl::Status AddBiclusterStudy(const BiclusterStudy& study,
                               v1::SimulateSummary& summary,
                               Workspace& workspace) {
  UNMIX_RETURN_IF_ERROR(AddSimulatedMatrix(study.matrix, summary, workspace));
  return workspace.AddExport("truth.tsv", [&](std::ostream& out) {
    WriteRow({"bicluster", "kind", "name"}, '\t', out);
    for (size_t k = 0; k < study.truth.size(); ++k) {
      for (const std::string& name : study.truth[k].samples)
        WriteRow({absl::StrCat(k + 1), "sample", name}, '\t', out);
      for (const std::string& name : study.truth[k].features)
        WriteRow({absl::StrCat(k + 1), "feature", name}, '\t', out);
    }
  });
}

absl::StatusOr<std::vector<NeededFile>> CheckSimulate(const v1::Job& job) {
  const v1::SimulateOptions& given = job.simulate().options();
  if (!v1::SimulationKind_IsValid(given.kind()))
    return InvalidOptionError("kind", given.kind(),
                              "a value that this server knows");
  if (IsOfAMatrix(given.kind())
          ? given.has_compounds() || given.has_run_seconds() || given.has_runs()
          : given.has_noise())
    return OptionConflictError(
        "noise is for the kinds nmr and biclusters, and compounds, "
        "run_seconds and runs are for the others. Leave out what does not "
        "apply.");
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("noise", given.noise(), 0, 100));
  if (given.has_runs())
    UNMIX_RETURN_IF_ERROR(CheckOptionRange("runs", given.runs(), 1, 1000));
  UNMIX_RETURN_IF_ERROR(Validate(SwathOptionsOf(job)));
  return std::vector<NeededFile>();
}

absl::Status RunSimulate(const v1::Job& job, Workspace& workspace) {
  v1::SimulateSummary& summary = *workspace.summary().mutable_simulate();
  v1::SimulateOptions& options = *summary.mutable_options() =
      job.simulate().options();
  if (options.kind() == v1::SIMULATION_KIND_UNSPECIFIED)
    options.set_kind(v1::SIMULATION_KIND_SWATH);
  if (!IsOfAMatrix(options.kind()))
    return SimulateRun(SwathOptionsOf(job), summary, workspace);
  const bool is_nmr = options.kind() == v1::SIMULATION_KIND_NMR;
  if (!options.has_noise())
    options.set_noise(is_nmr ? kUsualNmrNoise : kUsualBiclusterNoise);
  return is_nmr ? AddNmrStudy(SimulateNmrStudy(options.noise(), job.seed()),
                              summary, workspace)
                : AddBiclusterStudy(
                      SimulateBiclusters(options.noise(), job.seed()), summary,
                      workspace);
}

}  // namespace

const Adapter kSimulateAdapter = {CheckSimulate, RunSimulate};

}  // namespace unmix::server
