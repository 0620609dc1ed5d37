// The masses of a survey as the columns of one matrix, after Dubroca et al.

#ifndef UNMIX_CORE_PEAKS_MASS_GRID_H_
#define UNMIX_CORE_PEAKS_MASS_GRID_H_

#include <armadillo>
#include <vector>

#include "core/peaks/survey.h"

namespace unmix {

// What cleaning makes of a mass.
enum class MassVerdict {
  kKept,
  // It shows in too few scans in a row.
  kShort,
  // It never rises far enough above the noise.
  kWeak,
  // It never rises far enough above its own background.
  kConstant,
};

struct GridMass {
  double mz = 0;
  // The indices of its EICs.
  std::vector<int> eics;
  MassVerdict verdict = MassVerdict::kKept;
};

// Of a run, the EICs of one m/z at different times become one mass, in order
// of m/z. A table's columns stay as they are.
std::vector<GridMass> MakeMassGrid(const Survey& survey);

// One for each scan, with NaN where it is not known.
arma::vec IntensitiesOf(const GridMass& mass, const Survey& survey);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_MASS_GRID_H_
