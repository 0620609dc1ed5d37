#include "core/deconvolution/precursors.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <tuple>

#include "core/deconvolution/priors.h"
#include "core/peaks/instrument/mass_scatter.h"

namespace unmix {
namespace {

// Of a profile's top. A centroid lower in its foot is no sign of a fragment,
// and would only add candidates.
constexpr double kBodyLevel = 0.15;
// A spectrum has about this many fragments for each factor e of height...
constexpr double kFragmentsPerE = 6;
// ...up to this share of their sum, and fewer beyond.
constexpr double kUsualShare = 0.035;
// No fragment is taller than so many times all that its precursor yields. The
// yield is the run's mean, and a fragile ion may be mostly fragments in MS1.
constexpr double kMaxOverYield = 5;
// Fragments spread over this share of the masses under their precursor's.
constexpr double kSpread = 0.8;
// From this FormulaDensity() on, a mass is taken to be a likely formula's.
constexpr double kLikelyDensity = 8;

}  // namespace

Precursor::Precursor(int component, const ElutionProfile& profile,
                     const ScanSeries& window)
    : component_(component) {
  std::tie(first_scan_, end_scan_) =
      window.ScansBetween(profile.start_seconds(), profile.end_seconds());
  const auto is_low = [&](int scan) {
    return profile(window.seconds[scan]) < kBodyLevel;
  };
  while (first_scan_ < end_scan_ && is_low(first_scan_)) ++first_scan_;
  while (first_scan_ < end_scan_ && is_low(end_scan_ - 1)) --end_scan_;
}

std::optional<Precursor> Precursor::Of(int component, const IonGroup& group,
                                       const ElutionProfile& profile,
                                       const ScanSeries& window) {
  std::optional<Precursor> precursor;
  for (const IonSpecies& species : group.species) {
    Isolated isolated = {&species};
    double heaviest = 0;
    for (const ElutionPeak& peak : species.isotopes) {
      uint8_t phases = 0;
      for (size_t i = 0; i < window.windows.size(); ++i) {
        if (window.WindowAt(species.monoisotopic().apex_seconds, i)
                .Contains(peak.mz))
          phases |= 1 << i;
      }
      if (phases == 0) continue;
      if (isolated.phases == 0) isolated.phases = phases;
      (&peak == &species.monoisotopic() ? isolated.light : isolated.heavy) +=
          peak.height;
      heaviest = std::max(heaviest, species.charge * peak.mz);
    }
    if (isolated.phases == 0) continue;
    if (!precursor) precursor = Precursor(component, profile, window);
    precursor->isolated_.push_back(isolated);
    precursor->height_ += isolated.light + isolated.heavy;
    precursor->max_fragment_mz_ =
        std::max(precursor->max_fragment_mz_, heaviest + kOverPrecursorDa);
  }
  return precursor;
}

Precursor Precursor::Ms2Only(int component, const ElutionProfile& profile,
                             const ScanSeries& window) {
  Precursor precursor(component, profile, window);
  precursor.max_fragment_mz_ = window.windows.back().high_mz;
  return precursor;
}

std::optional<Candidate> Precursor::AsUnfragmented(
    double mz, const PickedAcquisition& acquisition) const {
  // Round figures: some of a precursor often survives, at a height anywhere
  // within a few factors e, and seldom more than a third of it.
  constexpr double kChance = 0.3;
  constexpr double kUsualSurvival = 0.3;
  // All of it, with room for the errors of both heights.
  constexpr double kMaxSurvival = 2;
  for (const Isolated& isolated : isolated_) {
    for (const ElutionPeak& peak : isolated.species->isotopes) {
      if (std::abs(peak.mz - mz) > PpmToDa(acquisition.ms2_tolerance_ppm, mz))
        continue;
      const double yield = acquisition.fragment_yield * peak.height;
      return Candidate{component_, kChance, kUsualSurvival * yield,
                       isolated.phases,
                       kMaxSurvival * std::max(yield, peak.height)};
    }
  }
  return std::nullopt;
}

std::optional<Candidate> Precursor::CandidateFor(
    const Eic& fragment, const PickedAcquisition& acquisition,
    const NoiseModel& noise) const {
  // The m/z of a weak centroid scatters more. At so many times the floor, its
  // variance is taken to be twice a strong one's.
  constexpr int kWeakOverFloor = 3;
  if (fragment.mz > max_fragment_mz_) return std::nullopt;
  // The m/z while it elutes, since an EIC can blend fragments.
  int points = 0;
  double sum = 0;
  double total = 0;
  for (int scan = std::max(first_scan_, fragment.first_scan);
       scan < std::min(end_scan_, fragment.end_scan()); ++scan) {
    const Peak point = fragment.At(scan);
    points += static_cast<int>(point.intensity > 0);
    sum += point.intensity * point.mz;
    total += point.intensity;
  }
  if (points == 0) return std::nullopt;
  return CandidateAt(
      sum / total,
      acquisition.ms2_tolerance_ppm / kToleranceSigmas *
          std::sqrt(1.0 / points + kWeakOverFloor * noise.floor / total),
      acquisition);
}

std::optional<Candidate> Precursor::CandidateAt(
    double mz, double noise_ppm, const PickedAcquisition& acquisition) const {
  if (mz > max_fragment_mz_) return std::nullopt;
  std::optional<Candidate> candidate = AsFragment(mz, noise_ppm, acquisition);
  const std::optional<Candidate> survivor = AsUnfragmented(mz, acquisition);
  if (!survivor || !candidate) return survivor ? survivor : candidate;
  // What breaks off in the source does so in the cell too.
  candidate->chance = survivor->chance;
  candidate->phases |= survivor->phases;
  candidate->usual_height =
      std::max(candidate->usual_height, survivor->usual_height);
  return candidate;
}

std::optional<Candidate> Precursor::AsFragment(
    double mz, double noise_ppm, const PickedAcquisition& acquisition) const {
  const MassPrior& prior = acquisition.mass_prior;
  const MassPrior::Fragment plain = prior.Judge(mz, noise_ppm);
  if (isolated_.empty()) {
    // A factor on the chance, so that compounds which MS1 shows come first.
    constexpr double kDoubt = 0.1;
    // Its precursor is not known, and is taken to be a middling metabolite, or
    // as heavy as the fragment.
    constexpr double kUsualPrecursorDa = 300;
    return Candidate{component_,
                     kDoubt * kFragmentsPerE * plain.share() /
                         (kSpread * std::max(mz, kUsualPrecursorDa))};
  }
  // Where the mass is a likely formula's as it is, a 13C in it adds little.
  const bool may_be_labelled = plain.density < kLikelyDensity;
  const MassPrior::Fragment labelled =
      may_be_labelled ? prior.Judge(mz - kCarbon13Shift, noise_ppm) : plain;
  const double yield = acquisition.fragment_yield * height_;
  Candidate candidate = {component_, 0, kUsualShare * yield, kAllPhases,
                         kMaxOverYield * yield};
  double most = 0;
  for (const auto& [species, light, heavy, phases] : isolated_) {
    const double parent_mz = species->charge * species->monoisotopic().mz;
    const auto share_of = [&, charge = species->charge](
                              const MassPrior::Fragment& part) {
      if (part.mz > parent_mz - kOverPrecursorDa) return 0.0;
      return part.share() * (charge == 1 ? prior.OfLoss(parent_mz, part) : 1);
    };
    // About half of a heavy isotope's fragments have lost the 13C.
    const double chance =
        ((light + heavy / 2) * share_of(plain) +
         (heavy > 0 && may_be_labelled ? heavy * share_of(labelled) : 0)) /
        height_ * kFragmentsPerE / (kSpread * parent_mz);
    candidate.chance += chance;
    if (chance > most) candidate.phases = phases;
    most = std::max(most, chance);
  }
  if (candidate.chance == 0) return std::nullopt;
  return candidate;
}

}  // namespace unmix
