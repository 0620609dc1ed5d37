#include "core/io/libraries/msp_writer.h"

#include "absl/strings/str_cat.h"
#include "core/base/text.h"

namespace unmix {

void MspWriter::Write(const LibraryRecord& record, std::ostream& out) {
  const auto write = [&](const char* key, absl::string_view value) {
    if (value.empty() && !open_keys_.contains(key)) return;
    out << key << ": " << OnOneLine(value) << '\n';
    if (record.peaks.empty()) open_keys_.insert(key);
  };
  write("Name", record.name);
  write("DB#", record.accession);
  write("PrecursorMZ",
        record.precursor_mz ? FormatFixed(*record.precursor_mz, 5) : "");
  // In this order, since MS-DIAL also takes an ion mode from the first.
  write("PrecursorType", record.adduct);
  write("IonMode", record.polarity == Polarity::kUnknown    ? ""
                   : record.polarity == Polarity::kPositive ? "Positive"
                                                            : "Negative");
  write("RetentionTime",
        record.rt_seconds ? FormatFixed(*record.rt_seconds / 60, 4) : "");
  write("RetentionIndex", record.retention_indices.any > 0
                              ? FormatFixed(record.retention_indices.any, 1)
                              : "");
  write("Formula", record.formula);
  write("InChIKey", record.inchikey);
  write("SMILES", record.smiles);
  write("InChI", record.inchi);
  write("Ontology", record.compound_class);
  write("Comment", record.comment);
  if (!record.peaks.empty()) open_keys_.clear();
  // The count comes last: MS-DIAL takes the lines after it for peaks.
  out << "Num Peaks: " << record.peaks.size() << '\n';
  for (const Peak& peak : record.peaks)
    out << absl::StrCat(FormatFixed(peak.mz, 5), "\t",
                        FormatPlain(peak.intensity), "\n");
  out << '\n';
}

}  // namespace unmix
