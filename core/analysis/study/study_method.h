// What differs between a study that identifies and one that resolves.

#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_METHOD_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_METHOD_H_

#include <compare>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/analysis/study/study_result.h"
#include "core/run/acquisition.h"
#include "core/study/joint_unmixing.h"

namespace unmix {

UNMIX_ARCHIVE_AS_BYTES(IdentifyCounts);
UNMIX_ARCHIVE_AS_BYTES(ResolveCounts);

// What decides how a run's ions are grouped.
struct RunKind {
  MassResolution resolution = MassResolution::kAccurate;
  Ionization ionization = Ionization::kSoft;

  bool operator==(const RunKind&) const = default;

  UNMIX_ARCHIVED(resolution, ionization)
};

// The output of reading a run.
struct RunRecord {
  // If the run is of no use, why. There is then nothing else.
  std::string error;
  std::string error_reason;
  std::vector<std::string> warnings;
  std::vector<StoredAcquisition> acquisitions;
  PeakSummary peaks;
  SpectrumMode spectrum_mode = SpectrumMode::kCentroid;

  RunKind kind;
  // For identifying.
  IdentifyCounts identified;
  Scheme scheme = Scheme::kFixedWindows;
  double ms1_offset_ppm = 0;
  double ms2_offset_ppm = 0;
  // For resolving.
  ResolveCounts resolved;
  Grouping grouping = Grouping::kMass;

  UNMIX_ARCHIVED(error, error_reason, warnings, acquisitions, peaks,
                 spectrum_mode, identified, scheme, ms1_offset_ppm,
                 ms2_offset_ppm, resolved, kind, grouping)
};

// The estimates of the reference, and the tall peaks of all.
inline PeakSummary PeaksOfStudy(std::span<const RunRecord> records,
                                const RunRecord& reference) {
  PeakSummary study = reference.peaks;
  study.tall_peaks = 0;
  study.explained_tall_peaks = 0;
  for (const RunRecord& record : records) {
    study.tall_peaks += record.peaks.tall_peaks;
    study.explained_tall_peaks += record.peaks.explained_tall_peaks;
  }
  return study;
}

// The compounds of one polarity, at the first run's times.
struct UnmixedPolarity {
  const PolarityPlan* plan = nullptr;
  std::vector<JointCompound> compounds;
};

// Thread-safe.
class StudyMethod {
 public:
  virtual ~StudyMethod() = default;

  // Unmixes a run by itself, and stores its acquisitions. Its kind is guessed
  // unless given.
  virtual absl::Status Read(const Run& run, std::optional<RunKind> kind,
                            Context& context, PartWriter& writer,
                            RunRecord& record) const = 0;

  // One for each compound of `polarities`, in their order. Fails only if
  // cancelled.
  virtual absl::StatusOr<std::vector<Compound>> Name(
      std::span<const UnmixedPolarity> polarities, const RunRecord& reference,
      Context& context, std::vector<std::string>& warnings) const = 0;

  // `records` are those of the runs that were used.
  virtual absl::StatusOr<std::variant<IdentifyResult, ResolveResult>> Conclude(
      std::vector<Compound> compounds, std::span<const RunRecord> records,
      const RunRecord& reference, std::vector<std::string> warnings,
      Context& context) const = 0;
};

// `libraries` must outlive these.
std::unique_ptr<StudyMethod> MakeStudyMethod(
    IdentifyOptions options, std::span<const Library* const> libraries);
std::unique_ptr<StudyMethod> MakeStudyMethod(
    ResolveOptions options, std::span<const Library* const> libraries);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_METHOD_H_
