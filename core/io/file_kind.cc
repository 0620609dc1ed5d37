#include "core/io/file_kind.h"

#include <array>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/text.h"

namespace unmix {
namespace {

constexpr absl::string_view kConvertRun =
    "Convert it to mzML with ProteoWizard's msconvert.";
constexpr absl::string_view kConvertLibrary = "Export the library as MSP.";
constexpr absl::string_view kGiveKnownKind =
    "Give an mzML run, an MSP library or a CSV table.";

// Either a readable kind, or what the file seems to be and how to convert it.
struct Guess {
  absl::string_view description;
  std::optional<FileKind> kind = std::nullopt;
  absl::string_view remedy = "";
};

constexpr Guess kRun = {"an mzML run", FileKind::kRun};
constexpr Guess kLibrary = {"an MSP library", FileKind::kLibrary};
constexpr Guess kTable = {"a CSV table", FileKind::kTable};

Guess GuessFromText(absl::string_view text) {
  text = Trim(absl::StripPrefix(text, "\uFEFF"));
  if (text.empty()) return {"empty"};
  if (absl::StrContains(text, '\0')) {
    return {"binary data", std::nullopt,
            "If it is an instrument's raw file, convert it to mzML with "
            "ProteoWizard's msconvert."};
  }
  if (text.front() == '<') {
    if (absl::StrContains(text, "<mzML") ||
        absl::StrContains(text, "<indexedmzML") ||
        absl::StrContains(text, ":mzML ")) {
      return kRun;
    }
    if (absl::StrContains(text, "<mzXML"))
      return {"an mzXML run", std::nullopt, kConvertRun};
    return {"XML other than mzML"};
  }
  const std::string lower = absl::AsciiStrToLower(text);
  for (absl::string_view line :
       absl::StrSplit(lower, absl::ByAnyChar("\r\n"))) {
    line = Trim(line);
    if (line == "begin ions")
      return {"an MGF file", std::nullopt, kConvertLibrary};
    if (absl::StartsWith(line, "accession:")) {
      return {"a MassBank record", std::nullopt, kConvertLibrary};
    }
    const size_t colon = line.find(':');
    if (colon == absl::string_view::npos) continue;
    const absl::string_view key = Trim(line.substr(0, colon));
    if (key == "name" || key == "num peaks") return kLibrary;
  }
  if (text.find_first_of(",;\t") != absl::string_view::npos ||
      absl::StartsWith(lower, "sep="))
    return kTable;
  return {"text without columns"};
}

absl::StatusOr<Guess> GuessKind(const InputFile& file) {
  UNMIX_ASSIGN_OR_RETURN(ByteReader reader, ByteReader::Open(file));
  UNMIX_ASSIGN_OR_RETURN(std::string head, reader.Read(1 << 16));
  if (absl::StartsWith(head, "\x01\xA1"))
    return Guess{"a Thermo raw file", std::nullopt, kConvertRun};
  if (absl::StartsWith(head, "CDF\x01") || absl::StartsWith(head, "CDF\x02")) {
    return Guess{"a netCDF file", std::nullopt,
                 "Convert it to mzML, for example with mzmine."};
  }
  if (absl::StartsWith(head, "PK\x03\x04")) {
    return Guess{"a workbook or a zip archive", std::nullopt,
                 "Save the sheet as CSV, or unpack the archive."};
  }
  if (const char* encoding = Utf16EncodingOf(head))
    head = TakeAsUtf8(encoding, head);
  return GuessFromText(head);
}

}  // namespace

absl::StatusOr<FileKind> DetectFileKind(const InputFile& file) {
  UNMIX_ASSIGN_OR_RETURN(const Guess guess, GuessKind(file));
  if (guess.kind) return *guess.kind;
  return WrongFileKindError(
      absl::StrCat(file.name, ": the file is ", guess.description, ". ",
                   guess.remedy.empty() ? kGiveKnownKind : guess.remedy));
}

absl::Status CheckFileKind(const InputFile& file, FileKind expected) {
  UNMIX_ASSIGN_OR_RETURN(const Guess guess, GuessKind(file));
  if (guess.kind == expected) return absl::OkStatus();
  const Guess& wanted = expected == FileKind::kRun       ? kRun
                        : expected == FileKind::kLibrary ? kLibrary
                                                         : kTable;
  return WrongFileKindError(
      absl::StrCat(file.name, ": the file is ", guess.description, ", but ",
                   wanted.description, " is needed here. ",
                   guess.remedy.empty() ? "Check that the right file was given."
                                        : guess.remedy));
}

}  // namespace unmix
