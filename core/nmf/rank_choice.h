#ifndef UNMIX_CORE_NMF_RANK_CHOICE_H_
#define UNMIX_CORE_NMF_RANK_CHOICE_H_

#include <string>
#include <vector>

namespace unmix {

// A chosen rank, and the curve that it was read from. It stands apart from
// rank.h so that results need no Armadillo.
struct RankChoice {
  struct Point {
    int rank = 0;
    // Cross-validation: the held-out relative error. Concordance: the agreement
    // of random starts over the relative error. PCA: the cumulative share of
    // variance.
    double value = 0;
  };

  int rank = 1;
  std::vector<Point> curve;
  std::vector<std::string> warnings;
};

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_RANK_CHOICE_H_
