#include "core/stats/preprocessing.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/stats/axis.h"
#include "core/stats/baseline.h"
#include "core/stats/nmr_alignment.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

absl::Status CheckCells(const Table& table, bool (*is_bad)(double),
                        absl::string_view remedy) {
  const auto bad = std::ranges::find_if(table.values, is_bad);
  if (bad == table.values.end()) return absl::OkStatus();
  const size_t cell = bad - table.values.begin();
  return UnsuitableDataError(absl::StrCat(
      "row ", Quoted(table.row_names[cell / table.columns()]), ", column ",
      Quoted(table.column_names[cell % table.columns()]), ": the cell is ",
      *bad, ". ", remedy));
}

absl::Status SelectAndAlign(const Preprocessing& options, Table& table,
                            std::vector<std::string>& warnings,
                            Context& context) {
  UNMIX_ASSIGN_OR_RETURN(std::vector<double> axis, AxisOf(table));
  for (const AxisRange& range : options.exclude) {
    if (std::ranges::none_of(axis, [&](double at) {
          return at >= range.low && at <= range.high;
        }))
      warnings.push_back(
          absl::StrCat("No column lies in the excluded region from ", range.low,
                       " to ", range.high, "."));
  }
  UNMIX_RETURN_IF_ERROR(KeepColumns(
      [&](double at) {
        return at >= options.axis_min.value_or(at) &&
               at <= options.axis_max.value_or(at);
      },
      axis, table));
  if (options.baseline_width)
    UNMIX_RETURN_IF_ERROR(
        RemoveBaselines(axis, *options.baseline_width, table, context));
  if (options.align_max_shift)
    UNMIX_RETURN_IF_ERROR(
        AlignPeaks(axis, *options.align_max_shift, table, context));
  return KeepColumns(
      [&](double at) {
        return std::ranges::none_of(
            options.exclude, [&](const AxisRange& range) {
              return at >= range.low && at <= range.high;
            });
      },
      axis, table);
}

// A row without signal gets 0.
double DilutionOf(std::span<const double> row,
                  const std::vector<double>& reference, double least_reference,
                  Normalization method) {
  double sum = 0;
  double known_reference = 0;
  double whole_reference = 0;
  std::vector<double> quotients;
  for (size_t j = 0; j < row.size(); ++j) {
    whole_reference += reference[j];
    if (std::isnan(row[j])) continue;
    sum += row[j];
    known_reference += reference[j];
    if (method == Normalization::kPqn && row[j] > 0 &&
        reference[j] >= least_reference)
      quotients.push_back(row[j] / reference[j]);
  }
  if (method == Normalization::kPqn) return Median(std::move(quotients));
  // Missing cells are taken to hold their usual share.
  return known_reference > 0 ? sum * whole_reference / known_reference : sum;
}

// A factor cannot be negative, so rises and falls get a column each.
void TakeLogFoldChanges(Table& table) {
  std::vector<double> positive = table.values;
  std::erase_if(positive, [](double value) { return !(value > 0); });
  const double least = positive.empty() ? 1 : std::ranges::min(positive);
  const std::vector<double> medians = MedianRow(table);
  // A zero means under what can be seen, which differs from column to column.
  // It counts as half the least value of the table, but as a fall from its
  // column's median by this factor at most, or zeros would outweigh all
  // measured changes.
  constexpr int kMaxFoldOfZero = 16;
  const auto log_of = [&](double value, size_t j) {
    return std::log2(
        value == 0 ? std::max(least / 2, medians[j] / kMaxFoldOfZero) : value);
  };
  Table changes = {std::move(table.row_names), {}, {}};
  for (const std::string& name : table.column_names)
    changes.column_names.insert(changes.column_names.end(),
                                {name + " up", name + " down"});
  for (size_t i = 0; i < table.values.size(); ++i) {
    const size_t j = i % table.columns();
    const double change =
        std::isnan(table.values[i])
            ? table.values[i]
            : log_of(table.values[i], j) - log_of(medians[j], j);
    changes.values.insert(changes.values.end(), {change <= 0 ? 0 : change,
                                                 change >= 0 ? 0 : -change});
  }
  table = std::move(changes);
}

void ScaleColumns(Scaling method, Table& table,
                  std::vector<std::string>& warnings) {
  // A column that varies by less, as a share of its maximum, does so by
  // rounding.
  constexpr double kMinSdShare = 1e-12;
  int64_t constant = 0;
  for (size_t j = 0; j < table.columns(); ++j) {
    const std::vector<double> known = KnownCells(table, j);
    const double sd = MeanAndSdOf(known).sd;
    const bool varies =
        !known.empty() && sd > kMinSdShare * std::ranges::max(known);
    constant += static_cast<int64_t>(!varies && !known.empty() && known[0] > 0);
    const double factor = !varies                      ? 0
                          : method == Scaling::kPareto ? 1 / std::sqrt(sd)
                                                       : 1 / sd;
    for (size_t i = 0; i < table.rows(); ++i) table.row(i)[j] *= factor;
  }
  if (constant > 0)
    warnings.push_back(
        absl::StrCat("Columns that do not vary, and so could not be scaled and "
                     "were set to zero: ",
                     constant, "."));
}

}  // namespace

