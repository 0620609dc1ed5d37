#include "core/deconvolution/segment_reader.h"

#include <algorithm>
#include <iterator>
#include <memory>
#include <utility>

#include "core/deconvolution/fragment_spectra.h"
#include "core/deconvolution/profiles.h"

namespace unmix {

SegmentReader::SegmentReader(const PickedAcquisition& acquisition,
                             const Segment& segment, const JointFit& fit)
    : acquisition_(acquisition),
      segment_(segment),
      fit_(fit),
      shares_(fit.profiles.size()) {
  for (size_t block = 0; block < fit.channels.size(); ++block) {
    for (size_t channel = 0; channel < fit.channels[block].size(); ++channel) {
      if (block == 0) ms1_channels_[&segment.EicOf(0, channel)] = channel;
      for (const Loading& loading : fit.channels[block][channel].loadings) {
        if (IsLikely(loading))
          shares_[loading.component].push_back({block, channel, loading});
      }
    }
  }
}

UnmixedCompound SegmentReader::Read(int component,
                                    const IonGroup& group) const {
  const ElutionProfile& profile = fit_.profiles[component];
  const ScanSeries& ms1 = acquisition_.ms1.scans;
  UnmixedCompound compound;
  compound.apex_seconds =
      profile.ApexSeconds(ms1.seconds.front(), ms1.seconds.back());
  const double top = profile(compound.apex_seconds);
  const double area = profile.Area(ms1.seconds.front(), ms1.seconds.back());
  compound.width_seconds = profile.WidthSeconds();
  compound.profile = SampleProfile(profile, top, ms1);
  for (const IonSpecies& species : group.species) {
    UnmixedIon& ion = compound.ions.emplace_back();
    for (const auto& [block, channel, loading] : shares_[component]) {
      if (&segment_.EicOf(block, channel) !=
          &acquisition_.ms1.eics[species.monoisotopic().eic])
        continue;
      ion.height = species.own_share * loading.height * top;
      ion.area = species.own_share * loading.height * area;
    }
    ion.saturated = acquisition_.ms1.noise.saturation.Affects(
        species.monoisotopic().baseline + species.monoisotopic().height);
    if (const std::vector<size_t> windows =
            WindowsIsolatingSpecies(acquisition_, species);
        !windows.empty()) {
      ion.no_spectrum = NoSpectrum::kNoFragments;
      ReadFragments(component, compound.apex_seconds, species, windows, ion);
    } else if (!acquisition_.dependent.empty()) {
      ReadDependentScans(acquisition_, FittedIonsNear(species), component,
                         profile, species, ion);
    }
  }
  return compound;
}

std::vector<double> SegmentReader::OthersUnder(int component,
                                               const IonGroup& group) const {
  std::vector<double> levels;
  for (const IonSpecies& species : group.species) {
    const ElutionPeak& peak = species.monoisotopic();
    double& level = levels.emplace_back();
    const auto channel = ms1_channels_.find(&acquisition_.ms1.eics[peak.eic]);
    if (channel == ms1_channels_.end()) continue;
    for (const Loading& loading : fit_.channels[0][channel->second].loadings) {
      if (loading.component != component)
        level += loading.height *
                 fit_.profiles[loading.component](peak.apex_seconds);
    }
  }
  return levels;
}

void SegmentReader::ReadFragments(int component, double apex_seconds,
                                  const IonSpecies& species,
                                  const std::vector<size_t>& windows,
                                  UnmixedIon& ion) const {
  const double scale = fit_.profiles[component](apex_seconds) /
                       static_cast<double>(windows.size());
  std::vector<Fragment> fragments;
  for (const Share& share : shares_[component]) {
    if (share.block == 0 || std::ranges::count(windows, share.block - 1) == 0)
      continue;
    fragments.push_back(
        {{MzOf(share), scale * HeightInSpectrum(share.loading)},
         IsShared(
             share.loading, fit_.channels[share.block][share.channel].loadings,
             [&](int rival) { return fit_.profiles[rival](apex_seconds); })});
  }
  SetFragments(fragments, species, acquisition_.ms2_tolerance_ppm, ion);
}

std::vector<FittedIon> SegmentReader::FittedIonsNear(
    const IonSpecies& species) const {
  // Two windows that overlap, and an envelope.
  constexpr double kReachDa = 2 * kMaxPrecursorWidth;
  std::vector<FittedIon> ions;
  const double mz = species.monoisotopic().mz;
  // The EICs are in order of m/z, and so are their addresses.
  const auto first = std::ranges::lower_bound(acquisition_.ms1.eics,
                                              mz - kReachDa, {}, &Eic::mz);
  for (auto at = ms1_channels_.lower_bound(std::to_address(first));
       at != ms1_channels_.end() && at->first->mz <= mz + kReachDa; ++at) {
    for (const Loading& loading : fit_.channels[0][at->second].loadings)
      ions.push_back({at->first->mz, loading.component, loading.height,
                      &fit_.profiles[loading.component]});
  }
  return ions;
}

std::vector<Spectrum> SegmentReader::SharesOf(int component) const {
  const ElutionProfile& profile = fit_.profiles[component];
  const std::vector<double>& seconds = acquisition_.ms1.scans.seconds;
  const double top =
      profile(profile.ApexSeconds(seconds.front(), seconds.back()));
  std::vector<Spectrum> spectra(segment_.blocks().size());
  for (const Share& share : shares_[component]) {
    if (share.block > 0)
      spectra[share.block].push_back({MzOf(share), top * share.loading.height});
  }
  return spectra;
}

// From the centroids that are mostly this component's, since an EIC can blend
// fragments of slightly different mass.
double SegmentReader::MzOf(const Share& share) const {
  const Eic& eic = segment_.EicOf(share.block, share.channel);
  const Block& block = segment_.blocks()[share.block];
  const std::vector<double>& fitted =
      fit_.channels[share.block][share.channel].fitted;
  const ElutionProfile& profile = fit_.profiles[share.loading.component];
  double sum = 0;
  double total = 0;
  for (int i = 0; i < std::ssize(fitted); ++i) {
    const int scan = block.channels[share.channel].first_scan + i;
    const Peak point = eic.At(segment_.FirstScanOf(share.block) + scan);
    if (point.intensity == 0 || fitted[i] <= 0) continue;
    const double own = share.loading.height * profile(block.seconds[scan]);
    const double purity = std::min(1.0, own / fitted[i]);
    const double weight = own * purity * purity;
    sum += weight * point.mz;
    total += weight;
  }
  return total > 0 ? sum / total : eic.mz;
}

}  // namespace unmix
