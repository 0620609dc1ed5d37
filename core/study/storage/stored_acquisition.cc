#include "core/study/storage/stored_acquisition.h"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <span>
#include <utility>

#include "core/base/status_macros.h"
#include "core/deconvolution/profiles.h"

namespace unmix {
namespace {

struct PackedScans {
  std::vector<double> seconds;
  // Where each scan's centroids end.
  std::vector<size_t> ends;
  std::vector<Centroid> centroids;

  void Add(double moment, Centroids more) {
    seconds.push_back(moment);
    centroids.insert(centroids.end(), more.begin(), more.end());
    ends.push_back(centroids.size());
  }

  Centroids ScanAt(size_t i) const {
    return std::span(centroids).first(ends[i]).subspan(i == 0 ? 0
                                                              : ends[i - 1]);
  }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(seconds, ends);
    centroids.resize(ends.empty() ? 0 : ends.back());
    archive(cereal::binary_data(centroids.data(),
                                centroids.size() * sizeof(Centroid)));
  }
};

// The scans of one window, within a series that may hold two.
struct WindowSource {
  size_t series;
  size_t phase;
};

// A staggered window is in two series, and is taken from the first.
std::vector<WindowSource> WindowSourcesOf(const std::vector<ScanSeries>& ms2) {
  std::vector<WindowSource> sources;
  for (size_t i = 0; i < ms2.size(); ++i) {
    for (size_t phase = 0; phase < ms2[i].windows.size(); ++phase) {
      if (std::ranges::none_of(sources, [&](const WindowSource& earlier) {
            const ScanSeries& other = ms2[earlier.series];
            return other.range != ms2[i].range &&
                   other.windows[earlier.phase] == ms2[i].windows[phase];
          }))
        sources.push_back({i, phase});
    }
  }
  return sources;
}

PackedScans Pack(const ScanSeries& series, size_t phase, double from_seconds,
                 double to_seconds) {
  PackedScans packed;
  for (int scan = series.ScansBetween(from_seconds, to_seconds).first;
       scan < series.size() && series.seconds[scan] < to_seconds; ++scan) {
    if (series.phases.empty() || series.phases[scan] == phase)
      packed.Add(series.seconds[scan], series.spectra[scan]);
  }
  return packed;
}

// Files seldom state what was scanned, but noise fills it if there is enough of
// it.
void SetMassRange(const ScanSeries& ms1, StoredAcquisition& stored) {
  // With fewer, the centroids are compounds' and say nothing of the range.
  constexpr size_t kMinCentroidsPerScan = 20;
  // The outermost centroids lie a little inside what was scanned.
  constexpr double kMarginDa = 5;
  size_t centroids = 0;
  float low = std::numeric_limits<float>::max();
  float high = 0;
  for (const Centroids scan : ms1.spectra) {
    if (scan.empty()) continue;
    centroids += scan.size();
    low = std::min(low, scan.front().mz);
    high = std::max(high, scan.back().mz);
  }
  if (centroids < kMinCentroidsPerScan * ms1.spectra.size()) return;
  stored.low_mz = low - kMarginDa;
  stored.high_mz = high + kMarginDa;
}

std::span<const StoredAcquisition::Chunk> ChunksBetween(
    const StoredAcquisition& stored, double from_seconds, double to_seconds) {
  const auto after = [&](double seconds) {
    return std::ranges::upper_bound(stored.chunks, seconds, {},
                                    &StoredAcquisition::Chunk::from_seconds);
  };
  return {after(from_seconds) - 1, after(to_seconds)};
}

}  // namespace

RunFeatures FeaturesOf(const std::vector<IonGroup>& groups,
                       Deconvolution deconvolution, Polarity polarity) {
  RunFeatures found = {std::move(deconvolution.compounds), {}, {}};
  for (int i = 0; i < std::ssize(found.compounds); ++i) {
    UnmixedCompound& compound = found.compounds[i];
    const IonGroup& group = groups[compound.group];
    if (compound.ions[0].height == 0) continue;
    const int main = static_cast<int>(found.features.size());
    const int adduct =
        group.adduct == nullptr
            ? -1
            : static_cast<int>(group.adduct - CommonAdducts(polarity).data());
    for (size_t s = 0; s < group.species.size(); ++s) {
      const IonSpecies& species = group.species[s];
      const double height = compound.ions[s].height;
      if (height == 0) continue;
      Feature& feature = found.features.emplace_back(
          Feature{i,
                  main,
                  species.charge,
                  adduct,
                  species.monoisotopic().mz,
                  compound.apex_seconds,
                  group.strongest_peak().fwhm_seconds,
                  height,
                  species.monoisotopic().signal_to_noise,
                  species.monoisotopic().quality,
                  {}});
      for (const ElutionPeak& peak : species.isotopes)
        feature.ions.push_back(
            {static_cast<float>(peak.mz),
             static_cast<float>(height * peak.height /
                                species.monoisotopic().height)});
    }
    std::erase_if(compound.ions,
                  [](const UnmixedIon& ion) { return ion.height == 0; });
  }
  std::ranges::move(deconvolution.interferences,
                    std::back_inserter(found.compounds));
  for (const UnmixedCompound& compound : found.compounds)
    found.shapes.push_back(ShapeOf(compound));
  return found;
}

