#ifndef UNMIX_CORE_NMF_STOP_REASON_H_
#define UNMIX_CORE_NMF_STOP_REASON_H_

namespace unmix {

// Running out of iterations is an outcome to report, not an error.
enum class StopReason { kConverged, kIterationLimit };

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_STOP_REASON_H_
