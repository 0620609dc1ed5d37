#ifndef UNMIX_CORE_NMF_RANK_CHOICE_H_
#define UNMIX_CORE_NMF_RANK_CHOICE_H_

#include <string>
#include <vector>

namespace unmix {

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
