#include "core/ms/deconvolution.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/base/seed.h"
#include "core/base/status_macros.h"
#include "core/ms/refit.h"
#include "core/ms/stretch.h"
#include "core/nmf/joint_nmf.h"

namespace unmix {
namespace {

// In usual peak widths.
constexpr double kMiddleWidths = 8;
constexpr double kMarginWidths = 4;

ElutionProfile StartingProfile(const IonGroup& group, const TracedSeries& ms1) {
  const ElutionPeak* strongest = &group.main_peak();
  for (const IonSpecies& species : group.species) {
    if (species.monoisotopic().height > strongest->height)
      strongest = &species.monoisotopic();
  }
  const ElutionPeak& peak = *strongest;
  std::vector<ProfileSample> samples;
  for (int scan = peak.first_scan; scan < peak.end_scan; ++scan) {
    const double intensity = ms1.traces[peak.trace].At(scan).intensity;
    samples.push_back(
        {ms1.scans.seconds[scan], (intensity - peak.baseline) / peak.height,
         peak.height * peak.height /
             ms1.noise.Variance(intensity > 0 ? intensity : peak.height / 2)});
  }
  ElutionProfile profile(peak.apex_seconds, peak.fwhm_seconds);
  profile.Fit(samples, /*max_steps=*/10);
  return profile;
}

// The window that holds `mz` farthest from its edges.
std::optional<size_t> BestWindow(const std::vector<TracedSeries>& windows,
                                 double mz) {
  std::optional<size_t> best;
  double widest_margin = 0;
  for (size_t i = 0; i < windows.size(); ++i) {
    const IsolationWindow& window = *windows[i].scans.window;
    if (const double margin = std::min(mz - window.low_mz, window.high_mz - mz);
        margin >= widest_margin) {
      widest_margin = margin;
      best = i;
    }
  }
  return best;
}

// A wide window lets the precursor's isotopes in too, whose fragments no
// library has.
Spectrum WithoutIsotopes(const Spectrum& fragments, double tolerance_ppm) {
  // Pure carbon gives 0.0009; the rest is room for noise.
  constexpr double kMaxRatioPerDa = 0.0015;
  Spectrum kept;
  for (const Peak& peak : fragments) {
    const double tolerance = PpmToDa(tolerance_ppm, peak.mz);
    const auto lighter =
        FirstPeakFrom(fragments, peak.mz - kCarbon13Shift - tolerance);
    const bool is_isotope =
        lighter->mz <=
            std::min(peak.mz - kCarbon13Shift + tolerance, peak.mz - 0.5) &&
        peak.intensity <= kMaxRatioPerDa * peak.mz * lighter->intensity;
    if (!is_isotope) kept.push_back(peak);
  }
  return kept;
}

// Reads the components of a solved stretch.
class StretchReader {
 public:
  StretchReader(const TracedAcquisition& acquisition, const Stretch& stretch,
                const JointFit& fit)
      : acquisition_(acquisition),
        stretch_(stretch),
        fit_(fit),
        shares_(fit.profiles.size()) {
    for (size_t block = 0; block < fit.channels.size(); ++block) {
      for (size_t channel = 0; channel < fit.channels[block].size();
           ++channel) {
        for (const Loading& loading : fit.channels[block][channel].loadings) {
          shares_[loading.component].push_back(
              {block, channel, loading.height});
        }
      }
    }
  }

  UnmixedCompound Read(size_t component, const IonGroup& group) const {
    const ElutionProfile& profile = fit_.profiles[component];
    const std::vector<double>& seconds = acquisition_.ms1.scans.seconds;
    UnmixedCompound compound = {
        profile.ApexSeconds(seconds.front(), seconds.back()), {}};
    const double top = profile(compound.apex_seconds);
    const double area = profile.Area(seconds.front(), seconds.back());
    for (const IonSpecies& species : group.species) {
      UnmixedIon& ion = compound.ions.emplace_back();
      ion.mz = species.monoisotopic().mz;
      ion.charge = species.charge;
      const std::optional<size_t> window = BestWindow(acquisition_.ms2, ion.mz);
      ion.isolated = window.has_value();
      for (const Share& share : shares_[component]) {
        if (&TraceOf(share) ==
            &acquisition_.ms1.traces[species.monoisotopic().trace]) {
          ion.height = share.height * top;
          ion.area = share.height * area;
        } else if (window && share.block == *window + 1 &&
                   TraceOf(share).mz < ion.charge * ion.mz + 0.5) {
          ion.fragments.push_back({MzOf(share, profile), share.height * top});
        }
      }
      SortByMz(ion.fragments);
      ion.fragments =
          WithoutIsotopes(ion.fragments, acquisition_.ms2_tolerance_ppm);
    }
    return compound;
  }

