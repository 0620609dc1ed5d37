#include "core/io/libraries/msp_writer.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/text.h"

namespace unmix {
namespace {

void WriteField(const char* key, absl::string_view value, std::ostream& out) {
  if (!value.empty()) out << key << ": " << OnOneLine(value) << '\n';
}

}  // namespace

void WriteMspRecord(const LibraryRecord& record, std::ostream& out) {
  WriteField("Name", record.name, out);
  WriteField("DB#", record.accession, out);
  if (record.precursor_mz)
    out << absl::StrFormat("PrecursorMZ: %.5f\n", *record.precursor_mz);
  WriteField("PrecursorType", record.adduct, out);
  if (record.polarity != Polarity::kUnknown) {
    WriteField("IonMode",
               record.polarity == Polarity::kPositive ? "Positive" : "Negative",
               out);
  }
  if (record.rt_seconds)
    out << absl::StrFormat("RetentionTime: %.4f\n", *record.rt_seconds / 60);
  if (record.retention_indices.any > 0)
    WriteField("RetentionIndex", FormatFixed(record.retention_indices.any, 1),
               out);
  WriteField("Formula", record.formula, out);
  WriteField("InChIKey", record.inchikey, out);
  WriteField("SMILES", record.smiles, out);
  WriteField("InChI", record.inchi, out);
  WriteField("Ontology", record.compound_class, out);
  WriteField("Comment", record.comment, out);
  // The count comes last: MS-DIAL takes the lines after it for peaks.
  out << "Num Peaks: " << record.peaks.size() << '\n';
  for (const Peak& peak : record.peaks)
    out << absl::StrCat(FormatFixed(peak.mz, 5), "\t",
                        FormatPlain(peak.intensity), "\n");
  out << '\n';
}

}  // namespace unmix
