// What each run shows by itself of the compounds of a segment, its members, and
// what follows from that for the fit.

#ifndef UNMIX_CORE_STUDY_RUN_MEMBERS_H_
#define UNMIX_CORE_STUDY_RUN_MEMBERS_H_

#include <cstddef>
#include <filesystem>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/deconvolution/fit/placement.h"
#include "core/study/correspondence/polarity_plan.h"

namespace unmix {

// Where a task finds what earlier ones stored.
struct StudyFiles {
  std::filesystem::path plan;
  RunFiles runs;
};

// What a run found around a segment.
struct RunMembers {
  struct Found {
    size_t member;
    Detection detection;
    // Its index in `compounds`.
    size_t compound;
  };

  // Loads what lies between two times of the reference.
  static absl::StatusOr<RunMembers> Load(const PlannedRun& run,
                                         const SegmentPlan& segment,
                                         const StudyFiles& files,
                                         double from_seconds, double to_seconds,
                                         PartReader& reader);

  // Null if the run did not detect that ion.
  const Found* Find(size_t member, int species) const;

  const UnmixedIon& IonOf(const Found& one) const {
    return compounds[one.compound].ions[one.detection.ion];
  }

  // In order of member, and then of species.
  std::vector<Found> found;
  std::vector<StoredCompound> compounds;
  // Those that the study lacks.
  std::vector<StoredCompound> interferences;
};

// Learns from the runs what shape each member usually has, and which are
// isomers that a run may show as one peak.
class UsualPeaks {
 public:
  // The first two must outlive it. `may_merge` says of two main peaks whether a
  // run may show them as one.
  UsualPeaks(const PolarityPlan& plan, const SegmentPlan& segment,
             absl::FunctionRef<bool(const ElutionPeak&, const ElutionPeak&)>
                 may_merge);

  void Add(const PlannedRun& run, const RunMembers& members);

  // At the reference's widths. Its apex is at 0 seconds, and has the height 1.
  const ElutionProfile& ShapeOf(size_t member) const;

  // Whether a peak that the run detected may hold an isomer that it did not.
  bool MayBeMerged(size_t member, const RunMembers& members) const;

  // By member. A detected peak keeps its own shape and time, unless it may be
  // merged. Any other is sought with the usual shape, where the other runs have
  // it.
  std::vector<ExpectedPeak> ExpectedIn(const PlannedRun& run,
                                       const ScanSeries& ms1,
                                       const RunMembers& members) const;

 private:
  struct Isomer {
    size_t member;
    int runs_with_both = 0;
  };

  struct Member {
    // Those of the runs in which it is highest, the narrowest first.
    std::vector<std::pair<double, ElutionProfile>> shapes;
    ElutionProfile gaussian;
    int runs = 0;
    std::vector<Isomer> isomers;
  };

  const StudyCompound& CompoundOf(size_t member) const {
    return plan_.compounds[segment_.members[member]];
  }

  const PolarityPlan& plan_;
  const SegmentPlan& segment_;
  std::vector<Member> members_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_RUN_MEMBERS_H_
