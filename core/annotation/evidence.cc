#include "core/annotation/evidence.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// A misfit counts beyond this quantile of the clear matches' misfits, so about
// one right name in twenty loses a little. It takes twenty to see that far.
constexpr double kUsualQuantile = 0.95;
constexpr size_t kMinClearMatches = 20;
// Misfits under these never count: a weak ion is measured less well than those
// of the clear matches. An isotope misfit is 1 minus Match::isotope_score.
constexpr double kLeastErrorPpm = 3;
constexpr double kLeastIsotopeMisfit = 0.2;

bool IsClear(const Match& match) {
  // Enough that the name is seldom wrong, yet that a run has dozens of them.
  constexpr double kMinSimilarity = 0.7;
  constexpr int kMinMatchedPeaks = 4;
  return match.similarity.score >= kMinSimilarity &&
         match.similarity.matched_peaks >= kMinMatchedPeaks;
}

// 1 up to the limit, and falling to its least at twice that.
double Discount(double misfit, double limit) {
  // A share of the score. It decides between similar spectra, yet a good
  // spectrum keeps its name when a co-eluting ion spoils the mass or the
  // isotopes.
  constexpr double kMostDiscount = 0.3;
  return 1 - kMostDiscount * std::clamp(misfit / limit - 1, 0.0, 1.0);
}

}  // namespace

EvidenceScale::EvidenceScale(std::span<const Match> best)
    : max_isotope_misfit_(kLeastIsotopeMisfit) {
  std::vector<double> errors;
  std::vector<double> misfits;
  for (const Match& match : best) {
    if (!IsClear(match)) continue;
    errors.push_back(match.precursor_error_ppm);
    if (match.isotope_score) misfits.push_back(1 - *match.isotope_score);
  }
  if (misfits.size() >= kMinClearMatches)
    max_isotope_misfit_ = std::max(
        kLeastIsotopeMisfit, Quantile(std::move(misfits), kUsualQuantile));
  if (errors.size() < kMinClearMatches) return;
  usual_error_ppm_ = Median(errors);
  for (double& error : errors) error = std::abs(error - usual_error_ppm_);
  max_error_ppm_ =
      std::max(kLeastErrorPpm, Quantile(std::move(errors), kUsualQuantile));
}

double EvidenceScale::ScoreOf(const Match& match) const {
  double score = RankOf(match.similarity);
  if (!match.adduct_fits) score *= kOtherAdductShare;
  if (max_error_ppm_)
    score *= Discount(std::abs(match.precursor_error_ppm - usual_error_ppm_),
                      *max_error_ppm_);
  if (match.isotope_score)
    score *= Discount(1 - *match.isotope_score, max_isotope_misfit_);
  return score;
}

}  // namespace unmix
