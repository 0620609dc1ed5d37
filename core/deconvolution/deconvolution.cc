#include "core/deconvolution/deconvolution.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <utility>

#include "core/base/seed.h"
#include "core/base/status_macros.h"
#include "core/deconvolution/fit/joint_nmf.h"
#include "core/deconvolution/hold_to_eics.h"
#include "core/deconvolution/priors.h"
#include "core/deconvolution/profiles.h"
#include "core/deconvolution/refit.h"
#include "core/deconvolution/segment.h"
#include "core/deconvolution/segment_plan.h"
#include "core/deconvolution/segment_reader.h"
#include "core/ions/coelution.h"

namespace unmix {
namespace {

// For a component to count as a compound. One alone may just be distorted.
constexpr int kMinOwnFragments = 2;

// The strongest peak that is not saturated.
const ElutionPeak& ClearestPeak(const IonGroup& group,
                                const NoiseModel& noise) {
  const ElutionPeak* clearest = &group.strongest_peak();
  for (const IonSpecies& species : group.species) {
    if (&species.monoisotopic() != clearest) continue;
    for (const ElutionPeak& isotope : species.isotopes) {
      if (LooksSaturated(*clearest, isotope, noise)) clearest = &isotope;
    }
  }
  return *clearest;
}

// The group, isolated in `window`, whose MS1 peak has the highest shoulder at
// `seconds`; or -1.
int GroupWithShoulderAt(double seconds, size_t window,
                        const PickedAcquisition& acquisition,
                        const std::vector<const IonGroup*>& groups) {
  // Of the peak's height. Anything lower is only its foot.
  constexpr double kMinShare = 0.1;
  const int scan = acquisition.ms1.scans.ScansBetween(seconds, seconds).first;
  int found = -1;
  double highest = 0;
  for (int k = 0; k < std::ssize(groups); ++k) {
    const ElutionPeak& peak = groups[k]->main_peak();
    const double level =
        acquisition.ms1.eics[peak.eic].At(scan).intensity - peak.baseline;
    if (scan < peak.first_scan || scan >= peak.end_scan ||
        level < std::max(highest, kMinShare * peak.height) ||
        std::abs(seconds - peak.apex_seconds) < peak.fwhm_seconds / 2 ||
        std::ranges::count(acquisition.WindowsIsolating(peak), window) == 0)
      continue;
    highest = level;
    found = k;
  }
  return found;
}

// Adds a component for each peak that the fragments show and no component has.
// One that has been passing for a compound, or lies under its shoulder, may be
// its isomer. Returns those by the compound's component.
std::map<int, int> AddMs2OnlyComponents(
    const PickedAcquisition& acquisition,
    const std::vector<const IonGroup*>& groups, Segment& segment,
    JointNmf& nmf) {
  // In usual widths. A peak that was measured with its shoulder is too wide for
  // the host alone.
  constexpr double kMaxHostWidths = 1.5;
  std::vector<std::vector<UnexplainedPeak>> by_block(segment.blocks().size());
  for (size_t block = 1; block < by_block.size(); ++block)
    by_block[block] = nmf.FindUnexplainedPeaks(block);
  std::map<int, int> isomers;
  for (size_t block = 1; block < by_block.size(); ++block) {
    for (const UnexplainedPeak& peak : by_block[block]) {
      const bool is_under_host =
          peak.stand_in >= 0 &&
          std::abs(groups[peak.stand_in]->main_peak().apex_seconds -
                   peak.seconds) <
              groups[peak.stand_in]->main_peak().fwhm_seconds;
      const int host = is_under_host
                           ? peak.stand_in
                           : GroupWithShoulderAt(peak.seconds, block - 1,
                                                 acquisition, groups);
      const bool may_be_isomer =
          host >= 0 && !isomers.contains(host) &&
          std::ranges::count(
              acquisition.WindowsIsolating(groups[host]->main_peak()),
              block - 1) > 0;
      // A misfit of the host shows in all its windows.
      if (is_under_host && !may_be_isomer) continue;
      const ElutionProfile profile(peak.seconds, acquisition.fwhm_seconds);
      const int component = nmf.Add(profile);
      segment.AdmitMs2Only(component, profile, block);
      if (!may_be_isomer) continue;
      segment.AdmitAsIsomer(component, host);
      isomers[host] = component;
      // Its profile has taken in the shoulder, and would not let go of it.
      if (!is_under_host)
        nmf.Restart(host,
                    ElutionProfile(
                        groups[host]->main_peak().apex_seconds,
                        std::min(groups[host]->main_peak().fwhm_seconds,
                                 kMaxHostWidths * acquisition.fwhm_seconds)));
    }
  }
  return isomers;
}

// Whether two components under one MS1 peak are two compounds. If not, the
// second is an interference that MS1 missed, or mends the first one's shape.
bool AreIsomers(const UnmixedCompound& a, const UnmixedCompound& b,
                int own_fragments, double fwhm_seconds) {
  // Nearer than this, two profiles differ by little more than their errors.
  constexpr double kMinWidthsApart = 0.15;
  return std::min(a.ions[0].height, b.ions[0].height) >
             kMinIsomerShare * std::max(a.ions[0].height, b.ions[0].height) &&
         std::abs(a.apex_seconds - b.apex_seconds) >
             kMinWidthsApart * fwhm_seconds &&
         own_fragments >= kMinOwnFragments;
}

// Reads the compounds that the segment owns.
Deconvolution ReadSegment(const SegmentReader& reader, int components,
                          const std::map<int, int>& isomers,
                          const std::vector<IonGroup>& groups,
                          const SegmentPlan& plan,
                          const PickedAcquisition& acquisition,
                          bool keep_shares) {
  // An interference nearer to an end of the segment is cut off, and is left to
  // the next one.
  constexpr int kEdgeWidths = 2;
  const double fwhm_seconds = acquisition.fwhm_seconds;
  const auto read = [&](int component, const IonGroup& group, size_t index) {
    UnmixedCompound compound = reader.Read(component, group);
    compound.group = index;
    if (keep_shares) compound.shares = reader.SharesOf(component);
    return compound;
  };
  Deconvolution found;
  std::vector<UnmixedCompound>& compounds = found.compounds;
  for (int k = 0; plan.first + k < plan.end; ++k) {
    const size_t group = plan.first + k;
    compounds.push_back(read(k, groups[group], group));
    const auto isomer = isomers.find(k);
    if (isomer == isomers.end()) {
      HoldToEics(acquisition, groups[group],
                 reader.OthersUnder(k, groups[group]), compounds.back());
      continue;
    }
    UnmixedCompound second = read(isomer->second, groups[group], group);
    const int own_fragments =
        std::min(reader.CountOwnFragments(k, isomer->second),
                 reader.CountOwnFragments(isomer->second, k));
    if (AreIsomers(compounds.back(), second, own_fragments, fwhm_seconds)) {
      compounds.push_back(std::move(second));
      continue;
    }
    if (second.ions[0].height > compounds.back().ions[0].height)
      std::swap(compounds.back(), second);
    second.ions.clear();
    if (keep_shares && own_fragments >= kMinOwnFragments)
      found.interferences.push_back(std::move(second));
  }
  for (int k = static_cast<int>(plan.members.size());
       keep_shares && k < components; ++k) {
    UnmixedCompound interference = read(k, {}, 0);
    if (interference.apex_seconds >
            plan.from_seconds + kEdgeWidths * fwhm_seconds &&
        interference.apex_seconds <
            plan.to_seconds - kEdgeWidths * fwhm_seconds &&
        std::ranges::none_of(
            isomers, [&](const auto& pair) { return pair.second == k; }))
      found.interferences.push_back(std::move(interference));
  }
  return found;
}

absl::StatusOr<Deconvolution> UnmixSegment(const PickedAcquisition& acquisition,
                                           const std::vector<IonGroup>& groups,
                                           const SegmentPlan& plan,
                                           const DeconvolutionOptions& options,
                                           uint64_t seed,
                                           const Context& context) {
  // Few will do, since the profiles start from their own MS1 peaks.
  constexpr int kPasses = 2;
  // An added component starts as a plain Gaussian, and has to draw apart from
  // its host. That takes several times as many.
  constexpr int kMs2OnlyRounds = 4;
  std::vector<const IonGroup*> members;
  std::vector<ElutionProfile> profiles;
  for (const size_t i : plan.members)
    profiles.push_back(FitProfile(
        ClearestPeak(*members.emplace_back(&groups[i]), acquisition.ms1.noise),
        acquisition.ms1));
  UNMIX_ASSIGN_OR_RETURN(
      Segment segment,
      Segment::Build(acquisition, members, profiles, plan.from_seconds,
                     plan.to_seconds, context));
  JointNmf nmf(segment.blocks(), std::move(profiles), acquisition.fwhm_seconds);
  UNMIX_RETURN_IF_ERROR(nmf.Refine(kPasses, context));
  const std::map<int, int> isomers =
      AddMs2OnlyComponents(acquisition, members, segment, nmf);
  for (int round = 0;
       round < kMs2OnlyRounds && nmf.profiles().size() > members.size();
       ++round) {
    for (const auto& [host, isomer] : isomers) {
      if (round > 0) nmf.Purify(host, isomer);
    }
    UNMIX_RETURN_IF_ERROR(nmf.Refine(kPasses, context));
  }
  JointFit fit = nmf.Finish();
  if (options.solver)
    UNMIX_RETURN_IF_ERROR(
        RefitWindows(segment.blocks(), *options.solver, seed, context, fit));

  Deconvolution found =
      ReadSegment(SegmentReader(acquisition, segment, fit),
                  static_cast<int>(fit.profiles.size()), isomers, groups, plan,
                  acquisition, options.keep_shares);
  for (size_t i = 1; i < segment.blocks().size(); ++i)
    found.ms2_eics += std::ssize(segment.blocks()[i].channels);
  return found;
}

}  // namespace

absl::StatusOr<Deconvolution> Deconvolve(const PickedAcquisition& acquisition,
                                         const std::vector<IonGroup>& groups,
                                         const DeconvolutionOptions& options,
                                         Context& context) {
  std::vector<ElutionPeak> peaks;
  peaks.reserve(groups.size());
  for (const IonGroup& group : groups) peaks.push_back(group.main_peak());
  const std::vector<SegmentPlan> plans =
      PlanSegments(peaks, acquisition.fwhm_seconds);
  const auto unmix = [&](size_t i) {
    return UnmixSegment(acquisition, groups, plans[i], options,
                        SeedFor(options.seed, i), context);
  };
  UNMIX_ASSIGN_OR_RETURN(
      auto segments,
      ParallelMap<Deconvolution>(context, plans.size(), unmix, "unmixing"));
  return Concatenate(std::move(segments));
}

}  // namespace unmix
