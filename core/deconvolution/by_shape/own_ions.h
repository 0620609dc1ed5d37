// Whether a component of a fit is a compound. One that only mends a neighbour's
// shape, or is a piece of its peak, has no ions of its own.

#ifndef UNMIX_CORE_DECONVOLUTION_BY_SHAPE_OWN_IONS_H_
#define UNMIX_CORE_DECONVOLUTION_BY_SHAPE_OWN_IONS_H_

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/deconvolution/fit/blocks.h"
#include "core/deconvolution/fit/joint_nmf.h"

namespace unmix {

// A fit of one block, by component. It is a copy, so the fit may go on.
class FittedSpectra {
 public:
  // `block` must outlive it.
  FittedSpectra(const Block& block, const JointNmf& nmf);

  double ApexOf(int component) const { return apexes_[component]; }
  // These are at the apex. Zero where it is more likely not there.
  const std::vector<double>& HeightsOf(int component) const {
    return heights_[component];
  }
  // The component's share of all that is fitted to a channel at its apex.
  double ShareOf(int component, int channel) const;

  struct Verdict {
    // The channels that are clearly and mostly its own, and that no neighbour's
    // spectrum accounts for.
    std::vector<int> own_ions;
    // Their share of its heights.
    double own_share = 0;
    // Of the clearest of them.
    double signal_to_noise = 0;
    // The neighbour that it is most like, with no valley between them.
    std::optional<int> host;
    // Its heights over the host's, in the host's strong ions.
    double share_of_host = 0;
  };
  Verdict Judge(int component, double fwhm_seconds) const;

  // A taller neighbour's whole spectrum within the component's, at `share` of
  // its height. That is the neighbour's front or tail, which the component has
  // taken up.
  struct Copy {
    int of = 0;
    double share = 0;
  };
  std::optional<Copy> CopyIn(int component, double fwhm_seconds) const;

 private:
  bool Touch(int a, int b) const {
    return spans_[a].first <= spans_[b].second &&
           spans_[b].first <= spans_[a].second;
  }
  bool IsTwinOf(int component, int other) const;
  // The component's clear ions that the other lacks.
  int CountIonsBeyond(int other, int component) const;
  // A quantile of the component's heights over the other's, in the other's
  // strong ions.
  double RatioTo(int other, int component, double quantile) const;
  // Whether it plainly lacks ions that so much of the other would bring.
  bool LacksIonsOf(int other, int component, double ratio) const;
  bool HasValleyBetween(int component, int other, double fwhm_seconds) const;

  const Block& block_;
  std::vector<double> apexes_;
  std::vector<double> widths_;
  // Of the heights.
  std::vector<double> sums_;
  // The start and end of each profile.
  std::vector<std::pair<double, double>> spans_;
  // By component, then by channel.
  std::vector<std::vector<double>> heights_;
  // The same, of all components and the background.
  std::vector<std::vector<double>> totals_;
};

// Of the roots of two lists of heights.
double CosineOfRoots(std::span<const double> a, std::span<const double> b);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_BY_SHAPE_OWN_IONS_H_
