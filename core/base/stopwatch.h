#ifndef UNMIX_CORE_BASE_STOPWATCH_H_
#define UNMIX_CORE_BASE_STOPWATCH_H_

#include <chrono>

namespace unmix {

// Measures the wall time since its construction.
class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() -
                                         started_)
        .count();
  }

 private:
  std::chrono::steady_clock::time_point started_ =
      std::chrono::steady_clock::now();
};

}  // namespace unmix

#endif  // UNMIX_CORE_BASE_STOPWATCH_H_
