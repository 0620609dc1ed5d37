#include "core/study/joint_compound.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/deconvolution/profiles.h"
#include "core/study/gap_filling.h"

namespace unmix {

CompoundTracker::CompoundTracker(const SegmentModel& model, int component,
                                 std::vector<double> measured_mz)
    : plan_(model.plan()), component_(component) {
  joint_.compound = *model.OwnCompoundOf(component);
  joint_.measurements.assign(measured_mz.size(),
                             std::vector<Measurement>(plan_.runs.size()));
  joint_.measured_mz = std::move(measured_mz);
}

bool CompoundTracker::Add(const SegmentModel::FittedRun& run,
                          absl::FunctionRef<Measurement(int ion)> measure) {
  const ExpectedPeak& expected = run.expected[component_];
  if (!expected.recorded) return false;
  const PlannedRun& planned = plan_.runs[run.index];
  // Half a peak can show that a compound is there, but not that it is not.
  const bool is_cut_off =
      std::min(expected.start.seconds - planned.stored.first_seconds,
               planned.stored.last_seconds - expected.start.seconds) <
      expected.shape.nominal_width_seconds() / 2;
  for (int ion = 0; ion < std::ssize(joint_.measurements); ++ion) {
    const Measurement measurement = measure(ion);
    if (!is_cut_off || measurement.present())
      joint_.measurements[ion][run.index] = measurement;
  }
  const Measurement& main = joint_.measurements[0][run.index];
  if (main.presence != Presence::kDetected) return false;
  const double weight = std::sqrt(main.height);
  total_weight_ += weight;
  mean_seconds_ +=
      (planned.alignment.warp.ToReference(main.rt_seconds) - mean_seconds_) *
      weight / total_weight_;
  if (main.height <= highest_) return false;
  highest_ = main.height;
  const Placement& placement = run.placements[component_];
  top_amount_ = placement.amount;
  joint_.top_run = run.index;
  joint_.unmixed.apex_seconds = placement.seconds;
  joint_.unmixed.width_seconds = expected.shape.WidthSeconds();
  joint_.unmixed.profile = SampleProfile(
      expected.shape.Shifted(placement.seconds), 1, run.scans.ms1.scans);
  return true;
}

Measurement CompoundTracker::Integrate(const SegmentModel::FittedRun& run,
                                       size_t channel) const {
  return IntegrateEic(run.blocks[0], run.blocks[0].channels[channel],
                      run.fit.ViewOf(0, channel), run.fit.FitOf(0, channel),
                      component_, run.expected[component_].shape,
                      run.placements[component_].seconds);
}

JointCompound CompoundTracker::Finish() && {
  const Measurement& in_first = joint_.measurements[0][plan_.first];
  joint_.unmixed.MoveTo(
      in_first.presence == Presence::kDetected
          ? in_first.rt_seconds
          : plan_.first_run().alignment.warp.FromReference(mean_seconds_));
  for (const std::vector<Measurement>& of_ion : joint_.measurements)
    joint_.unmixed.ions.push_back(
        {of_ion[joint_.top_run].height, of_ion[joint_.top_run].area, {}});
  return std::move(joint_);
}

}  // namespace unmix
