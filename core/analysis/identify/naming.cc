#include "core/analysis/identify/naming.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "core/analysis/credible_rows.h"
#include "core/annotation/evidence.h"
#include "core/annotation/q_values.h"
#include "core/annotation/search.h"
#include "core/annotation/target.h"
#include "core/base/status_macros.h"

namespace unmix {
namespace {

// Searches the ions of one compound, and chooses the one that names it.
class CompoundNamer {
 public:
  CompoundNamer(const UnmixedAcquisition& acquisition,
                const UnmixedCompound& unmixed, const IdentifyOptions& options)
      : acquisition_(acquisition),
        unmixed_(unmixed),
        group_(acquisition.groups[unmixed.group]),
        options_(options) {
    FindTargets();
  }

  bool Admit(PeakSummary& summary) const {
    return AdmitRow(unmixed_.ions[shown_].height, group_.best_peak().quality,
                    !targets_.empty(), options_, summary);
  }

  void SearchIons(std::span<const Library* const> libraries) {
    hits_.resize(unmixed_.ions.size());
    for (size_t i = 0; i < hits_.size(); ++i) {
      if (unmixed_.ions[i].height == 0 || unmixed_.ions[i].fragments.empty())
        continue;
      const double mz = group_.species[i].monoisotopic().mz;
      // Fragments are about half as heavy as their precursor.
      hits_[i] =
          Search(QueryOf(i), libraries,
                 {acquisition_.PrecursorReachDa(mz, options_),
                  std::max(options_.fragment_tolerance_da,
                           PpmToDa(*options_.ms2_tolerance_ppm, mz / 2)) +
                      PpmToDa(std::abs(acquisition_.ms2_offset_ppm), mz / 2),
                  options_.min_matched_peaks, *options_.similarity,
                  options_.rt_tolerance_seconds});
      for (std::vector<Match>* matches : {&hits_[i].targets, &hits_[i].decoys})
        std::erase_if(*matches, [&](const Match& match) {
          return NamesAFragment(i, match);
        });
    }
  }

  void AddBestMatch(std::vector<Match>& matches) const {
    if (const std::vector<Match>& own = hits_[shown_].targets; !own.empty())
      matches.push_back(*std::ranges::max_element(own, {}, &Match::score));
  }

  // Scores the hits, and settles on the ion to show.
  TargetDecoyScores ScoreHits(const EvidenceScale& scale) {
    for (Hits& hits : hits_) {
      for (std::vector<Match>* matches : {&hits.targets, &hits.decoys}) {
        for (Match& match : *matches) match.score = scale.ScoreOf(match);
        std::erase_if(*matches, [&](const Match& match) {
          return match.score < options_.min_score;
        });
        std::ranges::stable_sort(*matches, std::greater(), &Match::score);
      }
    }
    const double decoy = TopScore(hits_[BestIon(&Hits::decoys)].decoys);
    shown_ = BestIon(&Hits::targets);
    return {TopScore(hits_[shown_].targets), decoy};
  }

  Compound Finish(double q_value) const {
    const UnmixedIon& ion = unmixed_.ions[shown_];
    Compound compound = DescribeCompound(
        group_, unmixed_, shown_,
        RankCandidates(hits_[shown_].targets, options_.max_candidates),
        acquisition_.polarity, acquisition_.ms1_tolerance);
    compound.ms2 = ion.fragments;
    compound.shared_fragments = ion.shared_fragments;
    compound.precursor_purity = ion.precursor_purity;
    if (ion.fragments.empty()) compound.no_spectrum = ion.no_spectrum;
    // One peak can match by chance in ways that no decoy shows.
    if (compound.match() != nullptr &&
        compound.match()->similarity.matched_peaks > 1)
      compound.q_value = q_value;
    compound.targets = targets_;
    return compound;
  }

 private:
  static double TopScore(const std::vector<Match>& matches) {
    return matches.empty() ? 0 : matches.front().score;
  }

  void FindTargets() {
    const double rt_tolerance = options_.rt_tolerance_seconds.value_or(
        DefaultRtToleranceSeconds(*options_.peak_width_seconds));
    for (size_t i = 0; i < group_.species.size(); ++i) {
      if (unmixed_.ions[i].height == 0) continue;
      const double mz = group_.species[i].monoisotopic().mz;
      const double tolerance = acquisition_.PrecursorReachDa(mz, options_);
      for (size_t t = 0; t < options_.targets.size(); ++t) {
        const Target& target = options_.targets[t];
        if (std::abs(target.mz - mz) > tolerance ||
            std::abs(target.rt_seconds.value_or(unmixed_.apex_seconds) -
                     unmixed_.apex_seconds) > rt_tolerance)
          continue;
        if (targets_.empty()) shown_ = i;
        targets_.push_back(t);
      }
    }
  }

