#include "core/stats/baseline.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_format.h"
#include "core/base/errors.h"
#include "core/base/text.h"
#include "core/stats/axis.h"

namespace unmix {
namespace {

// Each point is lowered to the mean of the two that lie a reach away, as the
// reach shrinks from `reach` columns to one.
std::vector<double> BaselineOf(std::span<const double> row, size_t reach) {
  // Of the reach, for each pass. Finer steps give the same line.
  constexpr double kShrinking = 0.9;
  std::vector<double> line(row.begin(), row.end());
  std::vector<double> next = line;
  for (; reach > 0;
       reach = static_cast<size_t>(kShrinking * static_cast<double>(reach))) {
    for (size_t j = 0; j < line.size(); ++j) {
      const size_t own = std::min({reach, j, line.size() - 1 - j});
      next[j] = std::fmin(line[j], std::midpoint(line[j - own], line[j + own]));
    }
    line = next;
  }
  return line;
}

}  // namespace

absl::Status RemoveBaselines(std::span<const double> axis, double width,
                             Table& table, Context& context) {
  if (!SamplesACurve(axis))
    return OptionConflictError(
        "baseline_width is for spectra, but the columns do not follow each "
        "other evenly "
        "along the axis. Leave it out for a table of features.");
  const double step = UsualStepOf(axis);
  if (width < 2 * step)
    return InvalidOptionError(
        "baseline_width", width,
        absl::StrFormat("at least %.3g, which is two columns", 2 * step));
  const auto reach = static_cast<size_t>(
      std::min(width / step / 2, static_cast<double>(axis.size())));
  return context.ParallelFor(table.rows(), [&](size_t i) {
    const std::span<double> row = table.row(i);
    const std::vector<double> line = BaselineOf(row, reach);
    for (size_t j = 0; j < row.size(); ++j) row[j] -= line[j];
  });
}

void WarnOfBaseline(const Table& table, std::vector<std::string>& warnings) {
  // Of the axis. The peaks of mass and NMR spectra are narrower.
  constexpr size_t kReachesPerAxis = 100;
  // Columns. In fewer, that reach is within a peak.
  constexpr size_t kMinColumns = 1000;
  // Of the median spectrum's sum.
  constexpr double kMaxShare = 0.5;
  const absl::StatusOr<std::vector<double>> axis = AxisOf(table);
  if (table.columns() < kMinColumns || !axis.ok() || !SamplesACurve(*axis))
    return;
  const std::vector<double> usual = MedianRow(table);
  const size_t reach = usual.size() / kReachesPerAxis;
  const std::vector<double> line = BaselineOf(usual, reach);
  const double share = std::reduce(line.begin(), line.end()) /
                       std::reduce(usual.begin(), usual.end());
  if (share > kMaxShare)
    warnings.push_back(absl::StrFormat(
        "%.0f%% of the signal is a broad background, which takes up components "
        "of its own. If "
        "it is a baseline, remove it with --baseline-width %s.",
        100 * share,
        FormatPlain(*ParseNumber(absl::StrFormat(
            "%.2g", 2 * static_cast<double>(reach) * UsualStepOf(*axis))))));
}

}  // namespace unmix
