#include "core/stats/nmr_alignment.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/stats/axis.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// The first column of each segment, and the end.
std::vector<int> CutAtValleys(const Table& table, int reach) {
  // A segment's length, in multiples of the largest shift: long enough that a
  // shifted multiplet stays within it, and short enough to hold little else.
  constexpr int kMinLengthShifts = 3;
  constexpr int kMaxLengthShifts = 8;
  const int columns = static_cast<int>(table.columns());
  std::vector<double> sums(columns);
  for (size_t i = 0; i < table.values.size(); ++i)
    sums[i % columns] += std::isnan(table.values[i]) ? 0 : table.values[i];
  std::vector<int> edges = {0};
  while (edges.back() + kMaxLengthShifts * reach + kMinLengthShifts * reach <
         columns) {
    const auto from = sums.begin() + edges.back();
    edges.push_back(
        static_cast<int>(std::min_element(from + kMinLengthShifts * reach,
                                          from + kMaxLengthShifts * reach) -
                         sums.begin()));
  }
  edges.push_back(columns);
  return edges;
}

// Beyond its ends, a segment goes on at their level.
double ShiftedAt(std::span<const double> segment, int at, int shift) {
  return segment[std::clamp(at - shift, 0,
                            static_cast<int>(segment.size()) - 1)];
}

double Correlation(std::span<const double> segment, int shift,
                   std::span<const double> reference) {
  double count = 0, x = 0, y = 0, xx = 0, yy = 0, xy = 0;
  for (int j = 0; j < std::ssize(segment); ++j) {
    const double value = ShiftedAt(segment, j, shift);
    if (std::isnan(value)) continue;
    ++count;
    x += value;
    y += reference[j];
    xx += value * value;
    yy += reference[j] * reference[j];
    xy += value * reference[j];
  }
  const double spread =
      std::sqrt(count * xx - x * x) * std::sqrt(count * yy - y * y);
  return spread > 0 ? (count * xy - x * y) / spread : 0;
}

int BestShift(std::span<const double> segment,
              std::span<const double> reference, int reach) {
  // Noise, and peaks that the reference lacks, stay where they are. A round
  // value between what noise reaches by chance and the near 1 of a true match.
  constexpr double kMinCorrelation = 0.6;
  int best = 0;
  double highest =
      std::max(kMinCorrelation, Correlation(segment, 0, reference));
  for (int shift = -reach; shift <= reach; ++shift) {
    if (const double correlation = Correlation(segment, shift, reference);
        correlation > highest) {
      highest = correlation;
      best = shift;
    }
  }
  return best;
}

// The median of shifted peaks is a smear, so this is the row most like it.
std::vector<double> SharpReference(const Table& table,
                                   const std::vector<int>& edges) {
  std::vector<double> reference = MedianRow(table);
  for (size_t s = 0; s + 1 < edges.size(); ++s) {
    const std::span<double> part =
        std::span(reference).subspan(edges[s], edges[s + 1] - edges[s]);
    std::span<const double> best;
    double highest = 0;
    for (size_t i = 0; i < table.rows(); ++i) {
      const std::span<const double> segment =
          table.row(i).subspan(edges[s], part.size());
      if (std::ranges::any_of(segment,
                              [](double value) { return std::isnan(value); }))
        continue;
      if (const double correlation = Correlation(segment, 0, part);
          correlation > highest) {
        highest = correlation;
        best = segment;
      }
    }
    std::ranges::copy(best, part.begin());
  }
  return reference;
}

}  // namespace

absl::Status AlignPeaks(const std::vector<double>& axis, double max_shift,
                        Table& table, Context& context) {
  // Every shift is tried, so the time grows with their number.
  constexpr double kMaxReachColumns = 1000;
  // A shift of a whole number of columns must not round down to one less.
  constexpr double kSlackShare = 1e-6;
  if (!std::ranges::is_sorted(axis) &&
      !std::ranges::is_sorted(axis, std::greater()))
    return UnsuitableDataError(
        "the columns are not in the order of their axis, so peaks cannot be "
        "aligned. Sort them.");
  std::vector<double> steps;
  for (size_t j = 1; j < axis.size(); ++j)
    steps.push_back(std::abs(axis[j] - axis[j - 1]));
  const double step = Median(std::move(steps));
  if (const double columns = max_shift / step * (1 + kSlackShare);
      !(columns >= 1 && columns <= kMaxReachColumns)) {
    return InvalidOptionError(
        "align_max_shift", max_shift,
        absl::StrCat("from ", step, " to ", kMaxReachColumns * step,
                     ", which is 1 to ", kMaxReachColumns, " columns"));
  }
  const int reach = static_cast<int>(max_shift / step * (1 + kSlackShare));
  const std::vector<int> edges = CutAtValleys(table, reach);
  const std::vector<double> reference = SharpReference(table, edges);
  return context.RunStage("aligning", table.rows(), [&](size_t i) {
    for (size_t s = 0; s + 1 < edges.size() && !context.cancelled(); ++s) {
      const std::span<double> segment =
          table.row(i).subspan(edges[s], edges[s + 1] - edges[s]);
      const int shift = BestShift(
          segment, std::span(reference).subspan(edges[s], segment.size()),
          reach);
      const std::vector<double> before(segment.begin(), segment.end());
      for (int j = 0; j < std::ssize(segment); ++j)
        segment[j] = ShiftedAt(before, j, shift);
    }
  });
}

}  // namespace unmix
