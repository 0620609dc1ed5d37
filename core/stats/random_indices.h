#ifndef UNMIX_CORE_STATS_RANDOM_INDICES_H_
#define UNMIX_CORE_STATS_RANDOM_INDICES_H_

#include <algorithm>
#include <armadillo>
#include <random>

namespace unmix {

// `count` of the numbers under `size`, or all of them, in random order.
inline arma::uvec RandomIndices(arma::uword size, arma::uword count,
                                std::mt19937_64& random) {
  arma::uvec order = arma::regspace<arma::uvec>(0, size - 1);
  std::shuffle(order.begin(), order.end(), random);
  return order.head(std::min(size, count));
}

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_RANDOM_INDICES_H_