 private:
  struct Share {
    size_t block;
    size_t channel;
    double height;
  };

  const Trace& TraceOf(const Share& share) const {
    return *stretch_.sources[share.block].traces[share.channel];
  }

  // From the centroids that are mostly this component's, since a trace can
  // blend fragments of slightly different mass.
  double MzOf(const Share& share, const ElutionProfile& profile) const {
    const Trace& trace = TraceOf(share);
    const std::vector<double>& fitted =
        fit_.channels[share.block][share.channel].fitted;
    double sum = 0;
    double total = 0;
    for (int i = 0; i < std::ssize(fitted); ++i) {
      const Peak point = trace.At(stretch_.sources[share.block].first_scan + i);
      if (point.intensity == 0 || fitted[i] <= 0) continue;
      const double own =
          share.height * profile(stretch_.blocks[share.block].seconds[i]);
      const double weight = own * std::pow(own / fitted[i], 2);
      sum += weight * point.mz;
      total += weight;
    }
    return total > 0 ? sum / total : trace.mz;
  }

  const TracedAcquisition& acquisition_;
  const Stretch& stretch_;
  const JointFit& fit_;
  // By component.
  std::vector<std::vector<Share>> shares_;
};

// The groups [first, end) that a stretch answers for.
struct Middle {
  size_t first;
  size_t end;
};

std::vector<Middle> CutIntoMiddles(const std::vector<IonGroup>& groups,
                                   double seconds) {
  std::vector<Middle> middles;
  for (size_t i = 0; i < groups.size(); ++i) {
    if (middles.empty() ||
        groups[i].main_peak().apex_seconds >
            groups[middles.back().first].main_peak().apex_seconds + seconds) {
      middles.push_back({i, i});
    }
    middles.back().end = i + 1;
  }
  return middles;
}

absl::StatusOr<std::vector<UnmixedCompound>> UnmixStretch(
    const TracedAcquisition& acquisition, const std::vector<IonGroup>& groups,
    const std::vector<ElutionProfile>& starts, Middle middle,
    std::optional<Solver> solver, uint64_t seed, const Context& context) {
  const double margin = kMarginWidths * acquisition.fwhm_seconds;
  const double from = groups[middle.first].main_peak().apex_seconds - margin;
  const double to = groups[middle.end - 1].main_peak().apex_seconds + margin;
  std::vector<const IonGroup*> members;
  std::vector<ElutionProfile> profiles;
  size_t first_of_middle = 0;
  for (size_t i = 0; i < groups.size(); ++i) {
    if (i == middle.first) first_of_middle = members.size();
    const bool in_middle = middle.first <= i && i < middle.end;
    if (in_middle ||
        (starts[i].end_seconds() > from && starts[i].start_seconds() < to)) {
      members.push_back(&groups[i]);
      profiles.push_back(starts[i]);
    }
  }
  const Stretch stretch =
      BuildStretch(acquisition, members, profiles, from, to);
  UNMIX_ASSIGN_OR_RETURN(
      JointFit fit,
      FactorizeJointly(stretch.blocks, std::move(profiles), context));
  if (solver)
    UNMIX_RETURN_IF_ERROR(
        RefitWindows(stretch.blocks, *solver, seed, context, fit));
  const StretchReader reader(acquisition, stretch, fit);
  std::vector<UnmixedCompound> compounds;
  for (size_t i = middle.first; i < middle.end; ++i) {
    compounds.push_back(
        reader.Read(first_of_middle + i - middle.first, groups[i]));
  }
  return compounds;
}

}  // namespace

absl::StatusOr<std::vector<UnmixedCompound>> Deconvolve(
    const TracedAcquisition& acquisition, const std::vector<IonGroup>& groups,
    std::optional<Solver> solver, uint64_t seed, Context& context) {
  constexpr absl::string_view kStage = "unmixing";
  std::vector<ElutionProfile> starts;
  for (const IonGroup& group : groups) {
    UNMIX_RETURN_IF_ERROR(context.Report({kStage, 0}));
    starts.push_back(StartingProfile(group, acquisition.ms1));
  }
  const std::vector<Middle> middles =
      CutIntoMiddles(groups, kMiddleWidths * acquisition.fwhm_seconds);
  const auto unmix = [&](size_t i) {
    return UnmixStretch(acquisition, groups, starts, middles[i], solver,
                        SeedFor(seed, i), context);
  };
  UNMIX_ASSIGN_OR_RETURN(auto stretches,
                         ParallelMap<std::vector<UnmixedCompound>>(
                             context, middles.size(), unmix, kStage));
  std::vector<UnmixedCompound> compounds;
  for (auto& stretch : stretches)
    std::ranges::move(stretch, std::back_inserter(compounds));
  return compounds;
}

}  // namespace unmix
