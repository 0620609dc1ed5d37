#include "server/analyses/compound_exports.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/io/csv_writer.h"
#include "core/io/msp_writer.h"
#include "proto/json.h"

namespace unmix::server {
namespace {

std::vector<std::string> RowOf(const v1::Compound& compound) {
  const v1::Match& match = compound.match();
  const auto if_named = [&](const std::string& cell) {
    return compound.has_match() ? cell : "";
  };
  return {absl::StrCat(compound.id()),
          absl::StrFormat("%.5f", compound.mz()),
          absl::StrFormat("%.2f", compound.rt_seconds()),
          absl::StrCat(compound.height()),
          absl::StrCat(compound.area()),
          match.name(),
          match.formula(),
          match.inchikey(),
          if_named(absl::StrFormat("%.4f", match.score())),
          /*q_value=*/"",
          match.adduct(),
          match.accession(),
          if_named(absl::StrCat(match.matched_peaks())),
          if_named(absl::StrFormat("%.1f", match.precursor_error_ppm())),
          absl::StrCat(compound.charge()),
          compound.polarity() == v1::POLARITY_UNSPECIFIED
              ? ""
              : wire::PlainName(*v1::Polarity_descriptor()->FindValueByNumber(
                    compound.polarity())),
          absl::StrCat(compound.ms2().mz_size())};
}

LibraryRecord RecordOf(const v1::Compound& compound) {
  const v1::Match& match = compound.match();
  LibraryRecord record;
  record.name = compound.has_match() ? match.name()
                                     : absl::StrCat("Unknown ", compound.id());
  record.formula = match.formula();
  record.inchikey = match.inchikey();
  record.adduct = match.adduct();
  record.comment = absl::StrCat("id=", compound.id());
  if (compound.has_match())
    absl::StrAppendFormat(&record.comment, " score=%.4f", match.score());
  if (compound.polarity() == v1::POSITIVE)
    record.polarity = Polarity::kPositive;
  if (compound.polarity() == v1::NEGATIVE)
    record.polarity = Polarity::kNegative;
  record.precursor_mz = compound.mz();
  record.rt_seconds = compound.rt_seconds();
  for (int i = 0; i < compound.ms2().mz_size(); ++i) {
    record.peaks.push_back({compound.ms2().mz(i), compound.ms2().intensity(i)});
  }
  return record;
}

}  // namespace

void WriteCompoundsTsv(const std::vector<v1::JobEvent>& events,
                       std::ostream& out) {
  WriteRow(
      {"id", "mz", "rt_seconds", "height", "area", "name", "formula",
       "inchikey", "score", "q_value", "adduct", "accession", "matched_peaks",
       "precursor_error_ppm", "charge", "polarity", "fragments"},
      '\t', out);
  for (const v1::JobEvent& event : events) {
    for (const v1::Compound& compound : event.compounds().compounds())
      WriteRow(RowOf(compound), '\t', out);
  }
}

void WriteSpectraMsp(const std::vector<v1::JobEvent>& events,
                     std::ostream& out) {
  for (const v1::JobEvent& event : events) {
    for (const v1::Compound& compound : event.compounds().compounds())
      WriteMspRecord(RecordOf(compound), out);
  }
}

}  // namespace unmix::server
