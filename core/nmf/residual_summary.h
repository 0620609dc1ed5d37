#ifndef UNMIX_CORE_NMF_RESIDUAL_SUMMARY_H_
#define UNMIX_CORE_NMF_RESIDUAL_SUMMARY_H_

#include <cstddef>
#include <vector>

namespace unmix {

// What the factors leave of a matrix, in its units and without missing cells.
struct ResidualSummary {
  // The norm of each row's residuals over that of its cells.
  std::vector<double> relative_by_row;
  // The root mean square of each column's residuals, and of its cells.
  std::vector<double> rms_by_column;
  std::vector<double> signal_by_column;

  // The matrix in tiles of so many rows and columns. For each, row after row,
  // the residual that is farthest from zero, or NaN if all its cells are
  // missing.
  size_t tile_rows = 1;
  size_t tile_columns = 1;
  std::vector<std::vector<double>> tiles;
};

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_RESIDUAL_SUMMARY_H_