StoredAcquisition StoreAcquisition(const PickedAcquisition& picked,
                                   RunFeatures found, PartWriter& writer) {
  // About a fifth of a segment, so that little is read in vain.
  constexpr double kChunkWidths = 5;
  // Every task holds the list of each run's chunks.
  constexpr double kMaxChunks = 200;
  constexpr double kEndless = std::numeric_limits<double>::infinity();
  const ScanSeries& ms1 = picked.ms1.scans;
  const std::vector<WindowSource> sources = WindowSourcesOf(picked.ms2);
  StoredAcquisition stored;
  PickedAcquisition& instrument = stored.instrument = picked.WithoutScans();
  instrument.ms2.clear();
  instrument.ms2_noise.clear();
  for (const auto& [series, phase] : sources) {
    const IsolationWindow& window = picked.ms2[series].windows[phase];
    instrument.ms2.push_back(
        {{}, {}, window, {window}, {}, picked.ms2[series].steps});
    instrument.ms2_noise.push_back(picked.ms2_noise[series]);
  }
  stored.first_seconds = ms1.seconds.front();
  stored.last_seconds = ms1.seconds.back();
  SetMassRange(ms1, stored);

  const double span = stored.last_seconds - stored.first_seconds;
  const int count = static_cast<int>(
      std::clamp(span / (kChunkWidths * picked.fwhm_seconds), 1.0, kMaxChunks));
  const auto bound = [&](int chunk) {
    return chunk == 0       ? -kEndless
           : chunk == count ? kEndless
                            : stored.first_seconds + span * chunk / count;
  };
  for (int chunk = 0; chunk < count; ++chunk) {
    const double from = bound(chunk);
    const double to = bound(chunk + 1);
    std::vector<PackedScans> scans = {Pack(ms1, 0, from, to)};
    for (const auto& [series, phase] : sources)
      scans.push_back(Pack(picked.ms2[series], phase, from, to));
    std::vector<size_t> indices;
    std::vector<UnmixedCompound> compounds;
    std::vector<ElutionProfile> shapes;
    for (size_t i = 0; i < found.compounds.size(); ++i) {
      UnmixedCompound& compound = found.compounds[i];
      if (compound.apex_seconds < from || compound.apex_seconds >= to) continue;
      std::vector<Spectrum> shares = {compound.shares[0]};
      for (const WindowSource& source : sources)
        shares.push_back(compound.shares[1 + source.series]);
      compound.shares = std::move(shares);
      indices.push_back(i);
      shapes.push_back(std::move(found.shapes[i]));
      compound.profile.clear();
      compounds.push_back(std::move(compound));
    }
    stored.chunks.push_back(
        {from, writer.Add(scans), writer.Add(indices, compounds, shapes)});
  }
  stored.features = writer.Add(found.features);
  PackedScans dependent;
  std::vector<double> precursors;
  std::vector<double> dominant;
  for (const DependentScan& scan : picked.dependent) {
    dependent.Add(scan.seconds, scan.centroids);
    precursors.push_back(scan.precursor_mz);
    dominant.push_back(scan.dominant_mz);
  }
  stored.dependent = writer.Add(dependent, precursors, dominant);
  return stored;
}

absl::StatusOr<LoadedScans> LoadScans(const StoredAcquisition& stored,
                                      double from_seconds, double to_seconds,
                                      PartReader& reader) {
  LoadedScans loaded;
  loaded.picked = stored.instrument;
  for (const StoredAcquisition::Chunk& chunk :
       ChunksBetween(stored, from_seconds, to_seconds)) {
    std::vector<PackedScans> by_series;
    UNMIX_RETURN_IF_ERROR(reader.Read(chunk.scans, by_series));
    for (size_t i = 0; i < by_series.size(); ++i) {
      ScanSeries& series =
          i == 0 ? loaded.picked.ms1.scans : loaded.picked.ms2[i - 1];
      for (size_t scan = 0; scan < by_series[i].seconds.size(); ++scan) {
        series.seconds.push_back(by_series[i].seconds[scan]);
        series.spectra.push_back(by_series[i].ScanAt(scan));
      }
      loaded.centroids.push_back(std::move(by_series[i].centroids));
    }
  }
  return loaded;
}

absl::StatusOr<std::vector<StoredCompound>> LoadCompounds(
    const StoredAcquisition& stored, double from_seconds, double to_seconds,
    PartReader& reader) {
  std::vector<StoredCompound> loaded;
  for (const StoredAcquisition::Chunk& chunk :
       ChunksBetween(stored, from_seconds, to_seconds)) {
    std::vector<size_t> indices;
    std::vector<UnmixedCompound> compounds;
    std::vector<ElutionProfile> shapes;
    UNMIX_RETURN_IF_ERROR(
        reader.Read(chunk.compounds, indices, compounds, shapes));
    for (size_t i = 0; i < compounds.size(); ++i) {
      compounds[i].group = indices[i];
      loaded.push_back({std::move(compounds[i]), std::move(shapes[i])});
    }
  }
  return loaded;
}

absl::StatusOr<LoadedScans> LoadAllScans(const StoredAcquisition& stored,
                                         PartReader& reader) {
  UNMIX_ASSIGN_OR_RETURN(
      LoadedScans loaded,
      LoadScans(stored, stored.first_seconds, stored.last_seconds, reader));
  PackedScans dependent;
  std::vector<double> precursors;
  std::vector<double> dominant;
  UNMIX_RETURN_IF_ERROR(
      reader.Read(stored.dependent, dependent, precursors, dominant));
  for (size_t i = 0; i < precursors.size(); ++i)
    loaded.picked.dependent.push_back({precursors[i], dependent.seconds[i],
                                       dependent.ScanAt(i), dominant[i]});
  loaded.centroids.push_back(std::move(dependent.centroids));
  return loaded;
}

}  // namespace unmix
