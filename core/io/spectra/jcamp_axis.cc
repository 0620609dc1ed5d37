#include "core/io/spectra/jcamp_axis.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/errors.h"
#include "core/base/text.h"

namespace unmix {
namespace {

// The shift that "(INTERNAL, CDCl3, POINT, PPM)" adds to an axis in ppm.
std::optional<double> ShiftByReference(const std::string& reference,
                                       const std::vector<double>& axis,
                                       bool ends_at_zero) {
  const std::vector<absl::string_view> items =
      absl::StrSplit(reference, absl::ByAnyChar(",()"), absl::SkipWhitespace());
  if (items.size() < 2) return std::nullopt;
  // From the end, since the compound's name may hold commas.
  const std::optional<double> point = ParseNumber(items[items.size() - 2]);
  const std::optional<double> ppm = ParseNumber(items.back());
  if (!point || !ppm) return std::nullopt;
  // Points count from 1. Older Bruker exports call the first 0, and other
  // writers mean by 0 that they name none.
  if (*point == 0 && ends_at_zero && *ppm != 0) return *ppm - axis[0];
  if (*point < 1 || *point > static_cast<double>(axis.size()))
    return std::nullopt;
  return *ppm - axis.front() -
         (*point - 1) * (axis.back() - axis.front()) /
             static_cast<double>(axis.size() - 1);
}

}  // namespace

absl::StatusOr<std::string> ConvertHertzToPpm(const JcampFields& fields,
                                              std::vector<double>& axis) {
  // In ppm: more than the rounding of a header, and less than a usual bin.
  constexpr double kSameShiftPpm = 0.005;
  // Relative. The carrier lies within 1,000 ppm of the reference.
  constexpr double kSameNucleus = 1e-3;
  // Bruker's SF is that of 0 ppm, while the observe frequency is the carrier's.
  const double observed = fields.Number("observefrequency").value_or(0);
  const double own = fields.Number("$sf").value_or(0);
  const double megahertz =
      observed <= 0 || std::abs(own / observed - 1) < kSameNucleus ? own
                                                                   : observed;
  if (megahertz <= 0)
    return UnsuitableDataError(
        "the axis is in Hz, but there is no .OBSERVE FREQUENCY to make ppm of "
        "it. Export the spectrum with its parameters, or in ppm.");
  for (double& point : axis) point /= megahertz;
  // Bruker counts Hz from the right edge, and not from the reference.
  const bool ends_at_zero = std::abs(axis.back()) < kSameShiftPpm;
  const std::optional<double> by_reference =
      ShiftByReference(fields.Text("shiftreference"), axis, ends_at_zero);
  std::optional<double> by_offset = fields.Number("$offset");
  if (by_offset) *by_offset -= std::max(axis.front(), axis.back());
  // Programs that re-export a spectrum may leave either stale, so the style of
  // the axis decides.
  const bool uses_offset = by_offset && (ends_at_zero || !by_reference);
  const double shift = uses_offset ? *by_offset : by_reference.value_or(0);
  for (double& point : axis) point += shift;
  if (!by_reference && !by_offset)
    return "there is no shift reference, so 0 Hz was taken for 0 ppm. Check "
           "the shift of a known peak";
  if (by_offset && by_reference &&
      std::abs(*by_offset - *by_reference) > kSameShiftPpm)
    return absl::StrCat(
        "Bruker's OFFSET differs from the .SHIFT REFERENCE, and the ",
        uses_offset ? "former" : "latter",
        " was used. Check the shift of a known peak");
  if (!by_reference && !ends_at_zero && std::abs(shift) > kSameShiftPpm)
    return "Bruker's OFFSET was used, but the axis in Hz differs from it. "
           "Check the shift of a known peak";
  return "";
}

}  // namespace unmix
