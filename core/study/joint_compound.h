// A compound of a study after the joint fit, and how it is read from the runs.

#ifndef UNMIX_CORE_STUDY_JOINT_COMPOUND_H_
#define UNMIX_CORE_STUDY_JOINT_COMPOUND_H_

#include <cstddef>
#include <span>
#include <vector>

#include "core/deconvolution/by_shape/quantifier.h"
#include "core/study/measurement.h"
#include "core/study/segment_model.h"

namespace unmix {

UNMIX_ARCHIVE_AS_BYTES(Measurement);

template <typename Archive>
void serialize(Archive& archive, IonStanding& ion) {
  archive(ion.mz, ion.height, ion.others, ion.background, ion.noise,
          ion.saturated);
}

struct JointCompound {
  // The index of the plan's compound. Those that were split from one have the
  // same.
  size_t compound = 0;
  // The index among the plan's runs of the one in which it is highest.
  size_t top_run = 0;
  // With the heights and the profile of that run, at its time in the first run.
  UnmixedCompound unmixed;
  // The ions that were measured, the main one first.
  std::vector<double> measured_mz;
  // By those, then by the plan's run.
  std::vector<std::vector<Measurement>> measurements;
  // Only where ions were grouped by shape: all of them at the heights of the
  // top run, and how the measured ones stand.
  Spectrum spectrum;
  std::vector<IonStanding> standings;

  UNMIX_ARCHIVED(compound, top_run, unmixed, measured_mz, measurements,
                 spectrum, standings)
};

// Follows one component through the last pass over the runs.
class CompoundTracker {
 public:
  // The segment owns the component. `model` must outlive this.
  CompoundTracker(const SegmentModel& model, int component,
                  std::vector<double> measured_mz);

  // `measure` gives the measurement of one of the ions. Returns whether the
  // compound is higher in this run than in all before that detected it.
  bool Add(const SegmentModel::FittedRun& run,
           absl::FunctionRef<Measurement(int ion)> measure);

  // IntegrateEic() of the component, in an MS1 channel.
  Measurement Integrate(const SegmentModel::FittedRun& run,
                        size_t channel) const;

  // Both are of the top run, and zero if no run detected it.
  double highest() const { return highest_; }
  double top_amount() const { return top_amount_; }

  // With the heights and areas of its measured ions, and nothing else of them.
  JointCompound Finish() &&;

 private:
  const PolarityPlan& plan_;
  int component_;
  JointCompound joint_;
  double total_weight_ = 0;
  double mean_seconds_ = 0;
  double highest_ = 0;
  double top_amount_ = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_JOINT_COMPOUND_H_
