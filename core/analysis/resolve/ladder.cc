#include "core/analysis/resolve/ladder.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/analysis/resolve/resolve.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/chem/nominal_mass.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

constexpr int kMethyleneDa = 14;

// A compound's ions, at nominal masses and as shares of their sum.
class IonShares {
 public:
  explicit IonShares(const Compound& compound) {
    for (const Ion& ion : compound.ions) total_ += ion.height;
    for (const Ion& ion : compound.ions)
      shares_[static_cast<int>(NominalMass(ion.mz))] += ion.height / total_;
  }

  double total() const { return total_; }
  int lightest() const { return shares_.begin()->first; }
  int heaviest() const { return shares_.rbegin()->first; }
  double At(int mz) const { return shares_.contains(mz) ? shares_.at(mz) : 0; }
  // Of the ions that lie whole methylenes from `mz`.
  double OfSeries(int mz) const {
    double sum = 0;
    for (const auto& [mass, share] : shares_)
      sum += (mass - mz) % kMethyleneDa == 0 ? share : 0;
    return sum;
  }

 private:
  double total_ = 0;
  std::map<int, double> shares_;
};

bool LooksLike(LadderKind kind, const IonShares& ions) {
  // The alkyl ions are over half of an alkane's spectrum, and with the alkenyl
  // ions and the isotopes nearly all.
  constexpr double kMinAlkylShare = 0.45;
  constexpr double kMinHydrocarbonShare = 0.85;
  // McLafferty's ion 74 and the series from 87 are half of a FAME's.
  // Unsaturated ones have far less.
  constexpr double kMinEsterShare = 0.3;
  constexpr double kMinIon87Share = 0.08;
  if (kind == LadderKind::kAlkanes)
    return ions.OfSeries(57) >= kMinAlkylShare && ions.At(85) > 0 &&
           ions.OfSeries(55) + ions.OfSeries(56) + ions.OfSeries(57) +
                   ions.OfSeries(58) >=
               kMinHydrocarbonShare;
  return ions.At(74) + ions.OfSeries(87) >= kMinEsterShare &&
         ions.At(87) >= kMinIon87Share &&
         (ions.lightest() > 74 || ions.At(74) > ions.At(87) / 2);
}

// From the heaviest ion that can be the molecule: it has its usual losses, and
// is no isotope of a fragment.
std::optional<int> CarbonsShownBy(LadderKind kind, const IonShares& ions) {
  // CnH2n+2, and the methyl ester of CnH2nO2.
  const int base_da = kind == LadderKind::kAlkanes ? 2 : 46;
  // Ethyl or methoxyl, and propyl.
  const int loss_da = kind == LadderKind::kAlkanes ? 29 : 31;
  constexpr int kPropylDa = 43;
  // No GC-MS ladder begins lower.
  constexpr int kLeastCarbons = 5;
  for (int carbons = (ions.heaviest() - base_da) / kMethyleneDa;
       carbons >= kLeastCarbons; --carbons) {
    const int mz = base_da + kMethyleneDa * carbons;
    if (ions.At(mz) > std::max(ions.At(mz - 1), ions.At(mz - 2)) &&
        ions.At(mz - loss_da) + ions.At(mz - kPropylDa) > 0)
      return carbons;
  }
  return std::nullopt;
}

struct Rung {
  double seconds = 0;
  // Of all its ions.
  double area = 0;
  std::optional<int> carbons;
  bool has_molecular_ion = false;
};

std::vector<Rung> RungsOf(LadderKind kind,
                          std::span<const Compound> compounds) {
  // Of the usual area. A ladder's members come in like amounts, and their
  // branched impurities in far less.
  constexpr double kMinShare = 0.1;
  std::vector<Rung> rungs;
  for (const Compound& compound : compounds) {
    const IonShares ions(compound);
    if (!LooksLike(kind, ions)) continue;
    const std::optional<int> carbons = CarbonsShownBy(kind, ions);
    rungs.push_back({compound.rt_seconds,
                     ions.total() * compound.area / compound.height, carbons,
                     carbons.has_value()});
  }
  if (rungs.empty()) return rungs;
  const double largest = std::ranges::max(rungs, {}, &Rung::area).area;
  std::vector<double> areas;
  for (const Rung& rung : rungs) {
    if (rung.area >= kMinShare * largest) areas.push_back(rung.area);
  }
  const double usual = Median(std::move(areas));
  std::erase_if(
      rungs, [&](const Rung& rung) { return rung.area < kMinShare * usual; });
  return rungs;
}

