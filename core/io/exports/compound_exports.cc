#include "server/analyses/compound_exports.h"

#include <string>

#include "absl/strings/str_cat.h"

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/io/tables/csv_writer.h"

#include "core/base/text.h"
#include "server/analyses/enums.h"
#include "server/analyses/mztab_export.h"
#include "server/analyses/spectrum_exports.h"
#include "server/analyses/study_exports.h"

namespace unmix::server {
namespace {

std::string FixedIf(bool present, double value, int decimals) {
  return present ? FormatFixed(value, decimals) : "";
}

std::string IsomersOf(const v1::Compound& compound) {
  std::vector<absl::string_view> names;
  for (int i = 1; i < compound.candidates_size(); ++i) {
    if (compound.candidates(i).ambiguous())
      names.emplace_back(compound.candidates(i).name());
  }
  return absl::StrJoin(names, " | ");
}

bool ComparesSpectra(const v1::Match& match) {
  return match.evidence() == v1::EVIDENCE_FRAGMENTS ||
         match.evidence() == v1::EVIDENCE_WHOLE_SPECTRUM;
}

bool ComparesPrecursors(const v1::Match& match) {
  return match.evidence() == v1::EVIDENCE_FRAGMENTS ||
         match.evidence() == v1::EVIDENCE_ACCURATE_MASS;
}

std::vector<std::string> CellsOf(const v1::Compound& compound) {
  const v1::Match& match = compound.match();
  return {absl::StrCat(compound.id()),
          FormatFixed(compound.mz(), 5),
          FormatFixed(compound.rt_seconds(), 2),
          absl::StrCat(compound.height()),
          absl::StrCat(compound.area()),
          match.name(),
          match.formula(),
          match.inchikey(),
          FixedIf(compound.has_match(), match.score(), 4),
          compound.has_q_value() ? absl::StrCat(compound.q_value()) : "",
          match.adduct(),
          match.accession(),
          FixedIf(ComparesSpectra(match), match.matched_peaks(), 0),
          FixedIf(ComparesPrecursors(match), match.precursor_error_ppm(), 1),
          absl::StrCat(compound.charge()),
          PlainNameOf(compound.polarity()),
          absl::StrCat(compound.ms2().mz_size()),
          FixedIf(ComparesSpectra(match), match.similarity(), 4),
          FixedIf(match.has_isotope_score(), match.isotope_score(), 2),
          IsomersOf(compound),
          compound.annotation(),
          PlainNameOf(compound.no_spectrum()),
          absl::StrJoin(compound.targets(), " | "),
          PlainNameOf(match.evidence()),
          FixedIf(compound.has_component(), compound.component(), 0)};
}

std::vector<std::string> PeakCellsOf(const v1::Compound& compound) {
  return {FormatFixed(compound.quality(), 3),
          FormatFixed(compound.signal_to_noise(), 1),
          FormatFixed(compound.width_seconds(), 2)};
}

void WriteCandidateRows(const v1::Compound& compound, std::ostream& out) {
  int rank = 0;
  for (const v1::Match& match : compound.candidates()) {
    WriteRow(
        {absl::StrCat(compound.id()), absl::StrCat(++rank), match.name(),
         match.formula(), match.inchikey(), match.adduct(),
         FormatFixed(match.score(), 4),
         FixedIf(ComparesSpectra(match), match.similarity(), 4),
         FixedIf(ComparesSpectra(match), match.matched_peaks(), 0),
         FixedIf(ComparesPrecursors(match), match.precursor_error_ppm(), 1),
         FixedIf(match.has_isotope_score(), match.isotope_score(), 2),
         FixedIf(match.has_rt_error_seconds(), match.rt_error_seconds(), 1),
         match.ambiguous() ? "true" : "false", match.accession(),
         match.library()},
        '\t', out);
  }
}

void WriteIonRows(const v1::Compound& compound, std::ostream& out) {
  for (const v1::Ion& ion : compound.ions()) {
    WriteRow({absl::StrCat(compound.id()), FormatFixed(ion.mz(), 5),
              absl::StrCat(ion.height()), absl::StrCat(ion.charge()),
              absl::StrCat(ion.isotope()), ion.annotation()},
             '\t', out);
  }
}

void WriteProfileRows(const v1::Compound& compound, std::ostream& out) {
  const v1::ElutionProfile& profile = compound.profile();
  for (int i = 0; i < profile.seconds_size(); ++i) {
    out << absl::StrCat(compound.id(), "\t", FormatFixed(profile.seconds(i), 3),
                        "\t", profile.level(i) * compound.height(), "\n");
  }
}

}  // namespace

absl::Status AddCompoundExports(Workspace& workspace) {
  const auto add = [&](const char* name, absl::string_view columns,
                       const auto& write) {
    return workspace.AddExport(name, [&](std::ostream& out) {
      WriteRow(absl::StrSplit(columns, ' '), '\t', out);
      workspace.ForEachCompound(
          [&](const v1::Compound& compound) { write(compound, out); });
    });
  };
  const v1::Summary& summary = workspace.summary();
  std::string columns =
      "id mz rt_seconds height area name formula inchikey score q_value "
      "adduct accession matched_peaks precursor_error_ppm charge polarity "
      "fragments similarity isotope_score isomers annotation no_spectrum "
      "targets evidence component";
  if (summary.has_study()) absl::StrAppend(&columns, " ", kStudyColumns);
  // Last, so that no column of an earlier release moves.
  absl::StrAppend(&columns, " quality signal_to_noise width_seconds");
  UNMIX_RETURN_IF_ERROR(
      add("compounds.tsv", columns,
          [&](const v1::Compound& compound, std::ostream& out) {
            std::vector<std::string> cells = CellsOf(compound);
            if (summary.has_study())
              std::ranges::move(StudyCellsOf(compound, summary.study()),
                                std::back_inserter(cells));
            std::ranges::move(PeakCellsOf(compound), std::back_inserter(cells));
            WriteRow(cells, '\t', out);
          }));
  if (summary.has_study()) UNMIX_RETURN_IF_ERROR(AddStudyExports(workspace));

  UNMIX_RETURN_IF_ERROR(
      add("candidates.tsv",
          "id rank name formula inchikey adduct score similarity matched_peaks "
          "precursor_error_ppm isotope_score rt_error_seconds ambiguous "
          "accession library",
          WriteCandidateRows));
  UNMIX_RETURN_IF_ERROR(
      add("ions.tsv", "id mz height charge isotope annotation", WriteIonRows));
  UNMIX_RETURN_IF_ERROR(
      add("profiles.tsv", "id seconds intensity", WriteProfileRows));
  UNMIX_RETURN_IF_ERROR(AddSpectrumExports(workspace));
  return AddMztabExport(workspace);
}

}  // namespace unmix::server
