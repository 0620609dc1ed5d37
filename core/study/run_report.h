// How a run of a study fared in the alignment.

#ifndef UNMIX_CORE_STUDY_RUN_REPORT_H_
#define UNMIX_CORE_STUDY_RUN_REPORT_H_

#include <optional>
#include <string>
#include <vector>

namespace unmix {

// Why a run does not fit the others.
enum class Misfit { kFewSharedCompounds, kScatteredTimes, kLargeDrift };

// See StudyRun in the API.
struct RunReport {
  // Empty unless it was left out.
  std::string error;
  std::optional<Misfit> misfit;
  int landmarks = 0;
  double shared = 0;
  double scatter_seconds = 0;
  double mass_offset_ppm = 0;
  // Its times less the first run's, at even steps through the study.
  std::vector<double> drift_seconds;

  // The one of those that is farthest from 0.
  double LargestDriftSeconds() const;
  // `error` as valid text, cut so that a study's summary fits into a message.
  std::string ShortError() const;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_RUN_REPORT_H_
