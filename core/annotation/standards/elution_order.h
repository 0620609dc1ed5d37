#ifndef UNMIX_CORE_ANNOTATION_STANDARDS_ELUTION_ORDER_H_
#define UNMIX_CORE_ANNOTATION_STANDARDS_ELUTION_ORDER_H_

#include <span>
#include <vector>

namespace unmix {

// A standard and a row that may be its peak.
struct StandardPeak {
  size_t standard = 0;
  size_t row = 0;
  // Where each elutes, on any one scale.
  double standard_time = 0;
  double row_time = 0;
  // Positive, and higher for a likelier pair.
  double gain = 0;
};

// The indices of those `peaks` that give each standard and each row at most one
// partner, at the highest gain. Standards that vie for the same rows keep their
// order of elution, so a drift does not give one isomer the other's peak.
std::vector<size_t> PairInOrderOfElution(std::span<const StandardPeak> peaks);

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_STANDARDS_ELUTION_ORDER_H_
