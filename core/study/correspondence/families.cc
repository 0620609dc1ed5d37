#include "core/study/correspondence/families.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>
#include <utility>

#include "core/ions/coelution.h"
#include "core/stats/quantile.h"

namespace unmix {

namespace {

using GroupMember = FeatureGroup::Member;

// With fewer, amounts go together by chance.
constexpr size_t kMinSharedRuns = 4;

// Of the logarithm of their ratio. Nothing unless `host` is in nearly all runs
// that have `ion`, as a compound is wherever its fragment is.
std::optional<double> SpreadOfRatio(const FeatureGroup& ion,
                                    const FeatureGroup& host) {
  constexpr double kMinSharedShare = 0.75;
  std::vector<double> ratios;
  ion.ForEachSharedRun(
      host, [&](const GroupMember& own, const GroupMember& other) {
        ratios.push_back(std::log(own.feature->height / other.feature->height));
      });
  if (ratios.size() < kMinSharedRuns ||
      static_cast<double>(ratios.size()) <
          kMinSharedShare * static_cast<double>(ion.members.size()))
    return std::nullopt;
  return MeanAndSdOf(ratios).sd;
}

// By what factor their apexes, over all runs, are likelier for one compound's
// ions than for two compounds within a width.
double OddsOfTimes(const FeatureGroup& ion, const FeatureGroup& host) {
  // A tall peak is a little distorted, and so is the apex of a faint one.
  constexpr double kDelaySigmaWidths = 0.04;
  constexpr double kRootOfTwoPi = 2.5066;
  std::vector<double> delays;
  ion.ForEachSharedRun(
      host, [&](const GroupMember& own, const GroupMember& other) {
        delays.push_back((own.feature->seconds - other.feature->seconds) /
                         host.fwhm_seconds);
      });
  if (delays.size() < kMinSharedRuns) return 0;
  const auto [mean, sd] = MeanAndSdOf(delays);
  const double sigma = std::hypot(
      kDelaySigmaWidths, sd / std::sqrt(static_cast<double>(delays.size())));
  return std::exp(-mean * mean / (2 * sigma * sigma)) / (kRootOfTwoPi * sigma);
}

// By what factor its amounts are likelier to follow the host's so well if the
// two are related. The measure is how well they follow the tallest ions of
// other times, so a dilution series or two classes of samples count for
// nothing.
double OddsOfAmounts(const FeatureGroup& ion, const FeatureGroup& host,
                     const std::vector<FeatureGroup>& groups) {
  // They bound the odds, since compounds of one pathway go together too.
  constexpr size_t kCompared = 100;
  // The ratio of two ions of a compound varies by less, even with an adduct.
  constexpr double kMaxSpread = 0.4;
  const std::optional<double> own = SpreadOfRatio(ion, host);
  if (!own || *own > kMaxSpread) return 0;
  double compared = 1;
  double as_well = 1;
  std::vector<double> spreads;
  for (size_t i = 0; i < std::min(kCompared, groups.size()); ++i) {
    if (std::abs(groups[i].seconds - host.seconds) < host.fwhm_seconds)
      continue;
    ++compared;
    const std::optional<double> spread = SpreadOfRatio(ion, groups[i]);
    spreads.push_back(spread.value_or(1));
    if (spread && *spread <= *own) ++as_well;
  }
  // Some ion is the best by chance, but seldom by this factor over the median.
  constexpr double kChanceMargin = 2;
  const double margin = Median(std::move(spreads)) / *own / kChanceMargin;
  return std::min(
      compared / as_well,
      std::pow(margin, static_cast<double>(ion.members.size() - 1) / 2));
}

}  // namespace

void JoinCovaryingIons(const std::vector<FeatureGroup>& groups,
                       std::vector<int>& hosts) {
  // As in one run: a round figure for electrospray.
  constexpr double kRelativesPerCompound = 1.5;
  // The times alone were weighed in each run already.
  constexpr double kMinOddsOfAmounts = 5;
  std::vector<int> heads;
  std::vector<ElutionPeak> peaks;
  for (int i = 0; i < std::ssize(groups); ++i) {
    if (hosts[i] >= 0) continue;
    heads.push_back(i);
    peaks.push_back({.apex_seconds = groups[i].seconds,
                     .fwhm_seconds = groups[i].fwhm_seconds,
                     .height = groups[i].strongest->height});
  }
  const PeaksByTime by_time(peaks);
  // The groups are by falling height.
  for (int weak = 0; weak < std::ssize(heads); ++weak) {
    const FeatureGroup& ion = groups[heads[weak]];
    double best = kMinJoiningOdds;
    for (const int tall : by_time.Around(peaks[weak], kMaxApartWidths)) {
      if (tall >= weak || hosts[heads[tall]] >= 0) continue;
      const FeatureGroup& host = groups[heads[tall]];
      const double times = OddsOfTimes(ion, host);
      if (times < kLeastCoelutionOdds) continue;
      const double amounts = OddsOfAmounts(ion, host, groups);
      const double odds = kRelativesPerCompound /
                          by_time.CrowdingAt(peaks[tall]) * times * amounts;
      if (amounts < kMinOddsOfAmounts || odds <= best) continue;
      best = odds;
      hosts[heads[weak]] = heads[tall];
    }
  }
}

}  // namespace unmix
