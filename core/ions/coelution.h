// Whether two chromatographic peaks have one shape, as a compound's ions do.

#ifndef UNMIX_CORE_IONS_COELUTION_H_
#define UNMIX_CORE_IONS_COELUTION_H_

#include <span>
#include <vector>

#include "core/peaks/elution_peaks.h"

namespace unmix {

// How one ion of a compound follows another through the peak: as a power of it.
struct Response {
  double power = 1;
  // The standard deviation of the power's logarithm.
  double spread = 0;
};

// Isotopes and in-source fragments keep their ratio.
inline constexpr Response kProportional = {1, 0.1};

// Under these odds, no mass makes two peaks one compound's. Clear peaks of one
// shape have them at a seventh of a width apart.
inline constexpr double kLeastCoelutionOdds = 0.05;

// The odds from which on an ion joins a compound. To lose a compound's row is
// worse than to give one of its ions a row.
inline constexpr double kMinJoiningOdds = 5;

// How one peak differs from another, and how well that is known.
class Coelution {
 public:
  Coelution(const ElutionPeak& leader, const ElutionPeak& follower,
            const EicSeries& series);

  // By what factor the two shapes are likelier for one compound's ions than for
  // two compounds that elute within a width. It is up to about 100.
  double Odds(Response response) const;

 private:
  // The follower's delay in widths, and the logarithm of its power.
  double delay_ = 0;
  double delay_variance_ = 0;
  double log_power_ = 0;
  double log_power_variance_ = 0;
  // 0 if they are plainly unlike.
  double fit_ = 0;
};

// Finds peaks by their time.
class PeaksByTime {
 public:
  explicit PeaksByTime(std::vector<const ElutionPeak*> peaks);
  // It points into `peaks`.
  explicit PeaksByTime(const std::vector<ElutionPeak>& peaks);

  // The indices among those given of the peaks with their apex within so many
  // of its widths of that of `peak`, in order of time.
  std::span<const int> Around(const ElutionPeak& peak, double widths) const;

  // How many peaks that are no taller lie in a width around `peak`; at least 1.
  double CrowdingAt(const ElutionPeak& peak) const;

 private:
  std::vector<const ElutionPeak*> peaks_;
  std::vector<int> order_;
};

// Farther apart, one Gaussian explains only half of another.
inline constexpr double kMaxApartWidths = 0.5;

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_COELUTION_H_
