// What the deconvolution of a run gives.

#ifndef UNMIX_CORE_DECONVOLUTION_UNMIXED_COMPOUND_H_
#define UNMIX_CORE_DECONVOLUTION_UNMIXED_COMPOUND_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "core/chem/spectrum.h"

namespace unmix {

// Why an ion has no MS2 spectrum.
enum class NoSpectrum {
  kOutsideWindows,
  // By a data-dependent instrument, while it eluted.
  kNotSelected,
  // It was isolated, but no fragment above the noise elutes with it.
  kNoFragments,
};

struct UnmixedIon {
  // Of the monoisotopic peak.
  double height = 0;
  // In intensity times seconds.
  double area = 0;
  // At their heights at the apex, without their heavier isotopes.
  Spectrum fragments;
  // Applies if there are none.
  NoSpectrum no_spectrum = NoSpectrum::kOutsideWindows;
  // The indices of the fragments that may as well be a co-eluting compound's.
  std::vector<int> shared_fragments = {};
  // Its share of the MS1 signal in the windows of its data-dependent scans.
  std::optional<double> precursor_purity = std::nullopt;
  // Whether the detector compressed or clipped its top.
  bool saturated = false;
};

struct ProfilePoint {
  double seconds = 0;
  // As a share of the height at the apex.
  double level = 0;
};

struct UnmixedCompound {
  // The index of its ions' group. Isomers under one peak have the same.
  size_t group = 0;
  double apex_seconds = 0;
  // At half height.
  double width_seconds = 0;
  // At the MS1 scans.
  std::vector<ProfilePoint> profile;
  // One for each species of the group, in its order.
  std::vector<UnmixedIon> ions;
  // Only on request: all that it contributes to MS1 and to each series of MS2,
  // at the apex and untidied. MS1 is empty where the group already says it.
  std::vector<Spectrum> shares;

  void MoveTo(double seconds) {
    for (ProfilePoint& point : profile) point.seconds += seconds - apex_seconds;
    apex_seconds = seconds;
  }
};

struct Deconvolution {
  std::vector<UnmixedCompound> compounds;
  // The fragment EICs that were factorized.
  int64_t ms2_eics = 0;
  // With the shares: the components that only fragments show. They have no
  // group and no ions.
  std::vector<UnmixedCompound> interferences = {};
};

inline Deconvolution Concatenate(std::vector<Deconvolution> parts) {
  Deconvolution whole;
  for (Deconvolution& part : parts) {
    for (UnmixedCompound& compound : part.compounds)
      whole.compounds.push_back(std::move(compound));
    for (UnmixedCompound& interference : part.interferences)
      whole.interferences.push_back(std::move(interference));
    whole.ms2_eics += part.ms2_eics;
  }
  return whole;
}

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_UNMIXED_COMPOUND_H_
