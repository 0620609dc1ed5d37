#include "core/nmf/algebra/kernels.h"

#include <algorithm>
#include <array>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/nmf/algebra/kernels.cc"
#include <hwy/foreach_target.h>
// Must come second.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace unmix::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

namespace hn = hwy::HWY_NAMESPACE;

// A tile is four vectors of rows, whose sums run side by side.
template <typename T>
using TileVector = hn::CappedTag<T, kMaxTileRows / 4>;

// One pass over the columns of a tile. Returns the sum of the squared changes.
template <typename T>
T SweepTile(const SweepTask<T>& task, const T* HWY_RESTRICT targets,
            T* HWY_RESTRICT tile) {
  const TileVector<T> d;
  const size_t n = hn::Lanes(d);
  auto change = hn::Zero(d);
  for (size_t k = task.first_free; k < task.rank; ++k) {
    if (task.inverse_diagonal[k] == 0) continue;
    const auto scale = hn::Set(d, task.inverse_diagonal[k]);
    const T* target = targets + 4 * n * k;
    auto sum0 = hn::Mul(scale, hn::LoadU(d, target));
    auto sum1 = hn::Mul(scale, hn::LoadU(d, target + n));
    auto sum2 = hn::Mul(scale, hn::LoadU(d, target + 2 * n));
    auto sum3 = hn::Mul(scale, hn::LoadU(d, target + 3 * n));
    for (size_t l = 0; l < task.rank; ++l) {
      const auto coupling = hn::Set(d, task.coupling[k * task.rank + l]);
      const T* column = tile + 4 * n * l;
      sum0 = hn::NegMulAdd(coupling, hn::LoadU(d, column), sum0);
      sum1 = hn::NegMulAdd(coupling, hn::LoadU(d, column + n), sum1);
      sum2 = hn::NegMulAdd(coupling, hn::LoadU(d, column + 2 * n), sum2);
      sum3 = hn::NegMulAdd(coupling, hn::LoadU(d, column + 3 * n), sum3);
    }
    const auto store = [&](auto sum, T* place) HWY_ATTR {
      const auto updated =
          hn::IfThenElseZero(hn::Gt(sum, hn::Set(d, kNegligible<T>)), sum);
      const auto step = hn::Sub(updated, hn::LoadU(d, place));
      change = hn::MulAdd(step, step, change);
      hn::StoreU(updated, d, place);
    };
    T* column = tile + 4 * n * k;
    store(sum0, column);
    store(sum1, column + n);
    store(sum2, column + 2 * n);
    store(sum3, column + 3 * n);
  }
  return hn::GetLane(hn::SumOfLanes(d, change));
}

// Rows are independent, so each tile is swept to the end while it is in cache.
template <typename T>
double SweepRows(const SweepTask<T>& task) {
  // Sweeps end once the squared change has fallen by this factor, and so the
  // step to a tenth of the first. More would refine against a factor that is
  // about to move.
  constexpr int kEnoughFall = 100;
  const TileVector<T> d;
  const size_t tile_rows = 4 * hn::Lanes(d);
  T* HWY_RESTRICT tile = task.scratch;
  T* HWY_RESTRICT targets = task.scratch + task.rank * tile_rows;
  const T beta = task.beta;
  const T lowest_ahead = task.clip_ahead ? 0 : hwy::LowestValue<T>();
  double dot = 0;
  for (size_t first = 0; first < task.rows; first += tile_rows) {
    const size_t rows = std::min(tile_rows, task.rows - first);
    if (rows < tile_rows)
      std::fill_n(task.scratch, 2 * task.rank * tile_rows, 0);
    for (size_t k = 0; k < task.rank; ++k) {
      const T* HWY_RESTRICT ahead = task.ahead + k * task.stride + first;
      const T* HWY_RESTRICT cross = task.cross + k * task.rows + first;
      for (size_t i = 0; i < rows; ++i) {
        tile[k * tile_rows + i] = ahead[i] > 0 ? ahead[i] : 0;
        targets[k * tile_rows + i] = cross[i];
      }
    }
    const T first_change = SweepTile(task, targets, tile);
    for (int sweep = 1; sweep < task.max_sweeps; ++sweep) {
      if (SweepTile(task, targets, tile) <= first_change / kEnoughFall) break;
    }
    auto products = hn::Zero(d);
    for (size_t i = 0; i < task.rank * tile_rows; i += hn::Lanes(d)) {
      products = hn::MulAdd(hn::LoadU(d, tile + i), hn::LoadU(d, targets + i),
                            products);
    }
    dot += hn::GetLane(hn::SumOfLanes(d, products));
    for (size_t k = 0; k < task.rank; ++k) {
      const size_t offset = k * task.stride + first;
      const T* HWY_RESTRICT accepted = task.accepted + offset;
      T* HWY_RESTRICT next = task.next + offset;
      T* HWY_RESTRICT ahead = task.ahead + offset;
      for (size_t i = 0; i < rows; ++i) {
        const T value = tile[k * tile_rows + i];
        const T extrapolated = value + beta * (value - accepted[i]);
        next[i] = value;
        ahead[i] = extrapolated > lowest_ahead ? extrapolated : lowest_ahead;
      }
    }
  }
  return dot;
}

