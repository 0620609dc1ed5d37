#include "core/io/spectra/bruker_reader.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/binary_numbers.h"
#include "core/io/limits.h"
#include "core/io/spectra/jcamp_records.h"
#include "core/io/spectra/row_names.h"

namespace unmix {
namespace {

// A hundred times a usual file of parameters.
constexpr size_t kMaxParameterBytes = 1 << 20;

absl::Status BadBrukerError(absl::string_view problem) {
  return MalformedFileError(absl::StrCat(
      problem, ". Process the spectrum again, and zip its whole folder."));
}

JcampFields ParametersIn(absl::string_view text) {
  JcampFields fields;
  JcampScanner scanner(text);
  while (const std::optional<JcampRecord> record = scanner.Next())
    fields.Set(*record);
  return fields;
}

// "a/10" for the folder "a/10/pdata/1/". Any other folder is its own.
std::string ExperimentOf(absl::string_view folder) {
  absl::ConsumeSuffix(&folder, "/");
  const absl::string_view parent = folder.substr(0, folder.rfind('/'));
  if (parent == "pdata") return "";
  return std::string(absl::EndsWith(parent, "/pdata")
                         ? absl::StripSuffix(parent, "/pdata")
                         : folder);
}

absl::StatusOr<ReadSpectrum> DecodeProcessed(const JcampFields& procs,
                                             absl::string_view bytes) {
  // Binary digits. More would overflow a double.
  constexpr int kMaxExponent = 900;
  const bool is_double = procs.Number("$dtypp") == 2;
  for (const char* name :
       {"SI", "OFFSET", "SW_p", "SF", "BYTORDP", "NC_proc"}) {
    if (!procs.Number("$" + NormalKey(name)))
      return BadBrukerError(absl::StrCat("procs has no ", name));
  }
  const double count = *procs.Number("$si");
  const double order = *procs.Number("$bytordp");
  const double exponent = *procs.Number("$ncproc");
  const double hertz = *procs.Number("$swp");
  const double megahertz = *procs.Number("$sf");
  for (const auto& [name, is_sound] :
       {std::pair("SI", count >= 2 && count <= kMaxCellsPerRow &&
                            count == std::floor(count)),
        {"SW_p", hertz > 0},
        {"SF", megahertz > 0},
        {"NC_proc", std::abs(exponent) <= kMaxExponent},
        {"BYTORDP", order == 0 || order == 1},
        {"DTYPP", is_double || procs.Number("$dtypp").value_or(0) == 0}}) {
    if (!is_sound)
      return BadBrukerError(
          absl::StrCat("procs has the impossible ", name, " ",
                       Quoted(procs.Text("$" + NormalKey(name)))));
  }
  const NumberType type = {is_double ? 'f' : 'i',
                           is_double ? sizeof(double) : sizeof(int32_t),
                           order == 1};
  const auto points = static_cast<size_t>(count);
  if (bytes.size() != points * type.bytes)
    return BadBrukerError(absl::StrCat("1r does not hold the ", points,
                                       " points of ", type.bytes,
                                       " bytes that procs declares"));
  ReadSpectrum spectrum;
  AppendNumbers(bytes, type, spectrum.values);
  for (double& value : spectrum.values) {
    if (std::isnan(value))
      return BadBrukerError("1r holds a value that is no number");
    value = std::ldexp(value, static_cast<int>(exponent));
  }
  // The width includes the step after the last point.
  const double first = *procs.Number("$offset");
  spectrum.axis =
      EvenAxis(first, first - hertz / megahertz * (count - 1) / count, points);
  spectrum.x_unit = "ppm";
  return spectrum;
}

class BrukerArchive {
 public:
  BrukerArchive(const ZipArchive& archive, absl::string_view name,
                Context& context, SpectrumSet& spectra)
      : archive_(archive), name_(name), context_(context), spectra_(spectra) {
    for (const ZipMember& member : archive.Files())
      members_[member.path] = member;
  }

