// Matrices with known factors.

#ifndef UNMIX_TESTS_CORE_MATRICES_H_
#define UNMIX_TESTS_CORE_MATRICES_H_

#include <armadillo>
#include <random>

#include "core/nmf/nmf.h"
#include "core/stats/matching.h"
#include "tests/core/support.h"

namespace unmix::test {

// Half zeros, which makes the factorization of a product of two unique.
inline arma::mat SparseFactor(arma::uword rows, arma::uword columns,
                              uint64_t seed) {
  std::mt19937_64 random(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  return arma::mat(rows, columns).imbue([&] {
    return std::max(0.0, uniform(random));
  });
}

inline arma::mat Normal(const arma::SizeMat& size, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::normal_distribution<double> normal;
  return arma::mat(size).imbue([&] { return normal(random); });
}

inline Factors Mixtures(arma::uword rows, arma::uword columns, arma::uword rank,
                        uint64_t seed) {
  return {SparseFactor(rows, rank, 2 * seed),
          SparseFactor(columns, rank, 2 * seed + 1)};
}

// Overlapping peaks whose heights fall by `fall` from one to the next, from
// 1e6, with a dozen ions each among 150.
inline Factors Chromatogram(arma::uword rank, double fall, uint64_t seed) {
  Factors factors = {arma::mat(120, rank), arma::mat(150, rank)};
  std::mt19937_64 random(seed);
  std::uniform_real_distribution<double> height(0.1, 1);
  const arma::vec scans = arma::regspace(0, 119);
  for (arma::uword k = 0; k < rank; ++k) {
    factors.amounts.col(k) =
        1e6 / std::pow(fall, k) *
        arma::exp(-arma::square(scans - 35.0 - 12.0 * k) / 50);
    for (int ion = 0; ion < 12; ++ion)
      factors.spectra(random() % 150, k) = height(random);
  }
  return factors;
}

// Not clipped at zero.
inline arma::mat WithNoise(const arma::mat& x, double additive, double relative,
                           uint64_t seed) {
  return x + Normal(arma::size(x), seed) %
                 arma::sqrt(additive * additive + arma::square(relative * x));
}

inline double WorstCosine(const arma::mat& truth, const arma::mat& found) {
  return std::ranges::min(MatchComponents(truth, found), {},
                          &ComponentMatch::cosine)
      .cosine;
}

inline NmfOptions With(Solver solver, std::optional<int> rank) {
  NmfOptions options;
  options.solver = solver;
  options.rank = rank;
  return options;
}

inline NmfResult Fit(const NmfInput& input, const NmfOptions& options) {
  Context context;
  return Value(FitNmf(input, options, context));
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_CORE_MATRICES_H_