// Works with vectors of up to `Lanes`, unless the rank is less: then returns
// false. The last vector overlaps the one before instead of overrunning.
template <size_t Lanes, typename T>
bool MultiplySparseBy(const SparseProduct<T>& p) {
  const hn::CappedTag<T, Lanes> d;
  const size_t n = hn::Lanes(d);
  if (n > p.rank) return false;
  std::array<T, Lanes> sums;
  for (size_t row = 0; row < p.rows; ++row) {
    for (size_t done = 0; done < p.rank; done += n) {
      const size_t k = std::min(done, p.rank - n);
      const auto add = [&](size_t cell, auto sum) HWY_ATTR {
        return hn::MulAdd(hn::Set(d, p.values[cell]),
                          hn::LoadU(d, p.other + p.indices[cell] * p.rank + k),
                          sum);
      };
      auto even = hn::Zero(d);
      auto odd = hn::Zero(d);
      size_t cell = p.starts[row];
      for (; cell + 1 < p.starts[row + 1]; cell += 2) {
        even = add(cell, even);
        odd = add(cell + 1, odd);
      }
      if (cell < p.starts[row + 1]) even = add(cell, even);
      hn::StoreU(hn::Add(even, odd), d, sums.data());
      for (size_t lane = 0; lane < n; ++lane)
        p.out[(k + lane) * p.stride + row] = sums[lane];
    }
  }
  return true;
}

template <typename T>
void MultiplySparseRows(const SparseProduct<T>& product) {
  if (!MultiplySparseBy<8>(product) && !MultiplySparseBy<4>(product))
    MultiplySparseBy<1>(product);
}

double SweepFloat(const SweepTask<float>& task) { return SweepRows(task); }
double SweepDouble(const SweepTask<double>& task) { return SweepRows(task); }
void SparseFloat(const SparseProduct<float>& product) {
  MultiplySparseRows(product);
}
void SparseDouble(const SparseProduct<double>& product) {
  MultiplySparseRows(product);
}

}  // namespace unmix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace unmix {

// NOLINTBEGIN(readability-identifier-naming)
HWY_EXPORT(SweepFloat);
HWY_EXPORT(SweepDouble);
HWY_EXPORT(SparseFloat);
HWY_EXPORT(SparseDouble);
// NOLINTEND(readability-identifier-naming)

double Sweep(const SweepTask<float>& task) {
  return HWY_DYNAMIC_DISPATCH(SweepFloat)(task);
}
double Sweep(const SweepTask<double>& task) {
  return HWY_DYNAMIC_DISPATCH(SweepDouble)(task);
}
void MultiplySparse(const SparseProduct<float>& product) {
  HWY_DYNAMIC_DISPATCH(SparseFloat)(product);
}
void MultiplySparse(const SparseProduct<double>& product) {
  HWY_DYNAMIC_DISPATCH(SparseDouble)(product);
}

}  // namespace unmix
#endif  // HWY_ONCE
