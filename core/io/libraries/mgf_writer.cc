#include "core/io/libraries/mgf_writer.h"

#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "core/chem/adducts.h"

namespace unmix {

void WriteMgfBlock(const LibraryRecord& record, const MgfFeature& feature,
                   std::ostream& out) {
  const bool is_negative = record.polarity == Polarity::kNegative;
  out << absl::StrCat("BEGIN IONS\nFEATURE_ID=", feature.id,
                      "\nPEPMASS=", FormatFixed(*record.precursor_mz, 5),
                      "\nSCANS=", feature.id, "\nCHARGE=", feature.charge,
                      is_negative ? "-" : "+", "\nMSLEVEL=", feature.ms_level,
                      "\nIONMODE=", is_negative ? "Negative" : "Positive",
                      "\nTITLE=", OnOneLine(record.name), "\n");
  if (record.rt_seconds)
    out << "RTINSECONDS=" << FormatFixed(*record.rt_seconds, 2) << '\n';
  // SIRIUS drops a feature whose adduct it cannot parse.
  if (const auto adduct = Adduct::Parse(record.adduct, record.polarity);
      adduct && adduct->frequency > 0 && adduct->molecules == 1 &&
      feature.charge == 1)
    out << "ADDUCT=" << adduct->name << '\n';
  for (const Peak& peak : record.peaks)
    out << absl::StrCat(FormatFixed(peak.mz, 5), " ",
                        FormatPlain(peak.intensity), "\n");
  out << "END IONS\n\n";
}

}  // namespace unmix
