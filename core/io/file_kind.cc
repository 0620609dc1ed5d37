#include "core/io/file_kind.h"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/encoding.h"
#include "core/io/zip_archive.h"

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

// The names of its arrays are mostly near the start. The reader has the last
// word.
Guess GuessFromHdf5(absl::string_view head) {
  if (absl::StrContains(head, "mzML_spectrumIndex") ||
      absl::StrContains(head, "spectrum_MS_1000514") ||
      absl::StrContains(head, "SpectrumMetaData"))
    return {"mzMLb or mz5, in HDF5", std::nullopt, kConvertRun};
  return {"HDF5, such as a netCDF-4 run", FileFormat::kNetcdf4};
}

// What is not known is left to the reader of workbooks to refuse.
Guess GuessFromZip(const InputFile& file, absl::string_view head) {
  constexpr Guess kWorkbook = {"a workbook or a zip archive", FileFormat::kXlsx,
                               "If it is an archive, unpack it."};
  constexpr Guess kBruker = {"an archive of Bruker NMR data",
                             FileFormat::kBrukerZip};
  // Where the name of the first member is.
  constexpr size_t kNameOffset = 30;
  // An archive without a spectrum among so many files is not one of spectra.
  constexpr size_t kMaxOpenedFiles = 1000;
  if (absl::StartsWith(absl::ClippedSubstr(head, kNameOffset),
                       "[Content_Types].xml"))
    return kWorkbook;
  const absl::StatusOr<ZipArchive> archive = ZipArchive::Open(file);
  if (!archive.ok() || archive->Has("xl/workbook.xml")) return kWorkbook;
  const std::vector<ZipMember> members = archive->Files();
  const auto has = [&](absl::string_view name) {
    return std::ranges::count(members, name, &ZipMember::file_name) > 0;
  };
  if (has("1r")) return kBruker;
  for (size_t i = 0; i < std::min(members.size(), kMaxOpenedFiles); ++i) {
    if (IsJcampData(
            archive->ReadStart(members[i], kJcampHeadBytes).value_or("")))
      return {"an archive of JCAMP-DX spectra", FileFormat::kJcampZip};
  }
  return has("acqus") || has("procs") ? kBruker : kWorkbook;
}

// Two numbers without a comma between them, as a line of MSP's peaks begins.
bool BeginsWithPeak(absl::string_view line) {
  const std::vector<absl::string_view> words =
      absl::StrSplit(line.substr(0, line.find_first_of(";)\"")),
                     absl::ByAnyChar(" \t("), absl::SkipEmpty());
  return words.size() == 2 && ParseNumber(words[0]) && ParseNumber(words[1]);
}

// A table's title may begin with "Name:" too. Above two columns of numbers,
// only what is `expected` tells it from MSP without "Num Peaks".
std::optional<Guess> GuessLibrary(absl::string_view text,
                                  std::optional<FileKind> expected) {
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
    if (has_name && rows == 0 && expected != FileKind::kTable &&
        BeginsWithPeak(line))
      return Guess{"an MSP library", FileFormat::kMsp};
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
  return has_name && (fields > rows || expected == FileKind::kLibrary)
             ? std::optional(Guess{"an MSP library", FileFormat::kMsp})
             : std::nullopt;
}

Guess GuessFromText(absl::string_view text, std::optional<FileKind> expected) {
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
  if (const std::optional<Guess> library = GuessLibrary(text, expected))
    return *library;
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

absl::StatusOr<Guess> GuessFormat(const InputFile& file,
                                  std::optional<FileKind> expected) {
  // Enough to get past a long header or first record.
  constexpr int kHeadBytes = 1 << 16;
  UNMIX_ASSIGN_OR_RETURN(ByteReader reader, ByteReader::Open(file));
  UNMIX_ASSIGN_OR_RETURN(std::string head, reader.Read(kHeadBytes));
  if (absl::StartsWith(head, "PK\x03\x04")) return GuessFromZip(file, head);
  if (absl::StartsWith(head, "\x89HDF")) return GuessFromHdf5(head);
  if (IsJcampData(head))
    return Guess{"JCAMP-DX", FileFormat::kJcamp,
                 "Its spectra are read as a table. Export a library as MSP."};
  if (absl::StartsWith(head, "##TITLE="))
    return Guess{"a list of Bruker's parameters", std::nullopt,
                 "Zip the folder of the whole experiment."};
  for (const auto& [start, guess] : kSignatures) {
    if (absl::StartsWith(head, start)) return guess;
  }
  if (const std::string encoding = WideEncodingOf(head); !encoding.empty())
    head = TakeAsUtf8(encoding, head);
  return GuessFromText(head, expected);
}

}  // namespace

bool IsJcampData(absl::string_view head) {
  std::string text(head.substr(0, kJcampHeadBytes));
  if (const std::string wide = WideEncodingOf(text); !wide.empty())
    text = TakeAsUtf8(wide, text);
  for (absl::string_view line :
       absl::StrSplit(absl::StripPrefix(text, "\uFEFF"),
                      absl::ByAnyChar("\r\n"), absl::SkipWhitespace())) {
    line = Trim(line);
    if (absl::StartsWith(line, "$$")) continue;
    if (!absl::StartsWith(line, "##") || !absl::StrContains(line, '='))
      return false;
    const std::string key = NormalKey(line.substr(0, line.find('=')));
    if (key == "jcampdx") continue;
    const std::string whole = NormalKey(line);
    return key == "title" && !whole.starts_with("titleparameterfile") &&
           !whole.starts_with("titleaudittrail");
  }
  return false;
}

FileKind KindOf(FileFormat format) {
  switch (format) {
    case FileFormat::kMzml:
    case FileFormat::kMzxml:
    case FileFormat::kNetcdf:
    case FileFormat::kNetcdf4:
      return FileKind::kRun;
    case FileFormat::kMsp:
    case FileFormat::kMgf:
    case FileFormat::kMassBank:
      return FileKind::kLibrary;
    case FileFormat::kCsv:
    case FileFormat::kXlsx:
    case FileFormat::kNpy:
    case FileFormat::kJcamp:
    case FileFormat::kJcampZip:
    case FileFormat::kBrukerZip:
      break;
  }
  return FileKind::kTable;
}

absl::StatusOr<FileFormat> DetectFormat(const InputFile& file,
                                        std::optional<FileKind> expected) {
  constexpr std::array kWanted = {"a run (mzML, mzXML or netCDF)",
                                  "a library (MSP, MGF or MassBank)",
                                  "a table (CSV, xlsx, .npy or NMR spectra)"};
  UNMIX_ASSIGN_OR_RETURN(const Guess guess, GuessFormat(file, expected));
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