  IonAnnotation Read(size_t given, const Adduct& adduct) const {
    return AnnotationOfIons(group_, given, adduct, acquisition_.ms1_tolerance);
  }

  Query QueryOf(size_t i) const {
    const IonSpecies& species = group_.species[i];
    const ElutionPeak& first = species.monoisotopic();
    Query query = {first.mz, acquisition_.polarity, unmixed_.ions[i].fragments,
                   unmixed_.apex_seconds};
    query.isotopes.detection_limit =
        acquisition_.detection_limit / first.height;
    for (const ElutionPeak& peak : species.isotopes) {
      if (const int neutrons = species.NeutronsOf(peak);
          neutrons == 1 || neutrons == 2)
        query.isotopes.ratios[neutrons - 1] += peak.height / first.height;
    }
    query.can_be = [this, i](const Adduct& adduct) { return CanBe(i, adduct); };
    return query;
  }

  // An in-source fragment may well match a smaller compound. That is no name
  // for the row if it leaves a taller and heavier main ion unexplained.
  bool NamesAFragment(size_t i, const Match& match) const {
    if (i == shown_ ||
        unmixed_.ions[i].height >= unmixed_.ions[shown_].height ||
        group_.species[i].monoisotopic().mz >
            group_.species[shown_].monoisotopic().mz)
      return false;
    const std::optional<Adduct> adduct =
        Adduct::Parse(match.adduct(), acquisition_.polarity);
    return !Read(i,
                 adduct.value_or(CommonAdducts(acquisition_.polarity).front()))
                .common[shown_];
  }

  // An ion can be the adduct that the others show it to be, or one that
  // explains as many of them.
  bool CanBe(size_t i, const Adduct& adduct) const {
    // A charge above 1 shows only in the isotopes, which a weak ion lacks.
    const IonSpecies& species = group_.species[i];
    if (std::abs(adduct.charge) != species.charge &&
        species.isotopes.size() > 1)
      return false;
    if (group_.adduct == nullptr) return true;
    return std::ranges::count(Read(i, adduct).common, true) >=
           std::ranges::count(Read(0, *group_.adduct).common, true);
  }

  // The main or the target's ion has the say if it matches, since a fragment of
  // it may well match a smaller compound.
  size_t BestIon(std::vector<Match> Hits::*side) const {
    if (!(hits_[shown_].*side).empty()) return shown_;
    size_t best = shown_;
    for (size_t i = 0; i < hits_.size(); ++i) {
      if (TopScore(hits_[i].*side) > TopScore(hits_[best].*side)) best = i;
    }
    return best;
  }

  const UnmixedAcquisition& acquisition_;
  const UnmixedCompound& unmixed_;
  const IonGroup& group_;
  const IdentifyOptions& options_;
  std::vector<size_t> targets_;
  // By ion.
  std::vector<Hits> hits_;
  // The ion that the row reports.
  size_t shown_ = 0;
};

}  // namespace

double UnmixedAcquisition::PrecursorReachDa(
    double mz, const IdentifyOptions& options) const {
  return std::max(options.precursor_tolerance_da, ms1_tolerance.DaAt(mz)) +
         PpmToDa(std::abs(ms1_offset_ppm), mz);
}

absl::StatusOr<std::vector<Compound>> NameCompounds(
    std::span<const UnmixedAcquisition> acquisitions,
    std::span<const Library* const> libraries, const IdentifyOptions& options,
    Context& context, PeakSummary& summary) {
  std::vector<CompoundNamer> namers;
  for (const UnmixedAcquisition& acquisition : acquisitions) {
    for (const UnmixedCompound& unmixed : acquisition.compounds) {
      // The fit gave its whole peak to co-eluting compounds or to the baseline.
      if (unmixed.ions[0].height == 0) continue;
      if (CompoundNamer namer(acquisition, unmixed, options);
          namer.Admit(summary))
        namers.push_back(std::move(namer));
    }
  }
  UNMIX_RETURN_IF_ERROR(
      context.RunStage("searching", namers.size(),
                       [&](size_t i) { namers[i].SearchIons(libraries); }));
  std::vector<Match> best;
  for (const CompoundNamer& namer : namers) namer.AddBestMatch(best);
  // The published method goes by its score alone.
  const EvidenceScale scale = options.method == IdentifyMethod::kDiaNmf
                                  ? EvidenceScale()
                                  : EvidenceScale(best);
  std::vector<TargetDecoyScores> scores;
  scores.reserve(namers.size());
  for (CompoundNamer& namer : namers) scores.push_back(namer.ScoreHits(scale));
  const std::vector<double> q_values = QValues(scores);
  std::vector<Compound> compounds;
  compounds.reserve(namers.size());
  for (size_t i = 0; i < namers.size(); ++i)
    compounds.push_back(namers[i].Finish(q_values[i]));
  return compounds;
}

}  // namespace unmix
