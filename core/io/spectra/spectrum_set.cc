#include "core/io/spectra/spectrum_set.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/text.h"
#include "core/io/limits.h"
#include "core/io/spectra/common_axis.h"
#include "core/io/spectra/row_names.h"

namespace unmix {
namespace {

// Names the first two spectra that state `fact` and differ in it.
std::optional<std::string> DisagreementOn(
    std::string ReadSpectrum::*fact, const std::vector<ReadSpectrum>& spectra,
    const std::vector<std::string>& names) {
  std::optional<size_t> first;
  for (size_t i = 0; i < spectra.size(); ++i) {
    if ((spectra[i].*fact).empty()) continue;
    if (!first) first = i;
    if (spectra[i].*fact != spectra[*first].*fact)
      return absl::StrCat(Quoted(names[*first]), " has ",
                          Quoted(spectra[*first].*fact), " and ",
                          Quoted(names[i]), " has ", Quoted(spectra[i].*fact));
  }
  return std::nullopt;
}

std::vector<std::string> NamesOfSpectra(
    const std::vector<ReadSpectrum>& spectra) {
  std::vector<std::string> paths;
  std::map<std::string, size_t> in_path;
  for (const ReadSpectrum& spectrum : spectra) {
    paths.push_back(spectrum.path);
    ++in_path[spectrum.path];
  }
  std::vector<std::string> names = DistinctivePartsOf(paths);
  for (size_t i = 0; i < names.size(); ++i) {
    if (in_path[paths[i]] == 1 || spectra[i].title.empty()) continue;
    names[i] = in_path.size() == 1
                   ? spectra[i].title
                   : absl::StrCat(names[i], "/", spectra[i].title);
  }
  return names;
}

void NotePlace(absl::string_view place, std::vector<std::string>& places) {
  std::string quoted = Quoted(place);
  if (places.empty() || places.back() != quoted)
    places.push_back(std::move(quoted));
}

}  // namespace

absl::Status SpectrumSet::Add(ReadSpectrum spectrum) {
  const std::vector<double>& axis = spectrum.axis;
  if (!std::ranges::all_of(axis, [](double x) { return std::isfinite(x); }) ||
      (std::ranges::adjacent_find(axis, std::less_equal<>()) != axis.end() &&
       std::ranges::adjacent_find(axis, std::greater_equal<>()) != axis.end()))
    return MalformedFileError(
        "the axis neither rises nor falls throughout. Export the spectrum "
        "again.");
  if (std::ranges::any_of(spectrum.values,
                          [](double y) { return std::isinf(y); }))
    return MalformedFileError(
        "a value is not finite. Export the spectrum again.");
  most_points_ = std::max(most_points_, axis.size());
  if (spectra_.size() == kMaxSpectra ||
      std::cmp_greater((spectra_.size() + 1) * most_points_, kMaxMatrixCells))
    return UnsuitableDataError(absl::StrCat(
        "there are over ", kMaxSpectra, " spectra or ", kMaxMatrixCells,
        " points. Give fewer spectra, or export them with fewer points."));
  spectra_.push_back(std::move(spectrum));
  return absl::OkStatus();
}

void SpectrumSet::Warn(const std::string& what, absl::string_view place) {
  NotePlace(place, warned_[what]);
}

void SpectrumSet::LeaveOut(const std::string& why, absl::string_view place) {
  NotePlace(place, left_out_[why]);
}

absl::StatusOr<Table> SpectrumSet::Finish(std::vector<std::string>& warnings) {
  if (spectra_.empty()) {
    std::string message = "it holds no 1D spectrum.";
    for (const auto& [why, places] : left_out_)
      absl::StrAppend(&message, " ", why, ".");
    if (left_out_.empty())
      message += " Export one as JCAMP-DX with XYDATA, or as a table.";
    return UnsuitableDataError(message);
  }
  for (const auto& [why, places] : left_out_) {
    if (!places.empty())
      warnings.push_back(
          absl::StrCat("left out ", ShortList(places), ". ", why, "."));
  }
  for (const auto& [what, places] : warned_)
    warnings.push_back(absl::StrCat("in ", ShortList(places), ", ", what, "."));
  std::ranges::stable_sort(spectra_, IsNaturallyBefore, &ReadSpectrum::path);
  const std::vector<std::string> names = NamesOfSpectra(spectra_);
  for (const auto& [fact, what] :
       {std::pair(&ReadSpectrum::x_unit, "the unit of their axis"),
        {&ReadSpectrum::nucleus, "their nucleus"}}) {
    if (const auto found = DisagreementOn(fact, spectra_, names))
      return UnsuitableDataError(
          absl::StrCat("the spectra differ in ", what, ": ", *found,
                       ". Give only spectra of one kind together."));
  }
  for (const auto& [fact, what] :
       {std::pair(&ReadSpectrum::y_unit, "the unit of their values"),
        {&ReadSpectrum::pulse_program, "their pulse program"}}) {
    if (const auto found = DisagreementOn(fact, spectra_, names))
      warnings.push_back(absl::StrCat("the spectra differ in ", what, ": ",
                                      *found,
                                      ". Check that they can be compared."));
  }
  std::vector<SpectraOnAxis> parts;
  for (size_t i = 0; i < names.size(); ++i)
    parts.push_back({{names[i]},
                     std::move(spectra_[i].axis),
                     std::move(spectra_[i].values)});
  return JoinOnCommonAxis(std::move(parts), warnings);
}

std::vector<double> EvenAxis(double first, double last, size_t count) {
  std::vector<double> axis(count);
  for (size_t i = 0; i < count; ++i)
    axis[i] = std::lerp(
        first, last, static_cast<double>(i) / static_cast<double>(count - 1));
  return axis;
}

}  // namespace unmix
