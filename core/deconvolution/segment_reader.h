#ifndef UNMIX_CORE_DECONVOLUTION_SEGMENT_READER_H_
#define UNMIX_CORE_DECONVOLUTION_SEGMENT_READER_H_

#include <cstddef>
#include <map>
#include <vector>

#include "core/deconvolution/dependent_spectra.h"
#include "core/deconvolution/fit/joint_nmf.h"
#include "core/deconvolution/segment.h"
#include "core/deconvolution/unmixed_compound.h"

namespace unmix {

// Reads the components of a solved segment as compounds.
class SegmentReader {
 public:
  // The arguments must outlive the reader.
  SegmentReader(const PickedAcquisition& acquisition, const Segment& segment,
                const JointFit& fit);

  // `group` has the MS1 ions that the component may have a share of.
  UnmixedCompound Read(int component, const IonGroup& group) const;

  // For each species of the group, what the other components give its EIC at
  // the apex of its peak.
  std::vector<double> OthersUnder(int component, const IonGroup& group) const;

  // See UnmixedCompound::shares.
  std::vector<Spectrum> SharesOf(int component) const;

 private:
  struct Share {
    size_t block;
    size_t channel;
    Loading loading;
  };

  void ReadFragments(int component, double apex_seconds,
                     const IonSpecies& species,
                     const std::vector<size_t>& windows, UnmixedIon& ion) const;
  std::vector<FittedIon> FittedIonsNear(const IonSpecies& species) const;
  double MzOf(const Share& share) const;

  const PickedAcquisition& acquisition_;
  const Segment& segment_;
  const JointFit& fit_;
  // By component.
  std::vector<std::vector<Share>> shares_;
  std::map<const Eic*, size_t> ms1_channels_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_SEGMENT_READER_H_