  absl::Status Read() {
    std::map<std::string, std::vector<std::string>> processed;
    std::map<std::string, const char*> others;
    for (const auto& [path, member] : members_) {
      const std::string file(member.file_name());
      const std::string folder = path.substr(0, path.size() - file.size());
      if (file == "1r") {
        processed[ExperimentOf(folder)].push_back(folder);
      } else if (file == "ser" || file == "2rr" || file == "3rrr") {
        others[ExperimentOf(folder)] = kOnlyOneDimension;
      } else if (file == "fid" || file == "acqus" || file == "procs") {
        others.emplace(ExperimentOf(folder), kFidIsNoSpectrum);
      } else if (absl::EndsWithIgnoreCase(file, ".jdx") ||
                 absl::EndsWithIgnoreCase(file, ".dx")) {
        spectra_.LeaveOut(
            "Beside Bruker's spectra, JCAMP-DX files are not read. Zip them by "
            "themselves",
            path);
      }
    }
    for (const auto& [experiment, why] : others) {
      if (!processed.contains(experiment))
        spectra_.LeaveOut(why, PathOf(experiment));
    }
    double done = 0;
    for (auto& [experiment, folders] : processed) {
      UNMIX_RETURN_IF_ERROR(context_.Report(
          {"reading a table", done++ / static_cast<double>(processed.size())}));
      if (folders.size() > 1)
        spectra_.Warn(
            "there are several processed spectra, and each has a row. Remove "
            "the folders in pdata that you do not want",
            PathOf(experiment));
      std::ranges::sort(folders, IsNaturallyBefore);
      for (const std::string& folder : folders)
        UNMIX_RETURN_IF_ERROR(Add(experiment, folder));
    }
    return absl::OkStatus();
  }

 private:
  // The archive may be made of the contents of one experiment.
  std::string PathOf(const std::string& experiment) const {
    return experiment.empty() ? WithoutExtension(name_) : experiment;
  }

  // Empty if there is none.
  absl::StatusOr<std::string> BytesOf(const std::string& path,
                                      size_t most) const {
    const auto found = members_.find(path);
    if (found == members_.end()) return std::string();
    return archive_.ReadStart(found->second, most);
  }

  absl::Status Add(const std::string& experiment, const std::string& folder) {
    const auto in_folder = [&](const absl::Status& status) {
      return AtPlace(absl::StrCat(name_, ", ", Quoted(folder + "1r")), status);
    };
    UNMIX_ASSIGN_OR_RETURN(const std::string procs,
                           BytesOf(folder + "procs", kMaxParameterBytes));
    UNMIX_ASSIGN_OR_RETURN(
        const std::string acqus,
        BytesOf(experiment.empty() ? "acqus" : experiment + "/acqus",
                kMaxParameterBytes));
    UNMIX_ASSIGN_OR_RETURN(
        const std::string bytes,
        BytesOf(folder + "1r", kMaxCellsPerRow * sizeof(double) + 1));
    if (procs.empty())
      return in_folder(BadBrukerError("there is no procs beside it"));
    const JcampFields processing = ParametersIn(procs);
    absl::StatusOr<ReadSpectrum> spectrum = DecodeProcessed(processing, bytes);
    if (!spectrum.ok()) return in_folder(spectrum.status());
    if (processing.Number("$dtypp") == 2 && processing.Number("$ncproc") != 0)
      spectra_.Warn(
          "the values are floats and were scaled by NC_proc too. Check a "
          "peak's height in TopSpin",
          PathOf(experiment));
    const JcampFields acquisition = ParametersIn(acqus);
    spectrum->path = PathOf(experiment);
    spectrum->title = std::string(absl::StripSuffix(
        absl::StripPrefix(folder.substr(experiment.size()), "/"), "/"));
    spectrum->nucleus = NormalKey(processing.Text("$axnuc"));
    if (spectrum->nucleus.empty() || spectrum->nucleus == "off")
      spectrum->nucleus = NormalKey(acquisition.Text("$nuc1"));
    spectrum->pulse_program = NormalKey(acquisition.Text("$pulprog"));
    const absl::Status added = spectra_.Add(*std::move(spectrum));
    return added.ok() ? added : in_folder(added);
  }

  const ZipArchive& archive_;
  absl::string_view name_;
  Context& context_;
  SpectrumSet& spectra_;
  std::map<std::string, ZipMember> members_;
};

}  // namespace

absl::Status ReadBruker(const ZipArchive& archive, absl::string_view name,
                        Context& context, SpectrumSet& spectra) {
  return BrukerArchive(archive, name, context, spectra).Read();
}

}  // namespace unmix
