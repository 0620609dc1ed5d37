#ifndef UNMIX_CORE_NMF_FACTORS_H_
#define UNMIX_CORE_NMF_FACTORS_H_

#include <armadillo>

namespace unmix {

// X is approximated by amounts * spectra.t(). Both factors hold a component in
// each column, which keeps a component contiguous in memory.
struct Factors {
  // Observations x rank.
  arma::mat amounts;
  // Channels x rank.
  arma::mat spectra;
};

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_FACTORS_H_
