#ifndef UNMIX_CORE_RUN_ION_MOBILITY_H_
#define UNMIX_CORE_RUN_ION_MOBILITY_H_

#include <optional>

#include "core/run/run.h"

namespace unmix {

// Adds scans to a run with their ion mobility summed over, whether a scan holds
// all mobilities or consecutive ones hold one each. The positions of a scanning
// quadrupole are stored, and summed, in the same way.
class MobilitySummer {
 public:
  explicit MobilitySummer(Run& run) : run_(run) {}

  // The peaks are in order of m/z.
  void Add(Scan scan);
  // To be called after the last.
  void Flush();

 private:
  Run& run_;
  std::optional<Scan> frame_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_ION_MOBILITY_H_
