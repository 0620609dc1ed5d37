#include "core/analysis/inspect/extent.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/io/limits.h"
#include "core/io/runs/andi_reader.h"
#include "core/io/spectra/spectra_reader.h"
#include "core/io/tables/npy_reader.h"

namespace unmix {
namespace {

// The start of a file, inflated.
struct FileHead {
  std::string bytes;
  // How many times as long the whole is.
  double scale = 1;
};

FileHead HeadOf(const InputFile& file) {
  // Enough for several scans beyond an mzML header, and read in a moment.
  constexpr size_t kHeadBytes = 2 << 20;
  absl::StatusOr<ByteReader> reader = ByteReader::Open(file);
  if (!reader.ok()) return {};
  FileHead head = {reader->Read(kHeadBytes).value_or("")};
  if (head.bytes.size() == kHeadBytes && reader->fraction() > 0)
    head.scale = 1 / reader->fraction();
  return head;
}

// `attribute` gives the number of points in a scan.
void CountScans(const FileHead& head, absl::string_view attribute,
                Extent& extent) {
  // Centroiding leaves one in this many samples of a profile, or fewer.
  constexpr double kSamplesPerCentroid = 6;
  // Room for any count, and for its closing quote.
  constexpr int kMaxCountBytes = 12;
  const absl::string_view text = head.bytes;
  for (size_t at = 0;
       (at = text.find(attribute, at)) != absl::string_view::npos;) {
    at += attribute.size();
    const absl::string_view rest =
        text.substr(std::min(at + 1, text.size()), kMaxCountBytes);
    double points = 0;
    if (absl::SimpleAtod(rest.substr(0, rest.find_first_of("\"'")), &points) &&
        points > 0)
      extent.peaks += points;
    ++extent.spectra;
  }
  // A count that the bytes cannot hold is damage, or belongs to what follows.
  extent.peaks =
      std::min(extent.peaks, static_cast<double>(text.size())) * head.scale;
  extent.spectra *= head.scale;
  // Profile scans, in mzML and in mzXML.
  if (absl::StrContains(text, "MS:1000128") ||
      absl::StrContains(text, "centroided=\"0\""))
    extent.peaks /= kSamplesPerCentroid;
}

void CountRecords(const FileHead& head, Extent& extent) {
  bool in_peaks = false;
  for (absl::string_view line : absl::StrSplit(
           head.bytes, absl::ByAnyChar("\r\n"), absl::SkipWhitespace())) {
    line = absl::StripAsciiWhitespace(line);
    const bool of_peaks = absl::ascii_isdigit(line[0]) || line[0] == '(';
    if (of_peaks && !in_peaks) extent.spectra += head.scale;
    // Several pairs can share a line.
    if (of_peaks)
      extent.peaks +=
          head.scale * std::max<double>(1, std::ranges::count(line, ';') +
                                               std::ranges::count(line, '('));
    in_peaks = of_peaks;
  }
}

void CountCells(const FileHead& head, Extent& extent) {
  const auto count = [&](char c) {
    return static_cast<double>(std::ranges::count(head.bytes, c));
  };
  const double lines = std::max({count('\n'), count('\r'), 1.0});
  // Beside tabs or semicolons, commas may be decimal marks.
  double separators = std::max(count('\t'), count(';'));
  if (separators < lines) separators = count(',');
  if (separators < lines) separators = count(' ');
  extent.columns = separators / lines + 1;
  extent.rows = lines * head.scale;
}

// An m/z and an intensity of 32 bits each.
constexpr int kNetcdfBytesPerPeak = 8;

// Its arrays may be compressed, and are held beside the file.
void CountNetcdf4(const InputFile& file, double bytes, Extent& extent) {
  // Up to this it is opened, which takes a tenth of a second.
  constexpr double kMaxMeasuredBytes = 64 << 20;
  // About what deflate makes of a GC-MS run.
  constexpr double kUsualRatio = 4;
  const double guessed =
      std::min<double>(kUsualRatio * bytes, kMaxHeldFileBytes);
  Netcdf4Size size = {0, guessed / kNetcdfBytesPerPeak, guessed};
  if (bytes <= kMaxMeasuredBytes) size = MeasureNetcdf4(file).value_or(size);
  extent.held_bytes =
      std::min<double>(bytes, kMaxHeldFileBytes) + size.array_bytes;
  extent.spectra = size.scans;
  extent.peaks = size.points;
}

}  // namespace

Extent EstimateExtent(const InputFile& file) {
  // About the least that a cell takes once it is zipped.
  constexpr int kXlsxBytesPerCell = 3;
  const absl::StatusOr<FileFormat> format = DetectFormat(file);
  if (!format.ok()) return {};
  const FileHead head = HeadOf(file);
  const double bytes = head.scale * static_cast<double>(head.bytes.size());
  Extent extent = {KindOf(*format)};
  switch (*format) {
    case FileFormat::kMzml:
      CountScans(head, "defaultArrayLength=", extent);
      break;
    case FileFormat::kMzxml:
      CountScans(head, "peaksCount=", extent);
      break;
    case FileFormat::kNetcdf:
      extent.held_bytes = std::min<double>(bytes, kMaxHeldFileBytes);
      extent.peaks = extent.held_bytes / kNetcdfBytesPerPeak;
      break;
    case FileFormat::kNetcdf4:
      CountNetcdf4(file, bytes, extent);
      break;
    case FileFormat::kJcamp:
    case FileFormat::kJcampZip:
    case FileFormat::kBrukerZip: {
      const SpectraSize size =
          EstimateSpectra(file, *format, head.bytes, head.scale);
      extent.rows = size.spectra;
      extent.columns = size.points;
      // Until they are joined, each spectrum has an axis of its own. Half of
      // that is counted, since held bytes count twice.
      extent.held_bytes = size.spectra * size.points * sizeof(double) / 2;
      if (*format == FileFormat::kJcamp)
        extent.held_bytes += std::min<double>(bytes, kMaxHeldFileBytes);
      break;
    }
    case FileFormat::kMsp:
    case FileFormat::kMgf:
    case FileFormat::kMassBank:
      CountRecords(head, extent);
      break;
    case FileFormat::kCsv:
      CountCells(head, extent);
      break;
    case FileFormat::kXlsx:
      extent.held_bytes = std::min<double>(bytes, kMaxHeldFileBytes);
      extent.rows = extent.columns =
          std::sqrt(extent.held_bytes / kXlsxBytesPerCell);
      break;
    case FileFormat::kNpy: {
      const auto [rows, columns] =
          ReadNpyShape(file).value_or(std::pair<int64_t, int64_t>());
      extent.columns = std::min(static_cast<double>(columns), bytes);
      extent.rows = std::min(static_cast<double>(rows),
                             bytes / std::max(extent.columns, 1.0));
    }
  }
  return extent;
}

Extent ExtentOf(const Table& table) {
  return {FileKind::kTable, static_cast<double>(table.rows()),
          static_cast<double>(table.columns()),
          std::ranges::any_of(table.values,
                              [](double value) { return std::isnan(value); })};
}

Extent ExtentOf(const Run& run) {
  Extent extent = {FileKind::kRun};
  extent.spectra = static_cast<double>(run.scans().size());
  for (const StoredScan& scan : run.scans())
    extent.peaks += static_cast<double>(scan.centroids.size());
  return extent;
}

}  // namespace unmix
