// A stretch of a run as a problem for JointNmf.

#ifndef UNMIX_CORE_DECONVOLUTION_SEGMENT_H_
#define UNMIX_CORE_DECONVOLUTION_SEGMENT_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/deconvolution/fit/blocks.h"
#include "core/deconvolution/fit/elution_profile.h"
#include "core/ions/ion_groups.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {

class Stretch {
 public:
  // Component k is groups[k], and starts as profiles[k]. It may contribute to
  // the MS1 traces of its own ions, and in the windows that hold one of them to
  // the fragments that are no heavier. `acquisition` must outlive the stretch.
  // Fails only if cancelled.
  static absl::StatusOr<Stretch> Build(const TracedAcquisition& acquisition,
                                       std::span<const IonGroup* const> groups,
                                       std::span<const ElutionProfile> profiles,
                                       double from_seconds, double to_seconds,
                                       const Context& context);

  // MS1, then each series of MS2.
  const std::vector<Block>& blocks() const { return blocks_; }

  const Trace& TraceOf(size_t block, size_t channel) const;

  // The index in its series of a block's first scan.
  int FirstScanOf(size_t block) const { return first_scans_[block]; }

  // Lets a component that MS1 does not show contribute to the fragments of a
  // block.
  void AdmitUnseen(int component, const ElutionProfile& profile, size_t block);

  // Lets it also contribute to whatever else `original` may, MS1 included.
  void AdmitAsIsomer(int component, int original);

 private:
  explicit Stretch(const TracedAcquisition& acquisition)
      : acquisition_(&acquisition) {}

  Block& AddBlock(const ScanSeries& series, const NoiseModel& noise,
                  double from_seconds, double to_seconds);
  Channel& AddChannel(const Trace& trace, int first_scan, int end_scan);
  void AddMs1Channels(std::span<const IonGroup* const> groups,
                      std::span<const ElutionProfile> profiles);
  absl::Status AddMs2Channels(size_t window,
                              std::span<const IonGroup* const> groups,
                              std::span<const ElutionProfile> profiles,
                              const Context& context);

  const TracedAcquisition* acquisition_;
  std::vector<Block> blocks_;
  std::vector<int> first_scans_;
  // One for each channel: of MS1, and by series of MS2.
  std::vector<const Trace*> ms1_traces_;
  std::vector<std::vector<Trace>> ms2_traces_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_SEGMENT_H_