// Keeps the numbers of the longest chain that rises with time. Of equal chains,
// the one with the larger peaks.
void KeepRisingNumbers(std::vector<Rung>& rungs) {
  std::vector<std::pair<int, double>> lengths(rungs.size());
  std::vector<int> previous(rungs.size(), -1);
  for (int i = 0; i < std::ssize(rungs); ++i) {
    if (!rungs[i].carbons) continue;
    for (int j = 0; j < i; ++j) {
      if (!rungs[j].carbons || rungs[j].carbons >= rungs[i].carbons ||
          lengths[j] <= lengths[i])
        continue;
      lengths[i] = lengths[j];
      previous[i] = j;
    }
    lengths[i] = {lengths[i].first + 1, lengths[i].second + rungs[i].area};
  }
  auto kept = std::ranges::max_element(lengths) - lengths.begin();
  for (auto i = std::ssize(rungs) - 1; i >= 0; --i) {
    if (i == kept) {
      kept = previous[i];
    } else {
      rungs[i] = {rungs[i].seconds, rungs[i].area, std::nullopt, false};
    }
  }
}

// Numbers the rung by the two nearest that have a number, if it lies where one
// more should.
void CountOn(std::vector<Rung>& rungs, size_t index) {
  // Of a carbon. The spacing changes by less from one to the next, also where
  // the oven stops heating.
  constexpr double kMaxMiss = 0.35;
  // Beyond the last number, a longer step is in doubt by a whole carbon.
  constexpr double kMaxStep = 2;
  std::vector<const Rung*> before;
  std::vector<const Rung*> after;
  for (size_t i = 0; i < rungs.size(); ++i) {
    if (rungs[i].carbons) (i < index ? before : after).push_back(&rungs[i]);
  }
  if (before.size() + after.size() < 2) return;
  const Rung& a = after.empty()    ? *before[before.size() - 2]
                  : before.empty() ? *after[0]
                                   : *before.back();
  const Rung& b =
      after.empty() ? *before.back() : *after[before.empty() ? 1 : 0];
  const double carbons =
      std::lerp(*a.carbons, *b.carbons,
                (rungs[index].seconds - a.seconds) / (b.seconds - a.seconds));
  const double whole = std::round(carbons);
  if (!(std::abs(carbons - whole) <= kMaxMiss) || whole == *a.carbons ||
      whole == *b.carbons || whole < std::max(1.0, *a.carbons - kMaxStep) ||
      whole > *b.carbons + kMaxStep)
    return;
  rungs[index].carbons = static_cast<int>(whole);
}

std::vector<RetentionMarker> MarkersOf(LadderKind kind,
                                       std::span<const Compound> compounds) {
  std::vector<Rung> rungs = RungsOf(kind, compounds);
  KeepRisingNumbers(rungs);
  // Outwards from those that have a number: first to the end, then to the
  // start.
  const auto first = static_cast<size_t>(
      std::ranges::find_if(rungs, &Rung::has_molecular_ion) - rungs.begin());
  for (size_t i = first; i < rungs.size(); ++i) {
    if (!rungs[i].carbons) CountOn(rungs, i);
  }
  for (size_t i = first; i-- > 0;) CountOn(rungs, i);
  std::vector<RetentionMarker> markers;
  for (const Rung& rung : rungs) {
    if (!rung.carbons) continue;
    markers.push_back(
        RetentionMarker::OfLadder(kind, *rung.carbons, rung.seconds));
    markers.back().has_molecular_ion = rung.has_molecular_ion;
  }
  return markers;
}

}  // namespace

std::vector<RetentionMarker> MarkersAmong(std::span<const Compound> compounds) {
  std::vector<RetentionMarker> alkanes =
      MarkersOf(LadderKind::kAlkanes, compounds);
  std::vector<RetentionMarker> fames = MarkersOf(LadderKind::kFames, compounds);
  return fames.size() > alkanes.size() ? fames : alkanes;
}

absl::StatusOr<Ladder> FindLadder(const Run& run, Context& context) {
  // Any sample may hold two alkanes.
  constexpr size_t kMinMarkers = 3;
  ResolveOptions options;
  options.ionization = Ionization::kElectronImpact;
  UNMIX_ASSIGN_OR_RETURN(ResolveResult resolved,
                         Resolve(run, {}, options, context));
  Ladder ladder = {MarkersAmong(resolved.compounds),
                   std::move(resolved.chromatograms.front())};
  if (ladder.markers.size() < kMinMarkers)
    return UnsuitableDataError(
        "it shows no ladder of n-alkanes or FAMEs whose molecular ions tell "
        "their numbers. Check that it is the run of the markers, or give a "
        "table of their retention_index and rt_seconds.");
  return ladder;
}

}  // namespace unmix
