#include "core/annotation/formulas/run_errors.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/chem/mass_prior.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// What an instrument is taken to do until its rows show otherwise.
constexpr double kUsualPrecursorSigmaPpm = 4;
constexpr double kUsualFragmentSigmaPpm = 6;
// As a share of the ratio. Some detectors halve it.
constexpr double kUnknownIsotopeSigma = 0.4;

MassError RoughFragmentError(std::span<Compound* const> rows,
                             double precursor_offset_ppm) {
  // Heavier fragments tell little of an offset.
  constexpr double kMaxMz = 300;
  Spectrum peaks;
  for (const Compound* row : rows)
    peaks.insert(peaks.end(), row->ms2.begin(),
                 FirstPeakFrom(row->ms2, kMaxMz));
  const MassAccuracy fit =
      FitMassAccuracy(std::move(peaks), rows.front()->polarity)
          .value_or(MassAccuracy{precursor_offset_ppm, 0});
  return {fit.offset_ppm, std::max(fit.sigma_ppm, kUsualFragmentSigmaPpm)};
}

// Halfway between a linear detector, and what the M+1 peaks would show if the
// compounds had the usual share of carbon.
double RoughIsotopePower(std::span<Compound* const> rows,
                         double detection_limit) {
  // For a molecule that is two thirds carbon.
  constexpr double kRatioPerDa = 0.00062;
  constexpr double kMaxMz = 500;
  constexpr size_t kMinRows = 5;
  std::vector<double> powers;
  for (const Compound* row : rows) {
    const IsotopePattern pattern = row->Isotopes(detection_limit);
    if (row->mz < kMaxMz && row->charge == 1 &&
        pattern.ratios[0] > pattern.detection_limit)
      powers.push_back(std::log(pattern.ratios[0]) /
                       std::log(kRatioPerDa * row->mz));
  }
  if (powers.size() < kMinRows) return 1;
  return (1 + std::max(1.0, Median(std::move(powers)))) / 2;
}

// Some files are cut down to their monoisotopic ions.
double ShareOfLostIsotopes(std::span<Compound* const> rows,
                           double detection_limit) {
  // Even a molecule of four carbons has an M+1 over this share.
  constexpr double kSureRatio = 0.02;
  // Before any row is seen: one in so many.
  constexpr int kUsualOneIn = 30;
  int sure = kUsualOneIn;
  int lost = 1;
  for (const Compound* row : rows) {
    const IsotopePattern pattern = row->Isotopes(detection_limit);
    if (pattern.detection_limit > kSureRatio) break;
    ++sure;
    lost += static_cast<int>(pattern.ratios[0] == 0);
  }
  return static_cast<double>(lost) / sure;
}

void Refine(std::vector<double> ppm, MassError& error) {
  // The rough error counts as so many measured ones.
  constexpr double kRoughWeight = 3;
  // No centroid is better than this, and the tallest rows flatter the rest.
  constexpr double kLeastSigmaPpm = 1;
  const auto count = static_cast<double>(ppm.size());
  if (count < kRoughWeight) return;
  error.offset_ppm = Median(ppm);
  for (double& one : ppm) one = std::abs(one - error.offset_ppm);
  const double sigma = kMadToSigma * Median(std::move(ppm));
  error.sigma_ppm =
      std::max(kLeastSigmaPpm,
               std::sqrt((count * sigma * sigma +
                          kRoughWeight * error.sigma_ppm * error.sigma_ppm) /
                         (count + kRoughWeight)));
}

}  // namespace

MassError RoughPrecursorError(std::span<Compound* const> rows) {
  // Higher up, formulas lie so densely that almost any mass fits one.
  constexpr double kMaxMz = 400;
  // A match that chance seldom gives, and enough of them for a median.
  constexpr double kClearSimilarity = 0.6;
  constexpr size_t kMinNames = 3;
  Spectrum light;
  std::vector<double> of_names;
  for (const Compound* row : rows) {
    if (row->mz < kMaxMz) light.push_back({row->mz, row->height});
    if (const Match* match = row->match();
        match != nullptr && match->evidence == Evidence::kFragments &&
        match->similarity.score >= kClearSimilarity)
      of_names.push_back(match->precursor_error_ppm);
  }
  if (of_names.size() >= kMinNames)
    return {Median(std::move(of_names)), kUsualPrecursorSigmaPpm};
  // Among a few related compounds, each has a neighbouring formula at about the
  // same distance, which looks like an offset. It takes this many nominal
  // masses to believe a large one.
  constexpr size_t kManyMasses = 80;
  std::set<double> nominal;
  for (const Peak& ion : light) nominal.insert(std::round(ion.mz));
  const std::optional<MassAccuracy> fit =
      FitMassAccuracy(std::move(light), rows.front()->polarity);
  if (!fit || (std::abs(fit->offset_ppm) > kLeastOffsetPpm &&
               nominal.size() < kManyMasses))
    return {0, kUsualPrecursorSigmaPpm};
  return {fit->offset_ppm, std::max(fit->sigma_ppm, kUsualPrecursorSigmaPpm)};
}

