#include "core/analysis/identify/library_offset.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include "core/analysis/identify/identify_warnings.h"
#include "core/annotation/search.h"
#include "core/chem/mass_prior.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// An instrument that is further off has not been calibrated at all.
constexpr double kWidestOffsetPpm = 60;

std::vector<const UnmixedCompound*> TallestWithSpectra(
    const UnmixedAcquisition& acquisition) {
  // The tallest have the best masses and spectra. More would only add to the
  // time of this wide search.
  constexpr size_t kMaxCompounds = 100;
  std::vector<const UnmixedCompound*> tallest;
  for (const UnmixedCompound& compound : acquisition.compounds) {
    if (!compound.ions[0].fragments.empty()) tallest.push_back(&compound);
  }
  std::ranges::stable_sort(
      tallest, std::greater(),
      [](const UnmixedCompound* one) { return one->ions[0].height; });
  tallest.resize(std::min(tallest.size(), kMaxCompounds));
  return tallest;
}

double FragmentErrorPpm(const Spectrum& fragments, const Match& match) {
  std::vector<double> errors;
  for (const Peak& known : match.record->peaks) {
    const double reach = match.fragment_tolerance_da;
    const auto first = FirstPeakFrom(fragments, known.mz - reach);
    const auto end = FirstPeakFrom(fragments, known.mz + reach);
    if (first >= end) continue;
    const double mz =
        std::ranges::max_element(first, end, {}, &Peak::intensity)->mz;
    errors.push_back(1e6 * (mz / known.mz - 1));
  }
  return Median(std::move(errors));
}

// The error that most compounds share, if it is enough to matter; or 0.
double SharedOffsetPpm(const std::vector<double>& errors) {
  // Two could be wrong names that happen to agree.
  constexpr int kMinCompounds = 3;
  // For the scatter of a compound's mean mass, and the rounding of libraries.
  constexpr double kAgreementPpm = 5;
  const double offset = Median(errors);
  const auto agreeing = std::ranges::count_if(errors, [&](double error) {
    return std::abs(error - offset) < kAgreementPpm;
  });
  // Two thirds must agree, which leaves room for some wrong names.
  return agreeing >= kMinCompounds && 3 * agreeing >= 2 * std::ssize(errors) &&
                 std::abs(offset) >= kLeastOffsetPpm
             ? offset
             : 0;
}

}  // namespace

void FindOffsetsByLibrary(std::span<const Library* const> libraries,
                          const IdentifyOptions& options,
                          UnmixedAcquisition& acquisition,
                          std::vector<std::string>& warnings) {
  // A match that chance does not give, however wide the search.
  constexpr int kMinMatchedPeaks = 3;
  constexpr double kMinSimilarity = 0.6;
  // Bins of 0.01 Da, wider than the scatter of one ion's m/z.
  constexpr int kBinsPerDa = 100;
  if (acquisition.ms1_offset_ppm != 0) return;
  // By precursor, so that isomers and repeated peaks count once.
  std::map<double, std::pair<double, double>> errors;
  for (const UnmixedCompound* compound : TallestWithSpectra(acquisition)) {
    const double mz = acquisition.groups[compound->group].main_peak().mz;
    const Spectrum& fragments = compound->ions[0].fragments;
    const double reach = PpmToDa(kWidestOffsetPpm, mz);
    const std::vector<Match> matches = Search(
        {mz, acquisition.polarity, fragments, compound->apex_seconds},
        libraries,
        {reach, std::max(reach, options.fragment_tolerance_da),
         kMinMatchedPeaks, Measure::kEntropy, options.rt_tolerance_seconds});
    const auto best = std::ranges::max_element(
        matches, {}, [](const Match& one) { return one.similarity.score; });
    if (best == matches.end() || best->similarity.score < kMinSimilarity)
      continue;
    errors.try_emplace(std::round(kBinsPerDa * mz), best->precursor_error_ppm,
                       FragmentErrorPpm(fragments, *best));
  }
  std::vector<double> ms1;
  std::vector<double> ms2;
  for (const auto& [mass, error] : errors) {
    ms1.push_back(error.first);
    ms2.push_back(error.second);
  }
  acquisition.ms1_offset_ppm = SharedOffsetPpm(ms1);
  WarnOfOffset(1, acquisition.ms1_offset_ppm, warnings);
  if (acquisition.ms2_offset_ppm != 0) return;
  acquisition.ms2_offset_ppm = SharedOffsetPpm(ms2);
  WarnOfOffset(2, acquisition.ms2_offset_ppm, warnings);
}

}  // namespace unmix
