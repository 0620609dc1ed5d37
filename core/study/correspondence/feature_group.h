// The features of aligned runs that were found to be the same.

#ifndef UNMIX_CORE_STUDY_CORRESPONDENCE_FEATURE_GROUP_H_
#define UNMIX_CORE_STUDY_CORRESPONDENCE_FEATURE_GROUP_H_

#include <cstdint>
#include <span>
#include <vector>

#include "core/study/storage/stored_acquisition.h"

namespace unmix {

// A run's features at the reference's times and masses.
struct AlignedFeatures {
  std::vector<Feature> features;
  double scatter_seconds = 0;
  // Of MS1.
  double floor = 0;
};

// One feature of the study, as the runs have it.
struct FeatureGroup {
  struct Member {
    int run = 0;
    int index = 0;
    const Feature* feature = nullptr;
  };

  // Calls visit(own member, other's member) for each run that has both.
  template <typename Visit>
  void ForEachSharedRun(const FeatureGroup& other, Visit visit) const {
    auto at = other.members.begin();
    for (const Member& one : members) {
      while (at != other.members.end() && at->run < one.run) ++at;
      if (at != other.members.end() && at->run == one.run) visit(one, *at);
    }
  }

  // From the members.
  void SetMeans(const MassTolerance& tolerance);

  // In order of run, and at most one of each.
  std::vector<Member> members;
  const Feature* strongest = nullptr;
  // Means, which favour the strong but leave out a mass that is off.
  double mz = 0;
  double seconds = 0;
  // The median.
  double fwhm_seconds = 0;
};

struct Correspondence {
  // Leaves out the groups that are empty or rare.
  static Correspondence Of(std::vector<FeatureGroup> groups,
                           std::span<const AlignedFeatures> runs);

  // As they were gathered, the tallest first. They point into the runs'
  // features.
  std::vector<FeatureGroup> groups;
  // By run, then by feature. -1 for one that is in none: it is rare, or
  // another's isotope.
  std::vector<std::vector<int>> group_of;
  // The groups that were left out for being faint and in few runs.
  int64_t rare = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_CORRESPONDENCE_FEATURE_GROUP_H_
