// Weighted least-squares fits of a curve with a given kind of shape.

#ifndef UNMIX_CORE_NMF_ALGEBRA_SHAPE_CONSTRAINTS_H_
#define UNMIX_CORE_NMF_ALGEBRA_SHAPE_CONSTRAINTS_H_

#include <vector>

namespace unmix {

// The nearest non-negative curve that rises to one peak and then falls. The
// weights must be positive.
std::vector<double> FitSinglePeak(const std::vector<double>& values,
                                  const std::vector<double>& weights);

// Whittaker's smoother: minimises the weighted squared distance plus
// `stiffness` times the squared second differences. The weights must be
// positive.
std::vector<double> FitSmooth(const std::vector<double>& values,
                              const std::vector<double>& weights,
                              double stiffness);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_ALGEBRA_SHAPE_CONSTRAINTS_H_
