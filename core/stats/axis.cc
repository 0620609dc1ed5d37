#include "core/stats/axis.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/stats/quantile.h"

namespace unmix {

absl::StatusOr<std::vector<double>> AxisOf(const Table& table) {
  std::vector<double> axis;
  axis.reserve(table.columns());
  for (const std::string& name : table.column_names) {
    const std::optional<double> value = ParseNumberWithEitherMark(name);
    if (!value) {
      return UnsuitableDataError(
          absl::StrCat("column ", axis.size() + 1, " is named ", Quoted(name),
                       ", but its place on the axis is needed. Name the "
                       "columns by numbers, such as their ppm or m/z."));
    }
    axis.push_back(*value);
  }
  return axis;
}

bool SamplesACurve(std::span<const double> axis) {
  // Of the steps. Rounded names and the widening steps of a time-of-flight axis
  // stay within this ratio of the step before.
  constexpr double kMinEvenShare = 0.9;
  constexpr double kMaxRatio = 1.5;
  double even = 0;
  for (size_t j = 2; j < axis.size(); ++j) {
    const double ratio = (axis[j] - axis[j - 1]) / (axis[j - 1] - axis[j - 2]);
    even += static_cast<int>(ratio < kMaxRatio && ratio > 1 / kMaxRatio);
  }
  return axis.size() > 2 &&
         even >= kMinEvenShare * static_cast<double>(axis.size() - 2);
}

double UsualStepOf(std::span<const double> axis) {
  std::vector<double> steps;
  for (size_t j = 1; j < axis.size(); ++j)
    steps.push_back(std::abs(axis[j] - axis[j - 1]));
  return Median(std::move(steps));
}

absl::Status KeepColumns(absl::FunctionRef<bool(double)> wanted,
                         std::vector<double>& axis, Table& table) {
  std::vector<size_t> kept;
  for (size_t j = 0; j < axis.size(); ++j) {
    if (wanted(axis[j])) kept.push_back(j);
  }
  if (kept.size() == axis.size()) return absl::OkStatus();
  if (kept.empty()) {
    return OptionConflictError(absl::StrCat(
        "no column is left of those from ", std::ranges::min(axis), " to ",
        std::ranges::max(axis), ". Check the range and the excluded regions."));
  }
  size_t next = 0;
  for (size_t i = 0; i < table.rows(); ++i) {
    for (const size_t j : kept) table.values[next++] = table.at(i, j);
  }
  table.values.resize(next);
  std::vector<std::string> names;
  for (const size_t j : kept) {
    axis[names.size()] = axis[j];
    names.push_back(std::move(table.column_names[j]));
  }
  axis.resize(kept.size());
  table.column_names = std::move(names);
  return absl::OkStatus();
}

absl::Status BinColumns(double width, Table& table) {
  UNMIX_ASSIGN_OR_RETURN(const std::vector<double> axis, AxisOf(table));
  // Keeps rounding from putting an edge into the bin below.
  constexpr double kSlackBins = 1e-9;
  Table binned = {table.row_names, {}, {}};
  std::map<double, size_t> bins;
  std::vector<std::vector<size_t>> members;
  for (size_t j = 0; j < axis.size(); ++j) {
    const double number = std::floor(axis[j] / width + kSlackBins);
    const auto [bin, is_new] = bins.emplace(number, bins.size());
    if (is_new) {
      members.emplace_back();
      binned.column_names.push_back(
          absl::StrFormat("%.12g", (number + 0.5) * width));
    }
    members[bin->second].push_back(j);
  }
  // What each column usually weighs in its bin. The least part keeps empty ones
  // equal.
  std::vector<double> weights = MedianRow(table);
  for (double& weight : weights)
    weight = std::abs(weight) + std::numeric_limits<double>::min();
  binned.values.reserve(table.rows() * members.size());
  for (size_t i = 0; i < table.rows(); ++i) {
    for (const std::vector<size_t>& columns : members) {
      double sum = 0;
      double known = 0;
      double whole = 0;
      for (const size_t j : columns) {
        whole += weights[j];
        if (std::isnan(table.at(i, j))) continue;
        sum += table.at(i, j);
        known += weights[j];
      }
      binned.values.push_back(2 * known < whole ? NAN : sum * (whole / known));
    }
  }
  table = std::move(binned);
  return absl::OkStatus();
}

std::vector<double> KnownCells(const Table& table, size_t column) {
  std::vector<double> known;
  for (size_t i = 0; i < table.rows(); ++i) {
    if (!std::isnan(table.at(i, column))) known.push_back(table.at(i, column));
  }
  return known;
}

std::vector<double> MedianRow(const Table& table) {
  std::vector<double> medians;
  medians.reserve(table.columns());
  for (size_t j = 0; j < table.columns(); ++j) {
    const std::vector<double> known = KnownCells(table, j);
    medians.push_back(Median(known));
    if (known.empty() || known.size() % 2 == 1) continue;
    // Median() gave the lower of the middle two, and this quantile is the
    // upper.
    medians.back() +=
        (Quantile(known, 0.5 + 0.75 / static_cast<double>(known.size() - 1)) -
         medians.back()) /
        2;
  }
  return medians;
}

}  // namespace unmix
