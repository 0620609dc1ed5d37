#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/io/csv_writer.h"
#include "core/io/msp_writer.h"
#include "core/io/mzml_writer.h"
#include "core/simulate/swath.h"
#include "server/analyses/adapter.h"

namespace unmix::server {
namespace {

SwathOptions SimulateOptionsOf(const v1::Job& job) {
  const v1::SimulateOptions& given = job.simulate().options();
  SwathOptions options;
  if (given.has_compounds()) options.compounds = given.compounds();
  if (given.has_run_seconds()) options.run_seconds = given.run_seconds();
  options.seed = job.seed();
  return options;
}

void WriteTruthTsv(const std::vector<PlantedCompound>& truth,
                   std::ostream& out) {
  WriteRow({"name", "formula", "mz", "rt_seconds", "height"}, '\t', out);
  for (const auto& [record, height] : truth) {
    WriteRow(
        {record.name, record.formula,
         absl::StrFormat("%.5f", *record.precursor_mz),
         absl::StrFormat("%.2f", *record.rt_seconds), absl::StrCat(height)},
        '\t', out);
  }
}

absl::StatusOr<std::vector<NeededFile>> CheckSimulate(const v1::Job& job) {
  UNMIX_RETURN_IF_ERROR(Validate(SimulateOptionsOf(job)));
  return std::vector<NeededFile>();
}

absl::Status RunSimulate(const v1::Job& job, Workspace& workspace) {
  const SwathOptions options = SimulateOptionsOf(job);
  UNMIX_ASSIGN_OR_RETURN(const SwathSimulation simulation,
                         SimulateSwath(options, workspace.context()));
  v1::SimulateSummary& summary = *workspace.summary().mutable_simulate();
  summary.mutable_options()->set_compounds(options.compounds);
  summary.mutable_options()->set_run_seconds(options.run_seconds);
  summary.set_scans(std::ssize(simulation.run));
  UNMIX_RETURN_IF_ERROR(workspace.AddExport(
      "run.mzML", [&](std::ostream& out) { WriteMzml(simulation.run, out); }));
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
    WriteTruthTsv(simulation.truth, out);
  });
}

}  // namespace

const Adapter kSimulateAdapter = {CheckSimulate, RunSimulate};

}  // namespace unmix::server
