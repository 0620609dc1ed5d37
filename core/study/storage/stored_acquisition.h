// core/study/storage: what the tasks of a study keep on disk, so that none
// needs the scans of all runs in memory. In come one polarity of a run and what
// was deconvolved in it alone; out come its features, and any span of time
// without the rest. This file lays out a run, archive.h writes and reads the
// parts of a file, and task_store.h says where the files are.

#ifndef UNMIX_CORE_STUDY_STORAGE_STORED_ACQUISITION_H_
#define UNMIX_CORE_STUDY_STORAGE_STORED_ACQUISITION_H_

#include <limits>
#include <vector>

#include "absl/status/statusor.h"
#include "core/deconvolution/fit/elution_profile.h"
#include "core/deconvolution/unmixed_compound.h"
#include "core/ions/ion_groups.h"
#include "core/peaks/picked_acquisition.h"
#include "core/study/storage/archive.h"

namespace unmix {

// What runs are compared by: an ion with its isotopes or, where ions are
// grouped by shape, a whole compound.
struct Feature {
  // The index of its compound in the run, and that of the compound's main
  // feature.
  int compound = 0;
  int main = 0;
  int charge = 1;
  // Of the main feature, as an index into CommonAdducts(), or -1.
  int adduct = -1;
  double mz = 0;
  double seconds = 0;
  double fwhm_seconds = 0;
  double height = 0;
  double signal_to_noise = 0;
  double quality = 0;
  // Its isotopes from the monoisotopic one on.
  std::vector<Centroid> ions;
  // Whether the user asked for its m/z.
  bool is_target = false;
  // Of a whole compound, its strongest ions in order of m/z.
  std::vector<Centroid> spectrum = {};

  UNMIX_ARCHIVED(compound, main, charge, adduct, mz, seconds, fwhm_seconds,
                 height, signal_to_noise, quality, ions, is_target, spectrum)
};

// What a run's own unmixing found.
struct RunFeatures {
  // Their shares are by series: MS1, then those of MS2. Interferences are among
  // them, and have no feature.
  std::vector<UnmixedCompound> compounds;
  // One for each; see ShapeOf().
  std::vector<ElutionProfile> shapes;
  // Those of one compound follow each other, in the order of its ions.
  std::vector<Feature> features;
};

// `deconvolution` has kept its shares.
RunFeatures FeaturesOf(const std::vector<IonGroup>& groups,
                       Deconvolution deconvolution, Polarity polarity);

struct StoredAcquisition {
  // A span of time, and its two parts.
  struct Chunk {
    double from_seconds = 0;
    PartOffset scans = 0;
    PartOffset compounds = 0;

    UNMIX_ARCHIVED(from_seconds, scans, compounds)
  };

  // Without scans. Each series of MS2 is of one window, so staggered ones are
  // apart again.
  PickedAcquisition instrument;
  // What MS1 recorded.
  double first_seconds = 0;
  double last_seconds = 0;
  double low_mz = 0;
  double high_mz = std::numeric_limits<double>::infinity();
  std::vector<Chunk> chunks;
  PartOffset features = 0;
  PartOffset dependent = 0;

  UNMIX_ARCHIVED(instrument, first_seconds, last_seconds, low_mz, high_mz,
                 chunks, features, dependent)
};

StoredAcquisition StoreAcquisition(const PickedAcquisition& picked,
                                   RunFeatures found, PartWriter& writer);

// Moving it keeps its scans valid; a copy would point into the original.
struct LoadedScans {
  LoadedScans() = default;
  LoadedScans(LoadedScans&&) = default;
  LoadedScans& operator=(LoadedScans&&) = default;

  // Without EICs.
  PickedAcquisition picked;
  std::vector<std::vector<Centroid>> centroids;
};

// These give at least what lies between the two times, but no data-dependent
// scan.
absl::StatusOr<LoadedScans> LoadScans(const StoredAcquisition& stored,
                                      double from_seconds, double to_seconds,
                                      PartReader& reader);
// A compound or an interference of a run. Its `group` is its index in
// RunFeatures::compounds.
struct StoredCompound : UnmixedCompound {
  // See ShapeOf().
  ElutionProfile shape;
};

absl::StatusOr<std::vector<StoredCompound>> LoadCompounds(
    const StoredAcquisition& stored, double from_seconds, double to_seconds,
    PartReader& reader);

absl::StatusOr<LoadedScans> LoadAllScans(const StoredAcquisition& stored,
                                         PartReader& reader);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_STORAGE_STORED_ACQUISITION_H_
