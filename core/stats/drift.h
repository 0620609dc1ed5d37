// How an instrument's response to each compound changes over a sequence of
// injections, judged from repeated injections of one pool, the QCs.
//
// The logarithm of a QC's area is a level, plus an offset for its batch, plus a
// slope along each batch, plus a random walk within it, plus noise. Each of the
// three may be nothing or many times the noise. The curve is the average over
// these shapes, weighted by how well they predict the compound's QCs and how
// common they are among all compounds. So few or noisy QCs give a stiff curve.

#ifndef UNMIX_CORE_STATS_DRIFT_H_
#define UNMIX_CORE_STATS_DRIFT_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"

namespace unmix {

// With one of them left out, three remain: for a level, a step and a slope.
inline constexpr int kMinQcsForDrift = 4;

struct Injection {
  // From 0.
  int batch = 0;
  // It may start anew in each batch. Without one, the injection counts as the
  // middle of its batch.
  std::optional<double> order;
  bool is_qc = false;
};

struct DriftCurve {
  // The geometric mean of the QCs' areas.
  double level = 0;
  // For each injection, the response over that level. 1 in a batch without a QC
  // that has the compound.
  std::vector<double> response;
  // The same, but a QC's comes from the other QCs alone, as a sample's does.
  std::vector<double> held_out_response;
};

// `areas` has, for each compound, one for each injection. Only those over 0
// count. A compound with under kMinQcsForDrift of them in QCs gets no curve.
// Fails only if cancelled.
absl::StatusOr<std::vector<std::optional<DriftCurve>>> FitDrift(
    std::span<const Injection> injections,
    std::span<const std::vector<double>> areas, Context& context);

// The indices of the injections that the QCs say little of: their batch has
// none, or they lie before its first or after its last by more than the QCs lie
// apart. The curve is held level there.
std::vector<size_t> InjectionsBeyondQcs(std::span<const Injection> injections);

// The indices of the QCs that failed: most of their areas are far from those of
// both neighbouring QCs in their batch. NaN is an area that was not measured.
std::vector<size_t> FailedQcs(std::span<const Injection> injections,
                              std::span<const std::vector<double>> areas);

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_DRIFT_H_
