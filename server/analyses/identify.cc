#include "core/analysis/identify.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/mzml_reader.h"
#include "server/analyses/adapter.h"
#include "server/analyses/compound_exports.h"
#include "server/analyses/nmf_options.h"
#include "server/errors.h"

namespace unmix::server {
namespace {

constexpr int kMaxLibraries = 20;

absl::StatusOr<IdentifyOptions> IdentifyOptionsOf(const v1::Job& job) {
  const v1::IdentifyOptions& given = job.identify().options();
  IdentifyOptions options;
  options.seed = job.seed();
  if (given.solver() != v1::SOLVER_UNSPECIFIED) {
    UNMIX_ASSIGN_OR_RETURN(options.solver, SolverOf(given.solver()));
  }
  if (given.has_ms1_tolerance_ppm())
    options.ms1_tolerance_ppm = given.ms1_tolerance_ppm();
  if (given.has_ms2_tolerance_ppm())
    options.ms2_tolerance_ppm = given.ms2_tolerance_ppm();
  if (given.has_peak_width_seconds())
    options.peak_width_seconds = given.peak_width_seconds();
  if (given.has_precursor_tolerance_da())
    options.precursor_tolerance_da = given.precursor_tolerance_da();
  if (given.has_fragment_tolerance_da())
    options.fragment_tolerance_da = given.fragment_tolerance_da();
  if (given.has_min_score()) options.min_score = given.min_score();
  if (given.has_min_matched_peaks())
    options.min_matched_peaks = given.min_matched_peaks();
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

void Convert(const IdentifyOptions& options, v1::IdentifyOptions& out) {
  out.set_ms1_tolerance_ppm(*options.ms1_tolerance_ppm);
  out.set_ms2_tolerance_ppm(*options.ms2_tolerance_ppm);
  out.set_peak_width_seconds(*options.peak_width_seconds);
  out.set_precursor_tolerance_da(options.precursor_tolerance_da);
  out.set_fragment_tolerance_da(options.fragment_tolerance_da);
  out.set_min_score(options.min_score);
  if (options.solver) out.set_solver(ToProto(*options.solver));
  out.set_min_matched_peaks(options.min_matched_peaks);
}

void Convert(const IdentifyCounts& counts, v1::IdentifySummary& out) {
  out.set_ms1_scans(counts.ms1_scans);
  out.set_ms2_scans(counts.ms2_scans);
  out.set_isolation_windows(counts.isolation_windows);
  out.set_ms1_traces(counts.ms1_traces);
  out.set_ms2_traces(counts.ms2_traces);
  out.set_ms1_peaks(counts.ms1_peaks);
  out.set_compounds(counts.compounds);
  out.set_outside_windows(counts.outside_windows);
  out.set_without_fragments(counts.without_fragments);
  out.set_named(counts.named);
}

void Convert(const Spectrum& peaks, v1::Spectrum& out) {
  for (const Peak& peak : peaks) {
    out.add_mz(peak.mz);
    out.add_intensity(peak.intensity);
  }
}

void Convert(const Compound& compound, v1::Compound& out) {
  out.set_mz(compound.mz);
  out.set_charge(compound.charge);
  if (compound.polarity == Polarity::kPositive) out.set_polarity(v1::POSITIVE);
  if (compound.polarity == Polarity::kNegative) out.set_polarity(v1::NEGATIVE);
  out.set_rt_seconds(compound.rt_seconds);
  out.set_height(compound.height);
  out.set_area(compound.area);
  Convert(compound.ms1, *out.mutable_ms1());
  Convert(compound.ms2, *out.mutable_ms2());
  if (!compound.match) return;
  const LibraryRecord& record = *compound.match->record;
  v1::Match& match = *out.mutable_match();
  match.set_name(record.name);
  match.set_formula(record.formula);
  match.set_inchikey(record.inchikey);
  match.set_adduct(record.adduct);
  match.set_accession(record.accession);
  match.set_score(compound.match->similarity.score);
  match.set_matched_peaks(compound.match->similarity.matched_peaks);
  match.set_precursor_error_ppm(1e6 * (compound.mz / *record.precursor_mz - 1));
}

void AddBatches(const std::vector<Compound>& compounds, Workspace& workspace) {
  for (int i = 0; i < std::ssize(compounds);) {
    v1::CompoundBatch& batch = *workspace.AddEvent().mutable_compounds();
    for (size_t bytes = 0; i < std::ssize(compounds) && bytes < kEventBytes;
         ++i) {
      v1::Compound& compound = *batch.add_compounds();
      compound.set_id(i + 1);
      Convert(compounds[i], compound);
      bytes += compound.ByteSizeLong();
    }
  }
}

absl::StatusOr<std::vector<NeededFile>> CheckIdentify(const v1::Job& job) {
  const v1::Identify& request = job.identify();
  if (request.runs().empty() || request.libraries().empty() ||
      request.libraries_size() > kMaxLibraries) {
    return ApiError(v1::INVALID_REQUEST,
                    absl::StrCat("identify needs a run and 1 to ",
                                 kMaxLibraries, " libraries."));
  }
  if (request.runs_size() > 1) {
    return ApiError(
        v1::NOT_SUPPORTED,
        absl::StrCat("identify takes one run, not ", request.runs_size(),
                     ". Submit a job for each."));
  }
  UNMIX_RETURN_IF_ERROR(IdentifyOptionsOf(job).status());
  std::vector<NeededFile> needed = {{request.runs(0), FileKind::kRun}};
  for (const std::string& library : request.libraries())
    needed.push_back({library, FileKind::kLibrary});
  return needed;
}

absl::Status RunIdentify(const v1::Job& job, Workspace& workspace) {
  const v1::Identify& request = job.identify();
  UNMIX_ASSIGN_OR_RETURN(const InputFile run,
                         workspace.OpenInput(request.runs(0)));
  std::vector<std::shared_ptr<const Library>> held;
  std::vector<const Library*> libraries;
  for (const std::string& name : request.libraries()) {
    UNMIX_ASSIGN_OR_RETURN(held.emplace_back(), workspace.OpenLibrary(name));
    UNMIX_RETURN_IF_ERROR(
        CheckSearchable(*libraries.emplace_back(held.back().get())));
  }
  UNMIX_ASSIGN_OR_RETURN(const IdentifyOptions options, IdentifyOptionsOf(job));
  std::vector<Scan> scans;
  UNMIX_ASSIGN_OR_RETURN(const auto warnings,
                         ReadMzml(run, workspace.context(), [&](Scan scan) {
                           scans.push_back(std::move(scan));
                         }));
  workspace.AddWarnings(warnings);
  const absl::StatusOr<IdentifyResult> result =
      Identify(std::move(scans), libraries, options, workspace.context());
  if (!result.ok()) return AtPlace(run.name, result.status());

  workspace.AddWarnings(result->warnings);
  v1::IdentifySummary& summary = *workspace.summary().mutable_identify();
  Convert(result->options, *summary.mutable_options());
  Convert(result->counts, summary);
  AddBatches(result->compounds, workspace);
  UNMIX_RETURN_IF_ERROR(workspace.AddExport(
      "compounds.tsv",
      [&](std::ostream& out) { WriteCompoundsTsv(workspace.events(), out); }));
  return workspace.AddExport("spectra.msp", [&](std::ostream& out) {
    WriteSpectraMsp(workspace.events(), out);
  });
}

}  // namespace

const Adapter kIdentifyAdapter = {CheckIdentify, RunIdentify};

}  // namespace unmix::server
