// Full scans made ready to be resolved, from a run or from a table.

#ifndef UNMIX_CORE_PEAKS_SURVEY_H_
#define UNMIX_CORE_PEAKS_SURVEY_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/table.h"
#include "core/peaks/instrument/ionization.h"
#include "core/peaks/picked_acquisition.h"
#include "core/peaks/survey_options.h"
#include "core/run/acquisition.h"

namespace unmix {

// The survey (MS1) scans of a run or the rows of a table, with their EICs and
// peaks. Moving it keeps its scans valid; a copy would point into the original.
struct Survey {
  Survey() = default;
  Survey(Survey&&) = default;
  Survey& operator=(Survey&&) = default;

  // Without MS2.
  PickedAcquisition picked;
  // The run's MS2 scans, which only show which ions are fragments of others.
  std::vector<ScanSeries> ms2;
  std::vector<DependentScan> dependent;
  Ionization ionization = Ionization::kSoft;
  bool ionization_in_doubt = false;
  // A mass that was rounded to another whole one than the nearest, since the
  // instrument's axis is off. It is the one that was moved farthest.
  struct MovedMass {
    double recorded = 0;
    double nominal = 0;
  };
  std::optional<MovedMass> moved_mass;
  // By EIC, the scans whose cell of the table is missing. The EIC holds a
  // guess.
  std::vector<std::vector<int>> missing_scans;
  // If noise was clipped at zero, the mean of what a zero stands for. It is not
  // positive.
  double zero_stands_for = 0;
  // For a table, the names of its scans and of its EICs, which are in the
  // table's order.
  std::vector<std::string> row_names;
  std::vector<std::string> column_names;
  // What the scans point to, if not into a run.
  std::vector<std::vector<Centroid>> own_centroids;

  bool unit_resolution() const {
    return picked.initial_estimates.resolution == MassResolution::kUnit;
  }
  // Whether the masses are whole numbers, as given or by rounding.
  bool nominal_masses() const {
    return unit_resolution() &&
           (is_table() || ionization == Ionization::kElectronImpact);
  }
  bool is_table() const { return !column_names.empty(); }

  // A table's scans are empty until this fills them.
  void MakeScansOfEics();
};

// Builds EICs of the ions that reach `over_floor` times the floor. `run` must
// outlive the result.
absl::StatusOr<Survey> SurveyRun(const Run& run, const Acquisition& acquisition,
                                 const SurveyOptions& options,
                                 double over_floor, const Context& context);

// `table` has a scan in each row, and no cell that is negative or infinite.
absl::StatusOr<Survey> SurveyTable(Table table, const SurveyOptions& options,
                                   const Context& context,
                                   std::vector<std::string>& warnings);

// Fails unless the scans [first, end) of `seconds` can show a peak.
absl::Status CheckTimeRange(const std::vector<double>& seconds, int first,
                            int end);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_SURVEY_H_
