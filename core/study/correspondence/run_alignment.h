// Aligns the retention times of two runs by the compounds that they share.

#ifndef UNMIX_CORE_STUDY_CORRESPONDENCE_RUN_ALIGNMENT_H_
#define UNMIX_CORE_STUDY_CORRESPONDENCE_RUN_ALIGNMENT_H_

#include <span>

#include "core/study/correspondence/time_warp.h"
#include "core/study/storage/stored_acquisition.h"

namespace unmix {

// How near the features of one compound lie in two runs.
struct FeatureScales {
  MassTolerance tolerance;
  // The usual width of a peak at half height.
  double fwhm_seconds = 0;

  UNMIX_ARCHIVED(tolerance, fwhm_seconds)
};

// From 0, for features that cannot be one, to 1. Their times are not looked at.
using FeatureSimilarity = double (*)(const Feature& a, const Feature& b,
                                     const MassTolerance& tolerance);

double SimilarityOfMasses(const Feature& a, const Feature& b,
                          const MassTolerance& tolerance);

struct RunAlignment {
  TimeWarp warp;
  // By how much the run's masses are higher.
  double offset_ppm = 0;
  // By what factor its peaks are wider.
  double width_ratio = 1;
  // The strong compounds that the two share, also as a share of what the poorer
  // has while both recorded.
  int landmarks = 0;
  double share = 0;
  // The standard deviation of their times around the warp.
  double scatter_seconds = 0;
  // If not, they share no more than chance would have it, and times and masses
  // stay as they are.
  bool found = false;

  double ToReferenceMz(double mz) const { return mz / (1 + 1e-6 * offset_ppm); }
  double FromReferenceMz(double mz) const {
    return mz * (1 + 1e-6 * offset_ppm);
  }

  UNMIX_ARCHIVED(warp, offset_ppm, width_ratio, landmarks, share,
                 scatter_seconds, found)
};

// Follows a drift of up to a fifth of the run's length, or ten peak widths if
// that is more. It claims a shift, and a change of that along the run, only
// where the landmarks show them beyond their scatter.
RunAlignment AlignRun(std::span<const Feature> run,
                      std::span<const Feature> reference,
                      const FeatureScales& scales,
                      FeatureSimilarity similarity);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_CORRESPONDENCE_RUN_ALIGNMENT_H_
