// What the deconvolution of one run and that of a study both assume.

#ifndef UNMIX_CORE_DECONVOLUTION_PRIORS_H_
#define UNMIX_CORE_DECONVOLUTION_PRIORS_H_

namespace unmix {

// How far a fragment's m/z may exceed its precursor's mass: halfway to the next
// isotope.
inline constexpr double kOverPrecursorDa = 0.5;

// The Candidate::chance of a supposed isomer in the MS1 EICs that it would
// share. It adds a chi-square of 9 to the cost, so the isomer gets no part of a
// peak that is fitted as well without it.
inline constexpr double kIsomerMs1Chance = 0.01;

// Of the taller one's MS1 height. A component with less is taken for an
// interference that MS1 missed, since a misfit of the shape can give it that
// much.
inline constexpr double kMinIsomerShare = 0.1;

// The Candidate::chance that a compound has a given ion, where ions are grouped
// by shape. That is a round figure for some ten ions in each factor e of
// height, among 500 masses.
inline constexpr double kByShapeIonChance = 0.02;

// The chi-square that an unexplained peak costs in each channel of an MS2
// window. It is far above noise, since many moments are tried in many channels.
inline constexpr double kUnexplainedFragmentCost = 20;

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_PRIORS_H_
