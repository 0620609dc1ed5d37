#include "server/analyses/spectrum_exports.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/io/libraries/mgf_writer.h"
#include "core/io/libraries/msp_writer.h"
#include "server/analyses/enums.h"

namespace unmix::server {
namespace {

// With the peaks of `spectrum`.
LibraryRecord RecordOf(const v1::Compound& compound,
                       const v1::Spectrum& spectrum) {
  const v1::Match& match = compound.match();
  LibraryRecord record;
  record.name = compound.has_match() ? match.name()
                                     : absl::StrCat("Unknown ", compound.id());
  record.formula = match.formula();
  record.inchikey = match.inchikey();
  record.adduct = compound.has_match() ? match.adduct() : compound.annotation();
  record.comment = absl::StrCat("id=", compound.id());
  if (compound.has_match())
    absl::StrAppendFormat(&record.comment, " score=%.4f", match.score());
  if (compound.no_spectrum() != v1::NO_SPECTRUM_UNSPECIFIED)
    absl::StrAppend(&record.comment,
                    " no_spectrum=", PlainNameOf(compound.no_spectrum()));
  if (compound.polarity() == v1::POSITIVE)
    record.polarity = Polarity::kPositive;
  if (compound.polarity() == v1::NEGATIVE)
    record.polarity = Polarity::kNegative;
  record.precursor_mz = compound.mz();
  record.rt_seconds = compound.rt_seconds();
  for (int i = 0; i < spectrum.mz_size(); ++i)
    record.peaks.push_back({spectrum.mz(i), spectrum.intensity(i)});
  return record;
}

// The precursor's isotope pattern, and then its fragments.
void WriteForSirius(const v1::Compound& compound, std::ostream& out) {
  if (compound.ms2().mz().empty()) return;
  LibraryRecord isotopes = RecordOf(compound, {});
  for (const v1::Ion& ion : compound.ions()) {
    if (ion.mz() == compound.mz() ||
        (ion.isotope() > 0 &&
         std::abs(ion.charge() * (ion.mz() - compound.mz()) - ion.isotope()) <
             0.1))
      isotopes.peaks.push_back({ion.mz(), ion.height()});
  }
  WriteMgfBlock(isotopes, {compound.id(), 1, compound.charge()}, out);
  WriteMgfBlock(RecordOf(compound, compound.ms2()),
                {compound.id(), 2, compound.charge()}, out);
}

}  // namespace

absl::Status AddSpectrumExports(Workspace& workspace) {
  const bool is_full_scan = workspace.summary().has_resolve();
  const bool is_electron_impact =
      workspace.summary().resolve().options().ionization() ==
      v1::IONIZATION_ELECTRON_IMPACT;
  const auto add = [&](const char* name, const auto& write) {
    return workspace.AddExport(name, [&](std::ostream& out) {
      workspace.ForEachCompound(
          [&](const v1::Compound& compound) { write(compound, out); });
    });
  };
  const auto record_of = [&](const v1::Compound& compound) {
    return RecordOf(compound, is_full_scan ? compound.ms1() : compound.ms2());
  };
  UNMIX_RETURN_IF_ERROR(
      add("spectra.msp", [&](const v1::Compound& compound, std::ostream& out) {
        LibraryRecord record = record_of(compound);
        if (is_electron_impact) record.precursor_mz.reset();
        WriteMspRecord(record, out);
      }));
  UNMIX_RETURN_IF_ERROR(add("spectra.mgf", [&](const v1::Compound& compound,
                                               std::ostream& out) {
    // Electron-impact spectra are of fragments, and are exchanged as level 2.
    if (const LibraryRecord record = record_of(compound); !record.peaks.empty())
      WriteMgfBlock(record,
                    {compound.id(), is_full_scan && !is_electron_impact ? 1 : 2,
                     compound.charge()},
                    out);
  }));
  return is_full_scan ? absl::OkStatus() : add("sirius.mgf", WriteForSirius);
}

}  // namespace unmix::server
