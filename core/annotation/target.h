#ifndef UNMIX_CORE_ANNOTATION_TARGET_H_
#define UNMIX_CORE_ANNOTATION_TARGET_H_

#include <optional>
#include <string>

namespace unmix {

// A precursor that the user asks for.
struct Target {
  // As given, or else made from the m/z.
  std::string name;
  double mz = 0;
  std::optional<double> rt_seconds;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_TARGET_H_
