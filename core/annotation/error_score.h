#ifndef UNMIX_CORE_ANNOTATION_ERROR_SCORE_H_
#define UNMIX_CORE_ANNOTATION_ERROR_SCORE_H_

namespace unmix {

// The share of its score that a match keeps if its mass, time or index is off
// by `error`, in tolerances.
constexpr double ShareKeptAt(double error) {
  // That decides between isomers, whose similarities differ by less.
  constexpr double kAtTheEdge = 0.8;
  return 1 - (1 - kAtTheEdge) * error * error;
}

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_ERROR_SCORE_H_
