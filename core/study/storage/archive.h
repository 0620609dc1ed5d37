// What tasks hand each other: files of parts, each of which can be read by
// itself, and has a checksum.

#ifndef UNMIX_CORE_STUDY_STORAGE_ARCHIVE_H_
#define UNMIX_CORE_STUDY_STORAGE_ARCHIVE_H_

#include <cereal/archives/binary.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <optional>
#include <ostream>
#include <sstream>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "core/deconvolution/unmixed_compound.h"
#include "core/ions/isotopes.h"
#include "core/peaks/picked_acquisition.h"

// Within a struct, names the fields that a part keeps of it. A change calls for
// a new kTaskFormat.
#define UNMIX_ARCHIVED(...)          \
  template <typename Archive>        \
  void serialize(Archive& archive) { \
    archive(__VA_ARGS__);            \
  }

// For a type that holds only numbers, without padding, and is kept as its
// bytes.
#define UNMIX_ARCHIVE_AS_BYTES(Type)                                     \
  template <typename Archive>                                            \
  void serialize(Archive& archive,                                       \
                 Type& value) { /* NOLINT(bugprone-macro-parentheses) */ \
    static_assert(std::is_trivially_copyable_v<Type>);                   \
    archive(cereal::binary_data(&value, sizeof(value)));                 \
  }                                                                      \
  static_assert(true)

namespace unmix {

// Outputs of another format are passed over, and their tasks run again.
inline constexpr int kTaskFormat = 8;

// Where a part starts in its file.
using PartOffset = int64_t;

class PartWriter {
 public:
  explicit PartWriter(std::ostream& out) : out_(out) {}

  template <typename... Values>
  PartOffset Add(const Values&... values) {
    std::ostringstream bytes;
    cereal::BinaryOutputArchive archive(bytes);
    archive(values...);
    return AddBytes(bytes.view());
  }

  // Ends the file with the part that a reader can find by itself.
  template <typename Value>
  void Finish(const Value& head) {
    Add(Add(head));
  }

 private:
  PartOffset AddBytes(std::string_view bytes);

  std::ostream& out_;
  PartOffset size_ = 0;
};

// A part that cannot be read as it was written gives DATA_LOSS. The file is
// then removed, so that its task counts as not done.
class PartReader {
 public:
  explicit PartReader(const std::filesystem::path& path)
      : path_(path), in_(path, std::ios::binary) {}

  template <typename... Values>
  absl::Status Read(PartOffset offset, Values&... values) {
    std::optional<std::string> bytes = BytesAt(offset);
    if (!bytes) return Discard();
    std::istringstream part(*std::move(bytes));
    try {
      cereal::BinaryInputArchive archive(part);
      archive(values...);
    } catch (const cereal::Exception&) {
      return Discard();
    }
    return absl::OkStatus();
  }

  template <typename Value>
  absl::Status ReadHead(Value& head) {
    PartOffset offset = kLastPart;
    const absl::Status status = Read(offset, offset);
    return status.ok() ? Read(offset, head) : status;
  }

 private:
  // That which holds the head's offset.
  static constexpr PartOffset kLastPart = -1;

  std::optional<std::string> BytesAt(PartOffset offset);
  absl::Status Discard() const;

  std::filesystem::path path_;
  std::ifstream in_;
};

UNMIX_ARCHIVE_AS_BYTES(Centroid);

UNMIX_ARCHIVE_AS_BYTES(IsolationWindow);
UNMIX_ARCHIVE_AS_BYTES(MassAccuracy);
UNMIX_ARCHIVE_AS_BYTES(MassTolerance);
UNMIX_ARCHIVE_AS_BYTES(NoiseModel);
UNMIX_ARCHIVE_AS_BYTES(Peak);
UNMIX_ARCHIVE_AS_BYTES(ProfilePoint);
UNMIX_ARCHIVE_AS_BYTES(ScanSkew);
UNMIX_ARCHIVE_AS_BYTES(WidthAt);
UNMIX_ARCHIVE_AS_BYTES(WindowStep);

template <typename Archive>
void serialize(Archive& archive, ElutionPeak& peak) {
  archive(peak.eic, peak.mz, peak.first_scan, peak.end_scan, peak.apex_seconds,
          peak.fwhm_seconds, peak.height, peak.baseline, peak.signal_to_noise,
          peak.quality);
}

template <typename Archive>
void serialize(Archive& archive, PeakSummary& summary) {
  archive(summary.clear_peaks, summary.mass_scatter_ppm, summary.widths,
          summary.tall_peaks, summary.explained_tall_peaks,
          summary.doubtful_compounds, summary.low_compounds);
}

template <typename Archive>
void serialize(Archive& archive, IonSpecies& species) {
  archive(species.charge, species.isotopes, species.own_share);
}

template <typename Archive>
void serialize(Archive& archive, UnmixedIon& ion) {
  archive(ion.height, ion.area, ion.fragments, ion.no_spectrum,
          ion.shared_fragments, ion.precursor_purity, ion.saturated);
}

template <typename Archive>
void serialize(Archive& archive, UnmixedCompound& compound) {
  archive(compound.apex_seconds, compound.width_seconds, compound.profile,
          compound.ions, compound.shares);
}

template <typename Archive>
void serialize(Archive& archive, ScannedMasses::Group& group) {
  archive(group.from_seconds, group.masses);
}

template <typename Archive>
void serialize(Archive& archive, ScannedMasses& scanned) {
  archive(scanned.low_mz, scanned.high_mz, scanned.blanked, scanned.groups);
}

// Neither of these two keeps any scan or EIC.
template <typename Archive>
void serialize(Archive& archive, ScanSeries& series) {
  archive(series.range, series.windows, series.steps);
}

template <typename Archive>
void serialize(Archive& archive, PickedAcquisition& picked) {
  archive(picked.polarity, picked.ms1.noise, picked.ms2, picked.ms2_noise,
          picked.ms1.tolerance, picked.initial_estimates.resolution,
          picked.ms2_tolerance_ppm, picked.ms2_blend_ppm, picked.fragment_yield,
          picked.fwhm_seconds, picked.ms1.widths, picked.mass_prior,
          picked.ms1.skew, picked.ms1.scanned);
}

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_STORAGE_ARCHIVE_H_
