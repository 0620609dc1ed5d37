#include "core/io/file_kind.h"

#include <algorithm>
#include <array>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/encoding.h"

namespace unmix {
namespace {

constexpr absl::string_view kConvertRun =
    "Convert it to mzML with ProteoWizard's msconvert.";
constexpr absl::string_view kUnpack = "Unpack it; only gzip is read as it is.";

// Either a readable format, or what the file seems to be and what to do.
struct Guess {
  absl::string_view description;
  std::optional<FileFormat> format = std::nullopt;
  absl::string_view remedy = "";
};

struct Signature {
  absl::string_view start;
  Guess guess;
};

constexpr Signature kSignatures[] = {
    {"CDF\x01", {"a netCDF run", FileFormat::kNetcdf}},
    {"CDF\x02", {"a netCDF run", FileFormat::kNetcdf}},
    {"PK\x03\x04",
     {"a workbook or a zip archive", FileFormat::kXlsx,
      "If it is an archive, unpack it."}},
    {"\x93NUMPY", {"a NumPy array", FileFormat::kNpy}},
    {"\x01\xA1", {"a Thermo raw file", std::nullopt, kConvertRun}},
    {"\xD0\xCF\x11\xE0",
     {"a SCIEX or Shimadzu raw file, or an old or encrypted Excel workbook",
      std::nullopt,
      "Convert a run to mzML with ProteoWizard's msconvert, and save a "
      "workbook as xlsx without a password."}},
    {"SQLite format 3",
     {"a database, such as Bruker's raw data or an mzVault library",
      std::nullopt,
      "Convert a run to mzML with ProteoWizard's msconvert, and export a "
      "library as MSP."}},
    {"\x89HDF",
     {"HDF5, such as mzMLb, mz5 or netCDF-4", std::nullopt,
      "Convert it to mzML with ProteoWizard's msconvert or, if it is netCDF, "
      "with nccopy -k classic."}},
    {"CDF\x05",
     {"netCDF with 64-bit data", std::nullopt,
      "Convert it with nccopy -k classic."}},
    {"BZh9", {"compressed with bzip2", std::nullopt, kUnpack}},
    {"\xFD"
     "7zXZ",
     {"compressed with xz", std::nullopt, kUnpack}},
    {"\x28\xB5\x2F\xFD", {"compressed with zstd", std::nullopt, kUnpack}},
    {"7z\xBC\xAF", {"a 7-Zip archive", std::nullopt, kUnpack}},
    {"\x1F\x8B", {"gzipped twice", std::nullopt, "Unpack it once."}},
    {"%PDF", {"a PDF document"}},
    {"##TITLE",
     {"JCAMP-DX", std::nullopt,
      "Export spectra as a table, or a library as MSP."}},
    {"version https://git-lfs",
     {"a Git LFS pointer", std::nullopt,
      "Fetch the file itself with git lfs pull."}}};

Guess GuessFromXml(absl::string_view text) {
  if (absl::StrContains(text, "<mzML") ||
      absl::StrContains(text, "<indexedmzML") ||
      absl::StrContains(text, ":mzML "))
    return {"an mzML run", FileFormat::kMzml};
  if (absl::StrContains(text, "<mzXML") || absl::StrContains(text, "<msRun"))
    return {"an mzXML run", FileFormat::kMzxml};
  if (absl::StrContains(text, "<mzData"))
    return {"an mzData run", std::nullopt,
            "Convert it to mzML with OpenMS's FileConverter."};
  return {"HTML, or XML of an unknown kind"};
}

// A table's title may begin with "Name:" too.
std::optional<Guess> GuessLibrary(absl::string_view text) {
  int fields = 0;
  int rows = 0;
  bool has_name = false;
  const std::string lower = absl::AsciiStrToLower(text);
  for (absl::string_view line :
       absl::StrSplit(lower, absl::ByAnyChar("\r\n"), absl::SkipWhitespace())) {
    line = Trim(line);
    if (line == "begin ions") return Guess{"an MGF library", FileFormat::kMgf};
    if (absl::StartsWith(line, "record_title:") ||
        absl::StartsWith(line, "ch$name:"))
      return Guess{"a MassBank record", FileFormat::kMassBank};
    const size_t colon = line.find(':');
    if (colon == absl::string_view::npos ||
        line.find_first_of(",;\t") < colon) {
      rows += static_cast<int>(line.find_first_of(",;\t") !=
                               absl::string_view::npos);
      continue;
    }
    const std::string key = NormalKey(line.substr(0, colon));
    if (key == "numpeaks") return Guess{"an MSP library", FileFormat::kMsp};
    has_name = has_name || key == "name";
    ++fields;
  }
  return has_name && fields > rows
             ? std::optional(Guess{"an MSP library", FileFormat::kMsp})
             : std::nullopt;
}

Guess GuessFromText(absl::string_view text) {
  text = Trim(absl::StripPrefix(text, "\uFEFF"));
  if (text.empty()) return {"empty"};
  if (absl::StrContains(text, '\0'))
    return {"binary data", std::nullopt,
            "If it is an instrument's raw file, convert it to mzML with "
            "ProteoWizard's msconvert."};
  if (text.front() == '<') {
    // A table's first name may be in angle brackets too.
    const Guess xml = GuessFromXml(text);
    if (xml.format || absl::StartsWith(text, "<?") ||
        absl::StartsWith(text, "<!") || absl::EndsWith(text, ">"))
      return xml;
  }
  if (text.front() == '{' || absl::StartsWith(text, "[{") ||
      absl::StartsWith(text, "[\n"))
    return {"JSON", std::nullopt,
            "Export a library as MSP or MGF, and a table as CSV."};
  if (const std::optional<Guess> library = GuessLibrary(text)) return *library;
  const absl::string_view last_word =
      text.substr(text.find_last_of(" \r\n") + 1);
  const bool has_columns =
      text.find_first_of(",;\t|") != absl::string_view::npos ||
      absl::StartsWithIgnoreCase(text, "sep=") ||
      (absl::StrContains(text, ' ') &&
       (ParseNumber(last_word) ||
        2 * std::ranges::count_if(text, absl::ascii_isdigit) >
            std::ssize(text)));
  return has_columns ? Guess{"a table", FileFormat::kCsv}
                     : Guess{"text without columns"};
}

absl::StatusOr<Guess> GuessFormat(const InputFile& file) {
  // Enough to get past a long header or first record.
  constexpr int kHeadBytes = 1 << 16;
  UNMIX_ASSIGN_OR_RETURN(ByteReader reader, ByteReader::Open(file));
  UNMIX_ASSIGN_OR_RETURN(std::string head, reader.Read(kHeadBytes));
  for (const auto& [start, guess] : kSignatures) {
    if (absl::StartsWith(head, start)) return guess;
  }
  if (const std::string encoding = WideEncodingOf(head); !encoding.empty())
    head = TakeAsUtf8(encoding, head);
  return GuessFromText(head);
}

}  // namespace

FileKind KindOf(FileFormat format) {
  return format < FileFormat::kMsp   ? FileKind::kRun
         : format < FileFormat::kCsv ? FileKind::kLibrary
                                     : FileKind::kTable;
}

absl::StatusOr<FileFormat> DetectFormat(const InputFile& file,
                                        std::optional<FileKind> expected) {
  constexpr std::array kWanted = {"a run (mzML, mzXML or netCDF)",
                                  "a library (MSP, MGF or MassBank)",
                                  "a table (CSV, xlsx or .npy)"};
  UNMIX_ASSIGN_OR_RETURN(const Guess guess, GuessFormat(file));
  if (guess.format &&
      expected.value_or(KindOf(*guess.format)) == KindOf(*guess.format))
    return *guess.format;
  return WrongFileKindError(
      absl::StrCat(file.name, ": the file is ", guess.description, ", but ",
                   expected ? kWanted[static_cast<size_t>(*expected)]
                            : "a run, a library or a table",
                   " is needed here. ",
                   guess.remedy.empty() ? "Check that the right file was given."
                                        : guess.remedy));
}

}  // namespace unmix