Formula LikeliestIonOf(const Compound& row) {
  const RankedFormula& best = row.formulas.front();
  return Adduct::Parse(best.adduct, row.polarity)->IonOf(best.molecule);
}

RunErrors::RunErrors(std::span<Compound* const> rows, double detection_limit)
    : detection_limit_(detection_limit) {
  errors_.precursor = RoughPrecursorError(rows);
  errors_.fragments = RoughFragmentError(rows, errors_.precursor.offset_ppm);
  errors_.isotopes = {.power = RoughIsotopePower(rows, detection_limit),
                      .sigma = kUnknownIsotopeSigma,
                      .lost = ShareOfLostIsotopes(rows, detection_limit)};
}

void RunErrors::Learn(std::span<Compound* const> clear) {
  std::vector<TimedError> precursors;
  std::vector<double> fragments;
  for (const Compound* row : clear) {
    precursors.push_back({row->rt_seconds, row->formulas[0].error_ppm});
    for (const FragmentFormula& fragment : row->fragment_formulas)
      fragments.push_back(fragment.error_ppm);
  }
  LearnIsotopes(clear);
  LearnDrift(std::move(precursors));
  Refine(std::move(fragments), errors_.fragments);
}

void RunErrors::LearnIsotopes(std::span<Compound* const> rows) {
  // What a linear detector gives, and enough rows to show another.
  constexpr double kUsualSigma = 0.08;
  constexpr size_t kMinRows = 3;
  // An M+1 nearer to the detection limit has mostly its noise, and one nearer
  // to 1 says little of the power.
  constexpr double kClearOverLimit = 2;
  constexpr double kHighestRatio = 0.6;
  // The logarithms of the measured and the expected M+1.
  std::vector<std::pair<double, double>> pairs;
  std::vector<double> powers;
  for (const Compound* row : rows) {
    const IsotopePattern pattern = row->Isotopes(detection_limit_);
    const double measured = pattern.ratios[0];
    const double expected = LikeliestIonOf(*row).IsotopeRatios()[0];
    if (measured <= kClearOverLimit * pattern.detection_limit ||
        std::max(measured, expected) > kHighestRatio)
      continue;
    pairs.emplace_back(std::log(measured), std::log(expected));
    powers.push_back(pairs.back().first / pairs.back().second);
  }
  IsotopeError& error = errors_.isotopes;
  if (pairs.size() < kMinRows) {
    if (error.power == 1) error.sigma = 2 * kUsualSigma;
    return;
  }
  error.power = Median(std::move(powers));
  std::vector<double> misfits;
  misfits.reserve(pairs.size());
  for (const auto& [measured, expected] : pairs)
    misfits.push_back(std::abs(measured / error.power - expected));
  error.sigma = std::max(kUsualSigma, kMadToSigma * Median(std::move(misfits)));
}

// The calibration may drift through a run, so the offset is a running median.
void RunErrors::LearnDrift(std::vector<TimedError> errors) {
  // To each side. Their median is then three times as exact as one of them.
  constexpr ptrdiff_t kNeighbours = 10;
  std::ranges::stable_sort(errors, {}, &TimedError::seconds);
  const ptrdiff_t count = std::ssize(errors);
  std::vector<double> left;
  for (ptrdiff_t i = 0; i < count; ++i) {
    std::vector<double> near;
    for (ptrdiff_t j = std::max<ptrdiff_t>(0, i - kNeighbours);
         j < std::min(count, i + kNeighbours + 1); ++j)
      near.push_back(errors[j].ppm);
    drift_.push_back({errors[i].seconds,
                      count > 4 * kNeighbours ? Median(std::move(near)) : 0});
    left.push_back(errors[i].ppm - drift_.back().ppm);
  }
  Refine(std::move(left), errors_.precursor);
}

FormulaErrors RunErrors::Of(const Compound& row) const {
  // What the noise adds to the mean m/z of a peak at the detection limit.
  constexpr double kFaintSigmaPpm = 2;
  // A saturated detector shifts masses by about this.
  constexpr double kSaturatedSigmaPpm = 4;
  FormulaErrors errors = errors_;
  if (!drift_.empty())
    errors.precursor.offset_ppm +=
        std::ranges::lower_bound(drift_.begin(), drift_.end() - 1,
                                 row.rt_seconds, {}, &TimedError::seconds)
            ->ppm;
  errors.precursor.sigma_ppm = std::hypot(
      errors.precursor.sigma_ppm,
      kFaintSigmaPpm * std::sqrt(std::min(1.0, detection_limit_ / row.height)),
      row.saturated ? kSaturatedSigmaPpm : 0);
  return errors;
}

}  // namespace unmix
