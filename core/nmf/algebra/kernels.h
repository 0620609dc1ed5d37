// The inner loops of the default solver, compiled for several instruction sets
// and chosen at run time. None allocates.

#ifndef UNMIX_CORE_NMF_ALGEBRA_KERNELS_H_
#define UNMIX_CORE_NMF_ALGEBRA_KERNELS_H_

#include <cstddef>
#include <cstdint>

namespace unmix {

// Smaller values count as zero, so that no product of two is subnormal. The
// data have maximum 1.
template <typename T>
inline constexpr T kNegligible = sizeof(T) == sizeof(float)
                                     ? static_cast<T>(1e-15)
                                     : static_cast<T>(1e-100);

// The most rows that a sweep works on at once: four vectors of 16 floats, as
// AVX-512 has them.
inline constexpr size_t kMaxTileRows = 64;

// HALS on some rows of a factor, with the extrapolation that follows it.
// Matrices are stored by columns.
template <typename T>
struct SweepTask {
  size_t rows = 0;
  size_t rank = 0;
  // Columns before this one stay as they are.
  size_t first_free = 0;
  int max_sweeps = 1;
  // Column k is the other factor's Gram matrix divided by its entry (k, k),
  // with that entry set to zero.
  const T* coupling = nullptr;
  // One over that entry; zero for a column that is to stay as it is.
  const T* inverse_diagonal = nullptr;
  // The data times the other factor, with `rows` between its columns.
  const T* cross = nullptr;

  // The three factors have `stride` between their columns. The sweeps start
  // from `ahead` and give `next`. Then ahead = next + beta * (next - accepted).
  size_t stride = 0;
  const T* accepted = nullptr;
  T* ahead = nullptr;
  T* next = nullptr;
  T beta = 0;
  bool clip_ahead = false;

  // Room for 2 * rank * kMaxTileRows values.
  T* scratch = nullptr;
};

// Returns the sum of next * cross.
double Sweep(const SweepTask<float>& task);
double Sweep(const SweepTask<double>& task);

// out = sparse * other.t(), where row i of `sparse` is its cells starts[i] to
// starts[i + 1], and `other` has `rank` rows.
template <typename T>
struct SparseProduct {
  const size_t* starts = nullptr;
  const uint32_t* indices = nullptr;
  const T* values = nullptr;
  size_t rows = 0;
  const T* other = nullptr;
  size_t rank = 0;
  T* out = nullptr;
  size_t stride = 0;
};

void MultiplySparse(const SparseProduct<float>& product);
void MultiplySparse(const SparseProduct<double>& product);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_ALGEBRA_KERNELS_H_
