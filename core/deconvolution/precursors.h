// The components of a segment as one isolation window sees them, and which
// fragments each is likely to give.

#ifndef UNMIX_CORE_DECONVOLUTION_PRECURSORS_H_
#define UNMIX_CORE_DECONVOLUTION_PRECURSORS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/deconvolution/fit/blocks.h"
#include "core/deconvolution/fit/elution_profile.h"
#include "core/ions/ion_groups.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {

class Precursor {
 public:
  // Nothing if the window isolates none of the group's ions.
  static std::optional<Precursor> Of(int component, const IonGroup& group,
                                     const ElutionProfile& profile,
                                     const ScanSeries& window);

  // For a component that only the fragments show.
  static Precursor Ms2Only(int component, const ElutionProfile& profile,
                           const ScanSeries& window);

  // The scans [first_scan, end_scan) in which it is well above its foot.
  int first_scan() const { return first_scan_; }
  int end_scan() const { return end_scan_; }

  // Nothing unless the EIC has a centroid in those scans and is light enough.
  std::optional<Candidate> CandidateFor(const Eic& fragment,
                                        const PickedAcquisition& acquisition,
                                        const NoiseModel& noise) const;

  // Nothing unless the fragment is light enough. `noise_ppm` is the error that
  // the scatter of its centroids adds.
  std::optional<Candidate> CandidateAt(
      double mz, double noise_ppm, const PickedAcquisition& acquisition) const;

 private:
  // What the window lets in of one species.
  struct Isolated {
    const IonSpecies* species;
    // The heights of the monoisotopic peak and of the others, if inside.
    double light = 0;
    double heavy = 0;
    uint8_t phases = 0;
  };

  Precursor(int component, const ElutionProfile& profile,
            const ScanSeries& window);

  // If `mz` is that of one of its own ions, which passed the collision cell.
  std::optional<Candidate> AsUnfragmented(
      double mz, const PickedAcquisition& acquisition) const;
  std::optional<Candidate> AsFragment(
      double mz, double noise_ppm, const PickedAcquisition& acquisition) const;

  int component_;
  int first_scan_ = 0;
  int end_scan_ = 0;
  std::vector<Isolated> isolated_;
  double height_ = 0;
  double max_fragment_mz_ = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_PRECURSORS_H_
