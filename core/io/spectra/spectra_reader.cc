#include "core/io/spectra/spectra_reader.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/encoding.h"
#include "core/io/limits.h"
#include "core/io/spectra/bruker_reader.h"
#include "core/io/spectra/jcamp_reader.h"
#include "core/io/spectra/jcamp_records.h"
#include "core/io/spectra/row_names.h"
#include "core/io/zip_archive.h"

namespace unmix {
namespace {

absl::Status AddJcampFile(std::string text, const std::string& path,
                          absl::string_view place, const Context& context,
                          SpectrumSet& spectra) {
  if (const std::string wide = WideEncodingOf(text); !wide.empty())
    text = TakeAsUtf8(wide, text);
  const absl::Status status =
      ReadJcamp(text, WithoutExtension(path), context, spectra);
  return status.ok() || absl::IsCancelled(status) ? status
                                                  : AtPlace(place, status);
}

absl::Status AddJcampMembers(const ZipArchive& archive, absl::string_view name,
                             Context& context, SpectrumSet& spectra) {
  const std::vector<ZipMember> members = archive.Files();
  double done = 0;
  for (const ZipMember& member : members) {
    UNMIX_RETURN_IF_ERROR(context.Report(
        {"reading a table", done++ / static_cast<double>(members.size())}));
    UNMIX_ASSIGN_OR_RETURN(const std::string head,
                           archive.ReadStart(member, kJcampHeadBytes));
    if (!IsJcampData(head)) {
      spectra.LeaveOut("Only JCAMP-DX files are read from this archive",
                       member.path);
      continue;
    }
    const std::string place = absl::StrCat(name, ", ", Quoted(member.path));
    if (member.bytes > kMaxZippedJcampBytes)
      return UnsuitableDataError(absl::StrCat(place, ": it holds over ",
                                              kMaxZippedJcampBytes >> 20,
                                              " MiB. Give it by itself."));
    UNMIX_ASSIGN_OR_RETURN(std::string text,
                           archive.ReadStart(member, kMaxZippedJcampBytes));
    UNMIX_RETURN_IF_ERROR(
        AddJcampFile(std::move(text), member.path, place, context, spectra));
  }
  return absl::OkStatus();
}

// Adds what the start of a file declares, of which the whole is `scale` times.
void CountDeclared(absl::string_view head, double scale, SpectraSize& size) {
  JcampScanner scanner(head);
  double blocks = 0;
  double points = 0;
  for (bool is_counted = false; const auto record = scanner.Next();) {
    if (record->label == "title") is_counted = false;
    if (record->label != "npoints" && record->label != "vardim") continue;
    absl::string_view value = record->value;
    const absl::string_view line = TakeJcampLine(value);
    points = std::max(points,
                      ParseNumber(line.substr(0, line.find(','))).value_or(0));
    if (!std::exchange(is_counted, true)) ++blocks;
  }
  size.spectra += blocks > 1 ? blocks * scale : 1;
  size.points = std::max(size.points, points);
}

SpectraSize EstimateArchive(const ZipArchive& archive, FileFormat format) {
  // Files, spread over the archive. Those of a study are alike.
  constexpr size_t kSampledFiles = 16;
  // Beyond the parameters that precede a table, and into a second block.
  constexpr size_t kSampledBytes = 1 << 20;
  const std::vector<ZipMember> members = archive.Files();
  SpectraSize size;
  if (format == FileFormat::kBrukerZip) {
    for (const ZipMember& member : members) {
      if (member.file_name() != "1r") continue;
      ++size.spectra;
      size.points = std::max(
          size.points, static_cast<double>(member.bytes) / sizeof(int32_t));
    }
    return size;
  }
  const size_t sampled = std::min(kSampledFiles, members.size());
  for (size_t i = 0; i < sampled; ++i) {
    const ZipMember& member = members[i * members.size() / sampled];
    const std::string head =
        archive.ReadStart(member, kSampledBytes).value_or("");
    CountDeclared(
        head, std::max(1.0, static_cast<double>(member.bytes) / kSampledBytes),
        size);
  }
  if (sampled > 0)
    size.spectra *=
        static_cast<double>(members.size()) / static_cast<double>(sampled);
  return size;
}

}  // namespace

bool HoldsSpectra(FileFormat format) {
  return format == FileFormat::kJcamp || format == FileFormat::kJcampZip ||
         format == FileFormat::kBrukerZip;
}

absl::StatusOr<Table> ReadSpectra(const InputFile& file, FileFormat format,
                                  Context& context,
                                  std::vector<std::string>& warnings) {
  SpectrumSet spectra;
  if (format == FileFormat::kJcamp) {
    UNMIX_RETURN_IF_ERROR(context.Report({"reading a table", 0}));
    UNMIX_ASSIGN_OR_RETURN(std::string text, ReadWholeFile(file));
    UNMIX_RETURN_IF_ERROR(
        AddJcampFile(std::move(text), file.name, file.name, context, spectra));
  } else {
    UNMIX_ASSIGN_OR_RETURN(const ZipArchive archive, ZipArchive::Open(file));
    UNMIX_RETURN_IF_ERROR(
        (format == FileFormat::kBrukerZip ? ReadBruker : AddJcampMembers)(
            archive, file.name, context, spectra));
  }
  std::vector<std::string> own;
  absl::StatusOr<Table> table = spectra.Finish(own);
  if (!table.ok()) return AtPlace(file.name, table.status());
  for (const std::string& warning : own)
    warnings.push_back(absl::StrCat(file.name, ": ", warning));
  return table;
}

SpectraSize EstimateSpectra(const InputFile& file, FileFormat format,
                            absl::string_view head, double scale) {
  SpectraSize size;
  if (format == FileFormat::kJcamp) {
    CountDeclared(head, scale, size);
  } else if (const auto archive = ZipArchive::Open(file); archive.ok()) {
    size = EstimateArchive(*archive, format);
  }
  // The readers stop there.
  size.points = std::min<double>(size.points, kMaxCellsPerRow);
  size.spectra =
      std::min(size.spectra, kMaxMatrixCells / std::max(size.points, 1.0));
  return size;
}

}  // namespace unmix
