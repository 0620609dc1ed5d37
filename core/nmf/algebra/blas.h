#ifndef UNMIX_CORE_NMF_ALGEBRA_BLAS_H_
#define UNMIX_CORE_NMF_ALGEBRA_BLAS_H_

#include <string>

#include "absl/status/statusor.h"

namespace unmix {

// Makes OpenBLAS work on the calling thread alone, so that the caller's own
// threads are the only parallelism and results do not depend on their number.
// Call it once, before any analysis. Returns the library's configuration, or an
// error if that build is not safe to call from several threads.
absl::StatusOr<std::string> ConfigureBlas();

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_ALGEBRA_BLAS_H_
