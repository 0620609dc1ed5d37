// Which formula's isotope envelope a peak belongs to, and where in it.

#ifndef UNMIX_CORE_IONS_ENVELOPE_FIT_H_
#define UNMIX_CORE_IONS_ENVELOPE_FIT_H_

#include <span>

#include "core/chem/isotope_envelope.h"
#include "core/peaks/elution_peaks.h"

namespace unmix {

inline constexpr int kMaxCharge = 6;
// A dozen chlorines reach so far beyond their tallest peak.
inline constexpr int kMaxNeutronsApart = 14;

// An envelope laid over a peak.
struct EnvelopeFit {
  // Never null. It lives as long as the program.
  const IsotopeEnvelope* envelope = nullptr;
  int charge = 1;
  // The peak's step.
  int neutrons = 0;

  // The height of a step as a share of the peak's.
  double ShareAt(int step) const {
    return envelope->At(step).height / envelope->At(neutrons).height;
  }
};

// Whether any elements' isotopes can lie so far apart, give or take
// `tolerance_da`. Returns the neutrons between them, or 0.
int NeutronsBetween(double from_mz, double to_mz, int charge,
                    double tolerance_da);

// Tries each charge with the envelopes of organic molecules of the mass of
// `tallest`, with and without Cl, Br, S, Si, K, B, Fe and Se, and returns the
// likeliest. `coeluting` are the peaks that may be its isotopes.
EnvelopeFit FitEnvelope(const ElutionPeak& tallest,
                        std::span<const ElutionPeak* const> coeluting,
                        const EicSeries& ms1);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_ENVELOPE_FIT_H_
