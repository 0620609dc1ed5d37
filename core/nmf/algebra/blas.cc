#include "core/nmf/algebra/blas.h"

#include <cblas.h>

namespace unmix {

absl::StatusOr<std::string> ConfigureBlas() {
  if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL) {
    return absl::FailedPreconditionError(
        "this OpenBLAS is a serial build, which can compute wrong products "
        "when called from several threads. Install libopenblas0-pthread.");
  }
  openblas_set_num_threads(1);
  return openblas_get_config();
}

}  // namespace unmix
