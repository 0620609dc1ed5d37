#include "core/io/runs/mzml_writer.h"

#include <string>

#include "absl/strings/escaping.h"
#include "absl/strings/str_format.h"

namespace unmix {
namespace {

constexpr char kHeader[] = R"(<?xml version="1.0" encoding="utf-8"?>
<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">
<cvList count="2">
<cv id="MS" fullName="Proteomics Standards Initiative Mass Spectrometry Ontology" URI="http://purl.obolibrary.org/obo/ms.obo"/>
<cv id="UO" fullName="Unit Ontology" URI="http://purl.obolibrary.org/obo/uo.obo"/>
</cvList>
<fileDescription><fileContent>
<cvParam cvRef="MS" accession="MS:1000579" name="MS1 spectrum"/>
<cvParam cvRef="MS" accession="MS:1000580" name="MSn spectrum"/>
</fileContent></fileDescription>
<softwareList count="1"><software id="unmix" version=")" UNMIX_VERSION R"(">
<cvParam cvRef="MS" accession="MS:1000799" name="custom unreleased software tool" value="Unmix"/>
</software></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="instrument">
<cvParam cvRef="MS" accession="MS:1000031" name="instrument model"/>
</instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="writing"><processingMethod order="0" softwareRef="unmix">
<cvParam cvRef="MS" accession="MS:1000544" name="Conversion to mzML"/>
</processingMethod></dataProcessing></dataProcessingList>
<run id="run" defaultInstrumentConfigurationRef="instrument">
)";

constexpr char kInMz[] =
    R"( unitCvRef="MS" unitAccession="MS:1000040" unitName="m/z")";
constexpr char kInSeconds[] =
    R"( unitCvRef="UO" unitAccession="UO:0000010" unitName="second")";
constexpr char kInVolts[] =
    R"( unitCvRef="UO" unitAccession="UO:0000218" unitName="volt")";
constexpr char kInCounts[] =
    R"( unitCvRef="MS" unitAccession="MS:1000131" unitName="number of detector counts")";

std::string CvParam(int accession, const char* name,
                    const std::string& more = "") {
  return absl::StrFormat(
      R"(<cvParam cvRef="MS" accession="MS:%d" name="%s"%s/>)", accession, name,
      more);
}

std::string ValueAttribute(double value, const char* unit = "") {
  return absl::StrFormat(R"( value="%.12g"%s)", value, unit);
}

template <typename Number>
void WriteArray(const Spectrum& peaks, double Peak::*field,
                const std::string& terms, std::ostream& out) {
  std::string bytes;
  for (const Peak& peak : peaks) {
    const auto number = static_cast<Number>(peak.*field);
    bytes.append(reinterpret_cast<const char*>(&number), sizeof(number));
  }
  const std::string text = absl::Base64Escape(bytes);
  out << "<binaryDataArray encodedLength=\"" << text.size() << "\">" << terms
      << CvParam(1000576, "no compression") << "<binary>" << text
      << "</binary></binaryDataArray>\n";
}

void WritePrecursor(const IsolationWindow& window, std::ostream& out) {
  const double offset = (window.high_mz - window.low_mz) / 2;
  out << "<precursorList count=\"1\"><precursor><isolationWindow>"
      << CvParam(1000827, "isolation window target m/z",
                 ValueAttribute(window.low_mz + offset, kInMz))
      << CvParam(1000828, "isolation window lower offset",
                 ValueAttribute(offset, kInMz))
      << CvParam(1000829, "isolation window upper offset",
                 ValueAttribute(offset, kInMz))
      << "</isolationWindow><activation>"
      << CvParam(1000133, "collision-induced dissociation")
      << "</activation></precursor></precursorList>\n";
}

void WriteScan(size_t index, const Scan& scan, std::ostream& out) {
  out << absl::StrFormat(
             "<spectrum index=\"%d\" id=\"scan=%d\" "
             "defaultArrayLength=\"%d\">\n",
             index, index + 1, scan.peaks.size())
      << CvParam(1000511, "ms level", ValueAttribute(scan.ms_level))
      << (scan.ms_level == 1 ? CvParam(1000579, "MS1 spectrum")
                             : CvParam(1000580, "MSn spectrum"))
      << (scan.profile ? CvParam(1000128, "profile spectrum")
                       : CvParam(1000127, "centroid spectrum"));
  if (scan.polarity == Polarity::kPositive)
    out << CvParam(1000130, "positive scan");
  if (scan.polarity == Polarity::kNegative)
    out << CvParam(1000129, "negative scan");
  if (scan.selected_ions) out << CvParam(1000582, "SIM spectrum");
  if (scan.compensation_volts)
    out << CvParam(1001581, "FAIMS compensation voltage",
                   ValueAttribute(*scan.compensation_volts, kInVolts));
  out << "\n<scanList count=\"1\">" << CvParam(1000795, "no combination")
      << "<scan>";
  if (scan.seconds)
    out << CvParam(1000016, "scan start time",
                   ValueAttribute(*scan.seconds, kInSeconds));
  if (scan.scan_range)
    out << "<scanWindowList count=\"1\"><scanWindow>"
        << CvParam(1000501, "scan window lower limit",
                   ValueAttribute(scan.scan_range->low_mz, kInMz))
        << CvParam(1000500, "scan window upper limit",
                   ValueAttribute(scan.scan_range->high_mz, kInMz))
        << "</scanWindow></scanWindowList>";
  out << "</scan></scanList>\n";
  if (scan.window) WritePrecursor(*scan.window, out);
  out << "<binaryDataArrayList count=\"2\">\n";
  WriteArray<double>(
      scan.peaks, &Peak::mz,
      CvParam(1000523, "64-bit float") + CvParam(1000514, "m/z array", kInMz),
      out);
  WriteArray<float>(scan.peaks, &Peak::intensity,
                    CvParam(1000521, "32-bit float") +
                        CvParam(1000515, "intensity array", kInCounts),
                    out);
  out << "</binaryDataArrayList></spectrum>\n";
}

}  // namespace

void WriteMzml(const std::vector<Scan>& scans, std::ostream& out) {
  out << kHeader << "<spectrumList count=\"" << scans.size()
      << "\" defaultDataProcessingRef=\"writing\">\n";
  for (size_t i = 0; i < scans.size(); ++i) WriteScan(i, scans[i], out);
  out << "</spectrumList></run></mzML>\n";
}

}  // namespace unmix
