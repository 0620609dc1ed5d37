#include "core/io/spectra/common_axis.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/limits.h"
#include "core/io/spectra/row_names.h"

namespace unmix {
namespace {

// Of a step. Points that are closer are one, as rounded names leave them.
constexpr double kSamePointShare = 0.01;
// Of a range or a step. Referencing alone moves an axis by less.
constexpr double kNotableShare = 0.01;
// Usual steps. A longer one is a region that was cut out, or lies between the
// peaks of a list.
constexpr double kGapSteps = 2.5;

struct AxisSpan {
  double low = 0;
  double high = 0;
  double least_step = 0;
  double usual_step = 0;
};

AxisSpan SpanOf(const std::vector<double>& axis) {
  std::vector<double> steps(axis.size() - 1);
  for (size_t i = 0; i < steps.size(); ++i)
    steps[i] = std::abs(axis[i + 1] - axis[i]);
  const auto middle = steps.begin() + (std::ssize(steps) - 1) / 2;
  std::ranges::nth_element(steps, middle);
  return {std::min(axis.front(), axis.back()),
          std::max(axis.front(), axis.back()), std::ranges::min(steps),
          *middle};
}

std::string RangeText(double low, double high) {
  return absl::StrCat(low, " to ", high);
}

absl::StatusOr<std::vector<std::string>> NamesOfPoints(
    const std::vector<double>& axis) {
  // Within these, a double holds the digits that tell the points apart.
  constexpr int kMaxDecimals = 15;
  constexpr double kMaxPoint = 1e15;
  // Beyond those of the step, so that a name is within 0.05% of a step.
  constexpr int kSpareDecimals = 3;
  const AxisSpan span = SpanOf(axis);
  const double decimals =
      std::ceil(-std::log10(span.least_step)) + kSpareDecimals;
  if (decimals > kMaxDecimals || std::max(-span.low, span.high) > kMaxPoint)
    return UnsuitableDataError(
        absl::StrCat("the axis from ", RangeText(span.low, span.high),
                     " is too fine or too large to name columns by. Export it "
                     "in another unit."));
  std::vector<std::string> names;
  names.reserve(axis.size());
  for (const double point : axis) {
    std::string name =
        FormatFixed(point, static_cast<int>(std::max(decimals, 1.0)));
    name.erase(name.find_last_not_of('0') + 1);
    if (name.back() == '.') name.pop_back();
    names.push_back(name == "-0" ? "0" : name);
  }
  return names;
}

// Appends the rows of `part` at the points of `axis`, which lie in its range.
// Returns whether any of them fell into a gap.
bool AppendInterpolated(const SpectraOnAxis& part, const AxisSpan& span,
                        const std::vector<double>& axis,
                        std::vector<double>& values) {
  const std::vector<double>& own = part.axis;
  const bool rises = own.front() < own.back();
  const size_t start = values.size();
  values.resize(start + part.names.size() * axis.size());
  bool bridges_gap = false;
  for (size_t j = 0; j < axis.size(); ++j) {
    const auto after = std::partition_point(
        own.begin() + 1, own.end() - 1,
        [&](double point) { return (point < axis[j]) == rises; });
    const size_t right = after - own.begin();
    const double step = own[right] - own[right - 1];
    const double share = (axis[j] - own[right - 1]) / step;
    const double same =
        kSamePointShare * std::min(1.0, span.usual_step / std::abs(step));
    const bool is_left = share <= same;
    const bool is_right = share >= 1 - same;
    bridges_gap = bridges_gap || (!is_left && !is_right &&
                                  std::abs(step) > kGapSteps * span.usual_step);
    for (size_t i = 0; i < part.names.size(); ++i) {
      const double a = part.values[i * own.size() + right - 1];
      const double b = part.values[i * own.size() + right];
      values[start + i * axis.size() + j] = is_left ? a
                                            : is_right
                                                ? b
                                                : (1 - share) * a + share * b;
    }
  }
  return bridges_gap;
}

}  // namespace

absl::StatusOr<Table> JoinOnCommonAxis(std::vector<SpectraOnAxis> parts,
                                       std::vector<std::string>& warnings) {
  std::vector<AxisSpan> spans;
  size_t finest = 0;
  size_t coarsest = 0;
  size_t starts_last = 0;
  size_t ends_first = 0;
  size_t rows = 0;
  double widest = 0;
  for (size_t i = 0; i < parts.size(); ++i) {
    const AxisSpan span = spans.emplace_back(SpanOf(parts[i].axis));
    // Among equals the first stays, whatever their rounding.
    if (span.usual_step < (1 - kNotableShare) * spans[finest].usual_step)
      finest = i;
    if (span.usual_step > spans[coarsest].usual_step) coarsest = i;
    if (span.low > spans[starts_last].low) starts_last = i;
    if (span.high < spans[ends_first].high) ends_first = i;
    widest = std::max(widest, span.high - span.low);
    rows += parts[i].names.size();
  }
  const auto name_of = [&](size_t i) { return Quoted(parts[i].names[0]); };
  const auto covers = [&](size_t i) {
    return absl::StrCat(name_of(i), " covers ",
                        RangeText(spans[i].low, spans[i].high));
  };
  const double low = spans[starts_last].low;
  const double high = spans[ends_first].high;
  const double step = spans[finest].usual_step;
  const std::string narrowest =
      starts_last == ends_first
          ? covers(starts_last)
          : absl::StrCat(covers(starts_last), ", and ", covers(ends_first));
  std::vector<double> axis = parts[finest].axis;
  std::erase_if(axis, [&](double point) {
    return point < low - kSamePointShare * step ||
           point > high + kSamePointShare * step;
  });
  if (axis.size() < 2)
    return UnsuitableDataError(
        absl::StrCat("the spectra share no range: ", narrowest,
                     ". Give only spectra of one kind and unit together."));
  if (std::cmp_greater(rows * axis.size(), kMaxMatrixCells))
    return UnsuitableDataError(
        absl::StrCat("the spectra make a table of over ", kMaxMatrixCells,
                     " cells. Give fewer, or export them with fewer points."));
  if (high - low < (1 - kNotableShare) * widest)
    warnings.push_back(
        absl::StrCat("only the range that all spectra share was kept, ",
                     RangeText(low, high), ": ", narrowest, "."));
  if (spans[coarsest].usual_step > (1 + kNotableShare) * step)
    warnings.push_back(absl::StrCat(
        "the spectra were interpolated to the step of ", name_of(finest), ", ",
        step, ". That of ", name_of(coarsest), " is ",
        spans[coarsest].usual_step,
        ", so its sharp peaks may differ in shape. Binning evens that out."));

  Table table;
  UNMIX_ASSIGN_OR_RETURN(table.column_names, NamesOfPoints(axis));
  table.values.reserve(rows * axis.size());
  std::vector<std::string> with_gaps;
  for (size_t i = 0; i < parts.size(); ++i) {
    const SpectraOnAxis part = std::move(parts[i]);
    if (AppendInterpolated(part, spans[i], axis, table.values))
      with_gaps.push_back(Quoted(part.names[0]));
    table.row_names.insert(table.row_names.end(), part.names.begin(),
                           part.names.end());
  }
  if (!with_gaps.empty())
    warnings.push_back(
        absl::StrCat("values were interpolated across gaps in the axis of ",
                     ShortList(with_gaps),
                     ", where nothing was measured. If the columns are peaks "
                     "or features, join the tables yourself."));
  MakeRowNamesUnique(table.row_names);
  return table;
}

}  // namespace unmix