std::vector<double> Normalize(Normalization method, Table& table,
                              std::vector<std::string>& warnings) {
  std::vector<double> divisors =
      method == Normalization::kPqn
          ? Normalize(Normalization::kTotalSum, table, warnings)
          : std::vector<double>(table.rows(), 1);
  const std::vector<double> reference = MedianRow(table);
  std::vector<double> positive = reference;
  std::erase(positive, 0);
  // The quotients of an empty baseline are noise.
  const double least_reference =
      std::max(Median(std::move(positive)), std::numeric_limits<double>::min());
  std::vector<double> dilutions;
  for (size_t i = 0; i < table.rows(); ++i)
    dilutions.push_back(
        DilutionOf(table.row(i), reference, least_reference, method));
  positive = dilutions;
  if (const size_t empty = std::erase(positive, 0);
      empty > 0 && method == Normalization::kTotalSum)
    warnings.push_back(absl::StrCat(
        "Rows without signal, which could not be normalized: ", empty, "."));
  const double usual = Median(std::move(positive));
  for (size_t i = 0; i < table.rows(); ++i) {
    if (dilutions[i] == 0) continue;
    for (double& value : table.row(i)) value = value / dilutions[i] * usual;
    divisors[i] *= dilutions[i] / usual;
  }
  return divisors;
}

absl::Status Validate(const Preprocessing& options) {
  // Limits on a request, far beyond any real axis and any real list of regions.
  constexpr double kHuge = 1e15;
  constexpr int kMaxRegions = 1000;
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("axis_min", options.axis_min, -kHuge, kHuge));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange(
      "axis_max", options.axis_max, options.axis_min.value_or(-kHuge), kHuge));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange(
      "baseline_width", options.baseline_width, 1 / kHuge, kHuge));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange(
      "align_max_shift", options.align_max_shift, 1 / kHuge, kHuge));
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("bin_width", options.bin_width, 1 / kHuge, kHuge));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange(
      "the number of excluded regions",
      static_cast<double>(options.exclude.size()), 0, kMaxRegions));
  for (const AxisRange& range : options.exclude) {
    if (!(range.low <= range.high))
      return InvalidOptionError(
          "the upper end of an excluded region", range.high,
          absl::StrCat("at least its lower end, ", range.low));
  }
  return absl::OkStatus();
}

absl::StatusOr<PreprocessingOutcome> Preprocess(const Preprocessing& options,
                                                Table& table,
                                                Context& context) {
  UNMIX_RETURN_IF_ERROR(Validate(options));
  UNMIX_RETURN_IF_ERROR(context.Report({"preprocessing"}));
  const auto is_infinite = [](double value) { return std::isinf(value); };
  UNMIX_RETURN_IF_ERROR(
      CheckCells(table, is_infinite, "Put a finite number there."));
  PreprocessingOutcome outcome;
  if (options.uses_axis())
    UNMIX_RETURN_IF_ERROR(
        SelectAndAlign(options, table, outcome.warnings, context));
  if (options.bin_width)
    UNMIX_RETURN_IF_ERROR(BinColumns(*options.bin_width, table));
  if (options.refuse_negative) {
    UNMIX_RETURN_IF_ERROR(CheckCells(
        table, [](double value) { return value < 0; },
        "Correct the baseline, or leave out refuse_negative to have such cells "
        "set to zero."));
  }
  for (double& value : table.values) {
    if (!(value < 0)) continue;
    value = 0;
    ++outcome.negative_cells;
  }
  if (outcome.negative_cells > 0) {
    outcome.warnings.push_back(absl::StrCat(
        "Negative cells were set to zero: ", outcome.negative_cells, " of ",
        table.values.size(), "."));
  }
  if (!options.has_steps()) return outcome;
  if (options.normalization)
    Normalize(*options.normalization, table, outcome.warnings);
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  if (options.transform == Transform::kLogFoldChange) TakeLogFoldChanges(table);
  if (options.transform == Transform::kSqrt) {
    for (double& value : table.values) value = std::sqrt(value);
  }
  if (options.scaling) ScaleColumns(*options.scaling, table, outcome.warnings);
  UNMIX_RETURN_IF_ERROR(CheckCells(
      table, is_infinite,
      "It overflowed in preprocessing; give the matrix in a larger unit."));
  return outcome;
}

}  // namespace unmix
