#include "core/deconvolution/segment_reader.h"

#include <algorithm>
#include <iterator>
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
      ion.height = loading.height * top;
      ion.area = loading.height * area;
    }
    if (const std::vector<size_t> windows =
            WindowsIsolatingSpecies(acquisition_, species);
        !windows.empty()) {
      ion.no_spectrum = NoSpectrum::kNoFragments;
      ion.fragments = UnmixedFragments(component, species, windows);
      for (Peak& fragment : ion.fragments) fragment.intensity *= top;
    } else if (!acquisition_.dependent.empty()) {
      ReadDependentScan(acquisition_, species, profile, top, ion);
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

Spectrum SegmentReader::UnmixedFragments(
    int component, const IonSpecies& species,
    const std::vector<size_t>& windows) const {
  Spectrum fragments;
  for (const Share& share : shares_[component]) {
    if (share.block == 0 || std::ranges::count(windows, share.block - 1) == 0)
      continue;
    fragments.push_back({MzOf(share), HeightInSpectrum(share.loading) /
                                          static_cast<double>(windows.size())});
  }
  return TidyFragments(std::move(fragments), species,
                       acquisition_.ms2_tolerance_ppm);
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

int SegmentReader::CountOwnFragments(int component, int other) const {
  // Strict, since two such fragments make a compound of their own.
  constexpr double kSureProbability = 0.95;
  // Of its height. The errors of two close profiles can give the other so much.
  constexpr double kMaxOthersShare = 0.15;
  return static_cast<int>(
      std::ranges::count_if(shares_[component], [&](const Share& share) {
        const std::vector<Loading>& loadings =
            fit_.channels[share.block][share.channel].loadings;
        const auto others =
            std::ranges::find(loadings, other, &Loading::component);
        return share.block > 0 &&
               !segment_.blocks()[share.block]
                    .channels[share.channel]
                    .faint() &&
               share.loading.probability > kSureProbability &&
               (others == loadings.end() ||
                others->height < kMaxOthersShare * share.loading.height);
      }));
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
