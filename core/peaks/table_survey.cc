// The part of survey.h that is for tables.

#include <algorithm>
#include <armadillo>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/nmf/solvers/noise.h"
#include "core/peaks/eics/noise_estimate.h"
#include "core/peaks/instrument/peak_widths.h"
#include "core/peaks/survey.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// Nothing unless all are numbers.
std::vector<double> NumbersIn(const std::vector<std::string>& names) {
  std::vector<double> numbers;
  for (const std::string& name : names) {
    const std::optional<double> number = ParseNumberWithEitherMark(name);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

std::vector<double> CountFrom(double first, size_t count) {
  std::vector<double> numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

// Puts a straight line through each run of missing cells, and returns their
// rows.
std::vector<int> BridgeMissing(arma::subview_col<double> column) {
  std::vector<int> missing;
  const int rows = static_cast<int>(column.n_elem);
  for (int first = 0, end = 0; first < rows; first = end + 1) {
    for (end = first; end < rows && std::isnan(column[end]);) ++end;
    const double after = end < rows  ? column[end]
                         : first > 0 ? column[first - 1]
                                     : 0;
    const double before = first > 0 ? column[first - 1] : after;
    for (int i = first; i < end; ++i) {
      column[i] =
          std::lerp(before, after, (i - first + 1.0) / (end - first + 1));
      missing.push_back(i);
    }
  }
  return missing;
}

// A table has no floor unless weak cells were zeroed. Its noise then stands for
// one.
void EstimateTableNoise(const arma::mat& x, Survey& survey) {
  // More is no noise, but peaks of very few scans or a baseline's own ups and
  // downs.
  constexpr double kMostRelative = 0.15;
  // Most of the noise stays under this.
  constexpr double kFloorSigmas = 2;
  // For a table without noise. About the range of a detector.
  constexpr double kLeastFloorOverTop = 1e-5;
  // With fewer zeros, nothing suggests that weak cells were zeroed.
  constexpr double kMaxRecordedShare = 0.9;
  // Far more than a median needs. It bounds the memory.
  constexpr int kSampledCells = 1'000'000;
  // About a usual peak's width, so the mean still follows the peaks.
  constexpr int kAveragedRows = 5;
  const double top = x.max();
  // The known cells of each column, closed up.
  arma::mat packed(arma::size(x));
  arma::mat known(arma::size(x));
  std::vector<double> steps;
  for (arma::uword j = 0; j < x.n_cols; ++j) {
    arma::uword count = 0;
    for (arma::uword i = 0; i < x.n_rows; ++i) {
      if (std::ranges::binary_search(survey.missing_scans[j],
                                     static_cast<int>(i)))
        continue;
      packed(count, j) = x(i, j) / top;
      known(count++, j) = 1;
      if (count > 2 && j % (1 + x.n_elem / kSampledCells) == 0)
        steps.push_back(std::abs(packed(count - 1, j) -
                                 2 * packed(count - 2, j) +
                                 packed(count - 3, j)));
    }
  }
  NoiseModel noise = EstimateNoiseOverTime(packed, known);
  // Most cells are baseline, so the noise is at least theirs. The squares of a
  // second difference's coefficients sum to 6.
  noise.additive = std::max(
      noise.additive, kMadToSigma * Median(std::move(steps)) / std::sqrt(6.0));
  const arma::vec recorded = top * arma::nonzeros(packed);
  const double cut_off =
      recorded.empty() || static_cast<double>(recorded.size()) >
                              kMaxRecordedShare * arma::accu(known)
          ? 0
          : recorded.min();
  const double floor = std::max(
      {kFloorSigmas * noise.additive * top, cut_off, kLeastFloorOverTop * top});
  survey.picked.ms1.noise = {
      floor, std::max(noise.additive * top, kLeastScatterOfFloor * floor),
      std::clamp(noise.relative, kLeastScatterOfSignal, kMostRelative)};
  if (const auto sigma = ClippedSigma(x, MovingAverage(x, kAveragedRows)))
    survey.zero_stands_for = -*sigma * std::sqrt(2 / std::numbers::pi);
}

Eic EicOfColumn(double mz, const arma::subview_col<double>& column) {
  Eic eic = {mz, column.max(), 0, {}};
  for (const double value : column)
    eic.points.push_back({static_cast<float>(mz), static_cast<float>(value)});
  return eic;
}

absl::Status PickPeaksOfColumns(const PeakOptions& options,
                                const Context& context,
                                PickedPeaks& peaks_found) {
  EicSeries& series = peaks_found.ms1;
  // The masses are exact, but for single precision.
  constexpr double kRoundingPpm = 0.2;
  series.tolerance = {kRoundingPpm};
  InitialEstimates& initial = peaks_found.initial_estimates;
  initial.floor = series.noise.floor;
  initial.clear_peaks =
      FindClearPeaks(series.eics, series.scans.seconds, initial.floor);
  series.noise.floor = options.noise_level.value_or(initial.floor);
  series.noise.relative =
      options.relative_noise.value_or(series.noise.relative);
  PeakWidths widths =
      options.peak_width_seconds
          ? PeakWidths::AllAlong(*options.peak_width_seconds)
          : EstimateWidths(initial.clear_peaks, series.scans.CycleSeconds());
  peaks_found.fwhm_seconds = widths.usual_seconds;
  series.widths = std::move(widths.along_run);
  UNMIX_ASSIGN_OR_RETURN(peaks_found.ms1_peaks,
                         FindElutionPeaks(series, context));
  return absl::OkStatus();
}

}  // namespace

void Survey::MakeScansOfEics() {
  ScanSeries& scans = picked.ms1.scans;
  own_centroids.assign(scans.size(), {});
  std::vector<const Eic*> by_mass;
  for (const Eic& eic : picked.ms1.eics) by_mass.push_back(&eic);
  std::ranges::stable_sort(by_mass, {}, &Eic::mz);
  for (int scan = 0; scan < scans.size(); ++scan) {
    for (const Eic* eic : by_mass) {
      if (const Centroid point = eic->points[scan]; point.intensity > 0)
        own_centroids[scan].push_back(point);
    }
    scans.spectra[scan] = own_centroids[scan];
  }
}

absl::StatusOr<Survey> SurveyTable(Table table, const SurveyOptions& options,
                                   const Context& context,
                                   std::vector<std::string>& warnings) {
  // With fewer, even the scans of a run need not be alike.
  constexpr int kMinRowsToJudge = 20;
  std::vector<double> masses = NumbersIn(table.column_names);
  const bool has_masses = !masses.empty();
  if (!has_masses) {
    warnings.emplace_back(
        "The columns are not all named by m/z, so their numbers stand for "
        "masses.");
    masses = CountFrom(1, table.columns());
  }
  ScanSeries all = {NumbersIn(table.row_names), {}};
  if (const auto stall =
          std::ranges::adjacent_find(all.seconds, std::greater_equal());
      stall != all.seconds.end()) {
    warnings.push_back(absl::StrCat("The rows' names do not rise after ",
                                    *stall,
                                    ", so times are row numbers from 0. Sort "
                                    "the rows by time, each once."));
    all.seconds.clear();
  }
  if (all.seconds.empty()) all.seconds = CountFrom(0, table.rows());
  const auto [first, end] =
      all.ScansBetween(options.start_seconds.value_or(all.seconds.front()),
                       options.end_seconds.value_or(all.seconds.back()));
  UNMIX_RETURN_IF_ERROR(CheckTimeRange(all.seconds, first, end));

  Survey survey;
  std::vector<size_t> columns;
  for (size_t j = 0; j < masses.size(); ++j) {
    if (masses[j] >= options.min_mz.value_or(masses[j]) &&
        masses[j] <= options.max_mz.value_or(masses[j]))
      columns.push_back(j);
  }
  arma::mat x(end - first, columns.size());
  EicSeries& series = survey.picked.ms1;
  for (size_t j = 0; j < columns.size(); ++j) {
    for (int i = first; i < end; ++i) x(i - first, j) = table.at(i, columns[j]);
    survey.missing_scans.push_back(BridgeMissing(x.col(j)));
    survey.column_names.push_back(std::move(table.column_names[columns[j]]));
    series.eics.push_back(EicOfColumn(masses[columns[j]], x.col(j)));
  }
  table.values = {};
  if (x.empty() || x.max() == 0)
    return UnsuitableDataError(
        "no cell in the chosen ranges of time and m/z is above zero. Check the "
        "table and the ranges.");
  if (x.max() > kWidestIntensityScale || x.max() < 1 / kWidestIntensityScale)
    return UnsuitableDataError(
        absl::StrCat("its largest cell is ", x.max(),
                     ". Scale it to between 1e-30 and 1e30."));
  if (!RowsAreOrdered(x) && x.n_rows >= kMinRowsToJudge)
    warnings.emplace_back(
        "Neighbouring rows are hardly alike, as the scans of a run would be. "
        "If they are samples, use factorize; if the scans are in columns, "
        "transpose the table.");
  survey.row_names.assign(table.row_names.begin() + first,
                          table.row_names.begin() + end);
  series.scans.seconds.assign(all.seconds.begin() + first,
                              all.seconds.begin() + end);
  series.scans.spectra.resize(x.n_rows);
  const bool whole = std::ranges::all_of(
      masses, [](double mz) { return mz == std::round(mz); });
  survey.picked.initial_estimates.resolution = options.mass_resolution.value_or(
      whole ? MassResolution::kUnit : MassResolution::kAccurate);
  survey.ionization = options.ionization.value_or(
      has_masses && whole && std::ranges::min(masses) < kLightIonMz
          ? Ionization::kElectronImpact
          : Ionization::kSoft);
  EstimateTableNoise(x, survey);
  UNMIX_RETURN_IF_ERROR(PickPeaksOfColumns(options, context, survey.picked));
  return survey;
}

}  // namespace unmix
