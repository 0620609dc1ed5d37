#ifndef UNMIX_CORE_COMPARISON_METHODS_TEXT_H_
#define UNMIX_CORE_COMPARISON_METHODS_TEXT_H_

#include <string>

#include "core/comparison/comparison.h"

namespace unmix {

// A paragraph for a paper: what was done, with the options as they ran.
std::string MethodsOf(const Comparison& comparison);

}  // namespace unmix

#endif  // UNMIX_CORE_COMPARISON_METHODS_TEXT_H_
