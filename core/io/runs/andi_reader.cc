// ANDI-MS, as GC-MS instruments export it: the points of all scans in two long
// netCDF arrays, with an index into them.

#include "core/io/runs/andi_reader.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/limits.h"
#include "core/io/runs/netcdf_file.h"
#include "core/io/runs/scan_sink.h"

namespace unmix {
namespace {

// All that is read, since only these are taken out of a netCDF-4 file.
constexpr const char* kAndiVariables[] = {
    "scan_index",  "point_count",      "scan_acquisition_time",
    "mass_values", "intensity_values", "ordinate_values"};
constexpr const char* kAndiAttributes[] = {"test_ionization_polarity",
                                           "test_ionization_mode",
                                           "experiment_type",
                                           "units",
                                           "scale_factor",
                                           "add_offset",
                                           "_FillValue",
                                           "_Unsigned"};

// What holds for all scans of the file.
Scan CommonHeaderOf(const NetcdfFile& file) {
  const auto says = [&](const char* attribute, absl::string_view start) {
    return absl::StartsWith(NormalKey(file.TextAttribute("", attribute)),
                            start);
  };
  Scan scan;
  scan.polarity = says("test_ionization_polarity", "pos") ? Polarity::kPositive
                  : says("test_ionization_polarity", "neg")
                      ? Polarity::kNegative
                      : Polarity::kUnknown;
  scan.profile = says("experiment_type", "continuum");
  scan.electron_impact = says("test_ionization_mode", "electronimpact");
  return scan;
}

// Where each scan begins, if the file has only their counts. The scans then
// follow each other, and a wrong count would shift all later ones.
absl::StatusOr<std::vector<double>> FirstsFromCounts(const NetcdfFile& file,
                                                     size_t scans) {
  UNMIX_ASSIGN_OR_RETURN(std::vector<double> firsts,
                         file.Read("point_count", 0, scans));
  double total = 0;
  for (size_t i = 0; i < scans; ++i) {
    const double count = std::exchange(firsts[i], total);
    if (count < 0 || count != std::floor(count))
      return BadRunError(absl::StrCat("the file has no scan_index, and scan ",
                                      i + 1, " has no point_count"));
    total += count;
  }
  const size_t points = file.LengthOf("mass_values").value_or(0);
  if (total != static_cast<double>(points))
    return BadRunError(absl::StrCat(
        "the file has no scan_index, and its point_count adds up to ",
        FormatPlain(total), " of its ", points, " points"));
  return firsts;
}

absl::Status ReadAndiScans(const NetcdfFile& file, bool is_hdf5,
                           Context& context, ScanSink& sink) {
  const bool has_index = file.LengthOf("scan_index").has_value();
  const std::optional<size_t> scans =
      file.LengthOf(has_index ? "scan_index" : "point_count");
  if (!scans) {
    // That is the chromatographic format of the same family.
    if (!file.LengthOf("ordinate_values"))
      return WrongFileKindError(
          is_hdf5 ? "the file is HDF5, but not ANDI-MS: it has neither "
                    "scan_index nor point_count. If it is mzMLb or mz5, "
                    "convert it to mzML with ProteoWizard's msconvert."
                  : "the file is netCDF, but not ANDI-MS: it has neither "
                    "scan_index nor point_count. Export the run as ANDI (AIA) "
                    "or mzML.");
    ++sink.chromatograms;
    return absl::OkStatus();
  }
  UNMIX_ASSIGN_OR_RETURN(const std::vector<double> firsts,
                         has_index ? file.Read("scan_index", 0, *scans)
                                   : FirstsFromCounts(file, *scans));
  UNMIX_ASSIGN_OR_RETURN(const std::vector<double> times,
                         file.Read("scan_acquisition_time", 0, *scans));
  const std::string unit =
      NormalKey(file.TextAttribute("scan_acquisition_time", "units"));
  const double unit_seconds = unit == "ms" || unit.starts_with("milli") ? 1e-3
                              : unit.starts_with("min")                 ? 60
                                                                        : 1;
  const auto points =
      static_cast<double>(file.LengthOf("mass_values").value_or(0));
  const Scan common = CommonHeaderOf(file);
  // Writers may leave the counts out, unwritten or negative.
  const std::vector<double> counts =
      file.Read("point_count", 0, *scans)
          .value_or(std::vector<double>(*scans, -1));
  // An empty scan may have any index. The rest follow each other.
  std::vector<double> sizes(*scans);
  double next = points;
  for (size_t i = *scans; i-- > 0;) {
    if (firsts[i] < 0 || counts[i] == 0) continue;
    sizes[i] = std::exchange(next, firsts[i]) - firsts[i];
    if (counts[i] > 0) sizes[i] = std::min(sizes[i], counts[i]);
  }
  for (size_t i = 0; i < *scans; ++i) {
    UNMIX_RETURN_IF_ERROR(
        context.Report({"reading the run",
                        static_cast<double>(i) / static_cast<double>(*scans)}));
    const double count = sizes[i];
    if (count < 0 || count > kMaxPeaksPerScan ||
        (count > 0 && firsts[i] + count > points))
      return BadRunError(absl::StrCat(
          "scan ", i + 1, " lies outside the file's points, or has over ",
          kMaxPeaksPerScan));
    const auto first = static_cast<size_t>(count > 0 ? firsts[i] : 0);
    UNMIX_ASSIGN_OR_RETURN(
        const std::vector<double> mz,
        file.Read("mass_values", first, static_cast<size_t>(count)));
    UNMIX_ASSIGN_OR_RETURN(const std::vector<double> intensity,
                           file.Read("intensity_values", first, mz.size()));
    Scan scan = common;
    if (times[i] != kAndiNotGiven) scan.seconds = times[i] * unit_seconds;
    for (size_t j = 0; j < mz.size(); ++j)
      scan.peaks.push_back({mz[j], intensity[j]});
    // Instruments that scan downwards store them so.
    if (!mz.empty() && mz.front() > mz.back()) std::ranges::reverse(scan.peaks);
    sink.Add(std::move(scan));
  }
  return absl::OkStatus();
}

absl::StatusOr<NetcdfFile> OpenNetcdf4(std::string bytes,
                                       const Context& context) {
  UNMIX_ASSIGN_OR_RETURN(
      Hdf5Arrays read,
      ReadHdf5Arrays(std::move(bytes), {kAndiVariables, kAndiAttributes},
                     context));
  return NetcdfFile(std::move(read));
}

}  // namespace

absl::Status ReadAndi(const InputFile& file, Context& context, ScanSink& sink) {
  UNMIX_ASSIGN_OR_RETURN(std::string bytes, ReadWholeFile(file));
  const bool is_hdf5 = !bytes.starts_with("CDF");
  const auto opened = is_hdf5 ? OpenNetcdf4(std::move(bytes), context)
                              : NetcdfFile::Open(std::move(bytes));
  const absl::Status status =
      opened.ok() ? ReadAndiScans(*opened, is_hdf5, context, sink)
                  : opened.status();
  return status.ok() ? status : AtPlace(file.name, status);
}

absl::StatusOr<Netcdf4Size> MeasureNetcdf4(const InputFile& file) {
  UNMIX_ASSIGN_OR_RETURN(std::string bytes, ReadWholeFile(file));
  UNMIX_ASSIGN_OR_RETURN(
      const Hdf5Arrays read,
      ReadHdf5Arrays(std::move(bytes),
                     {kAndiVariables, {}, /*with_values=*/false}, Context()));
  Netcdf4Size size;
  for (const Hdf5Arrays::Array& array : read.arrays) {
    const auto length = static_cast<double>(array.length);
    size.array_bytes += length * static_cast<double>(array.type.bytes);
    if (array.dataset == "mass_values") size.points = length;
    if (array.dataset == "scan_acquisition_time") size.scans = length;
  }
  return size;
}

}  // namespace unmix
