#ifndef UNMIX_CORE_ANNOTATION_MIRROR_H_
#define UNMIX_CORE_ANNOTATION_MIRROR_H_

#include <vector>

#include "core/annotation/similarity.h"
#include "core/chem/spectrum.h"

namespace unmix {

struct Compound;
struct Match;

// What a compound was compared with, for a mirror plot.
struct Mirror {
  // The record's spectrum or, for a name by accurate mass, the isotope pattern
  // of its formula.
  Spectrum reference;
  // For a spectrum, as many as the match has matched peaks.
  std::vector<PeakPair> pairs;
};

Mirror MirrorOf(const Compound& compound, const Match& match);

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_MIRROR_H_
