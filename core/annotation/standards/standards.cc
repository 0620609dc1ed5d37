#include "core/annotation/standards/standards.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/annotation/error_score.h"
#include "core/annotation/formulas/run_errors.h"
#include "core/annotation/probability.h"
#include "core/annotation/standards/elution_order.h"
#include "core/base/errors.h"

namespace unmix {
namespace {

// A standard, with an entry for each ion that is listed of it.
struct Standard {
  const LibraryRecord& first() const { return *ions.front(); }

  const Library* library;
  std::vector<const LibraryRecord*> ions;
  bool is_listed;
};

// A row that has a standard's ion, near its time.
struct Sighting {
  Match match;
  // In tolerances.
  double time_error = 0;
  // Beside the other rows that the standard may be.
  double weight = 0;
};

// The names of the standards that something holds for.
struct Noted {
  void WarnOf(absl::string_view what, absl::string_view advice,
              std::vector<std::string>& warnings) const {
    if (names.empty()) return;
    warnings.push_back(absl::StrCat(what, ": ", names.size(), ", the first ",
                                    Quoted(names.front()), ". ", advice));
  }

  std::vector<std::string> names;
};

std::vector<Standard> StandardsOf(const StandardList* list,
                                  std::span<const Library* const> libraries) {
  std::vector<Standard> standards;
  // The list, and then the first library, has the say on a standard's time.
  std::set<std::string> names;
  const auto add = [&](const Library& library, bool is_listed) {
    std::map<std::pair<std::string, std::optional<double>>, size_t> places;
    const std::set<std::string> earlier = names;
    for (const LibraryRecord& record : library.records()) {
      if (!record.is_standard || earlier.contains(PlainName(record.name)))
        continue;
      names.insert(PlainName(record.name));
      const auto [place, is_new] = places.try_emplace(
          {record.name, record.rt_seconds}, standards.size());
      if (is_new) standards.push_back({&library, {}, is_listed});
      standards[place->second].ions.push_back(&record);
    }
  };
  if (list != nullptr) add(list->library, true);
  for (const Library* library : libraries) add(*library, false);
  return standards;
}

// The odds of each candidate against "none of these".
std::vector<double> OddsOfCandidates(const Compound& row) {
  // Keeps the odds finite.
  constexpr double kLeastRest = 1e-4;
  std::vector<double> odds;
  double rest = 1;
  for (const RankedMatch& ranked : row.candidates)
    rest -= odds.emplace_back(ranked.match.probability.value_or(0));
  for (double& one : odds) one /= std::max(rest, kLeastRest);
  return odds;
}

// Sets the probabilities, and puts the candidates in their order.
void SetOdds(const std::vector<double>& odds, Compound& row) {
  double total = 1;
  for (const double one : odds) total += one;
  const Match head = *row.match();
  for (size_t i = 0; i < odds.size(); ++i) {
    if (odds[i] > 0) row.candidates[i].match.probability = odds[i] / total;
  }
  std::ranges::stable_sort(
      row.candidates, std::greater(),
      [](const RankedMatch& ranked) { return ranked.match.probability; });
  // The error rate is of the formula that the spectrum gave.
  if (row.match()->record != head.record &&
      !AreIsomers(*row.match()->record, *head.record))
    row.q_value.reset();
}

// Finds the standards among the rows of one polarity.
class StandardFinder {
 public:
  // The listed times are in units of `unit_seconds`.
  StandardFinder(std::span<const Standard> standards, double unit_seconds,
                 const StandardTolerances& tolerances,
                 std::span<Compound* const> rows)
      : standards_(standards),
        unit_seconds_(unit_seconds),
        tolerances_(tolerances),
        rows_(rows) {
    if (!tolerances.electron_impact)
      tolerances_.offset_ppm = RoughPrecursorError(rows).offset_ppm;
    for (size_t s = 0; s < standards.size(); ++s) {
      for (size_t r = 0; r < rows.size(); ++r) Look(s, r);
    }
    chosen_ = PairInOrderOfElution(peaks_);
    for (const size_t i : chosen_) {
      row_of_[peaks_[i].standard] = peaks_[i].row;
      taken_.insert(peaks_[i].row);
    }
  }

  size_t found() const { return chosen_.size(); }

  // Adds the standards that name a row to `named`.
  void NameRows(std::span<const Library* const> libraries,
                std::set<size_t>& named, Noted& crowded, Noted& contradicted) {
    // Under it, another peak might well be the standard's.
    constexpr double kClearShare = 0.8;
    for (const size_t i : chosen_) {
      const size_t s = peaks_[i].standard;
      Compound& row = *rows_[peaks_[i].row];
      const LibraryRecord& standard = *sightings_[i].match.standard;
      const bool is_at_odds = IsContradicted(standard, row, libraries);
      standard.has_time() ? NameByTime(i, is_at_odds, row)
                          : NameByIonAlone(sightings_[i].match, row);
      if (is_at_odds || row.match()->standard != &standard)
        contradicted.names.push_back(standard.name);
      if (row.match()->standard != &standard) continue;
      named.insert(s);
      if (ShareOf(i) < kClearShare) crowded.names.push_back(standard.name);
      if (const auto adduct =
              Adduct::Parse(row.match()->adduct(), row.polarity);
          adduct && adduct->name != row.annotation && !row.component &&
          !row.quantifier_purity)
        AnnotateIonsAs(*adduct, tolerances_.mass, row);
    }
    for (size_t r = 0; r < rows_.size(); ++r) DoubtNamesFoundElsewhere(r);
  }

 private:
  void Look(size_t s, size_t r) {
    // A row whose spectrum is the standard's outweighs one that is this much
    // nearer in time or taller.
    constexpr double kSpectrumWeight = 10;
    // In nats. Any pair is worth more than the weights of two differ, so that
    // as many standards as possible get a row.
    constexpr double kGainOfPair = 1000;
    // A peak this far off is not named, but a tall one casts doubt on the time.
    constexpr double kRivalTolerances = 2.5;
    const Standard& standard = standards_[s];
    const Compound& row = *rows_[r];
    std::optional<double> by_index;
    std::optional<double> by_seconds;
    double error = 0;
    if (const float index = standard.first().retention_indices.any;
        index > 0 && row.retention_index) {
      by_index = AsKovatsIndex(*row.retention_index) - AsKovatsIndex(index);
      error = *by_index / tolerances_.retention_index;
    } else if (const std::optional<double> time = standard.first().rt_seconds) {
      by_seconds =
          row.rt_seconds - *time * (standard.is_listed ? unit_seconds_ : 1);
      error = *by_seconds / tolerances_.seconds;
    } else if (index > 0) {
      return;
    }
    if (std::abs(error) > kRivalTolerances) return;
    for (const LibraryRecord* ion : standard.ions) {
      std::optional<Match> match =
          MatchByIon(*standard.library, *ion, row, tolerances_);
      if (!match) continue;
      match->rt_error_seconds = by_seconds;
      match->retention_index_error = by_index;
      match->score *= ShareKeptAt(error);
      // A standard is listed because it is seen, so a taller peak is likelier.
      const double weight = OddsOfTime(error) * std::sqrt(row.height) *
                            (SpectrumOf(*ion, row) ? kSpectrumWeight : 1);
      rivals_.emplace(s, std::pair(r, weight));
      if (std::abs(error) > 1) return;
      const double own_time =
          by_index ? AsKovatsIndex(*row.retention_index) : row.rt_seconds;
      peaks_.push_back(
          {s, r, own_time - by_index.value_or(by_seconds.value_or(own_time)),
           row.rt_seconds, kGainOfPair + std::log(weight)});
      sightings_.push_back({*std::move(match), error, weight});
      return;
    }
  }

  // Of a chosen row, among the rows that no other standard has.
  double ShareOf(size_t chosen) const {
    double total = sightings_[chosen].weight;
    for (auto [rival, end] = rivals_.equal_range(peaks_[chosen].standard);
         rival != end; ++rival) {
      if (const auto [row, weight] = rival->second; !taken_.contains(row))
        total += weight;
    }
    return sightings_[chosen].weight / total;
  }

  // Whether a library has the standard's spectrum, and the row's is not that.
  bool IsContradicted(const LibraryRecord& standard, const Compound& row,
                      std::span<const Library* const> libraries) const {
    // Fewer may all be another compound's.
    constexpr size_t kMinFragments = 5;
    if (row.ms2.size() < kMinFragments || SpectrumOf(standard, row))
      return false;
    const double reach = tolerances_.mass.DaAt(row.mz);
    return std::ranges::any_of(libraries, [&](const Library* library) {
      return std::ranges::any_of(
          library->WithPrecursorBetween(row.mz - reach, row.mz + reach),
          [&](const LibraryRecord& record) {
            return !record.peaks.empty() &&
                   !AreOpposite(record.polarity, row.polarity) &&
                   IsStandardOf(standard, record);
          });
    });
  }

  // Returns its place among the candidates.
  static size_t AddCandidate(const Match& match, Compound& row) {
    const std::optional<size_t> place = SpectrumOf(*match.standard, row);
    if (!place) {
      row.candidates.push_back({match});
      return row.candidates.size() - 1;
    }
    Match& known = row.candidates[*place].match;
    known.standard = match.standard;
    if (match.standard->has_time()) {
      known.rt_error_seconds = match.rt_error_seconds;
      known.retention_index_error = match.retention_index_error;
    }
    return *place;
  }

  // Without a time it says no more than a library's mass does.
  static void NameByIonAlone(const Match& match, Compound& row) {
    if (!row.has_structure()) row.candidates.clear();
    AddCandidate(match, row);
  }

  void NameByTime(size_t chosen, bool is_at_odds, Compound& row) const {
    // Not fitted. A compound that the laboratory looks for is this much
    // likelier than one that a library merely has.
    constexpr double kListedOdds = 3;
    // For a standard whose spectrum in a library is not the row's.
    constexpr double kContradictedOdds = 0.1;
    // So that a row fits into a message.
    constexpr size_t kMaxUnderOnePeak = 20;
    if (!row.has_structure() || !row.match()->by_spectrum())
      row.candidates.clear();
    std::vector<double> odds = OddsOfCandidates(row);
    const std::vector<double> of_spectra = odds;
    std::vector<size_t> places;
    // Standards that got no row of their own may be under this peak too.
    for (size_t i = 0; i < peaks_.size(); ++i) {
      const Match& match = sightings_[i].match;
      if (peaks_[i].row != peaks_[chosen].row || !match.standard->has_time() ||
          (i != chosen && (row_of_.contains(peaks_[i].standard) ||
                           places.size() >= kMaxUnderOnePeak)))
        continue;
      const size_t place = places.emplace_back(AddCandidate(match, row));
      if (place == odds.size()) {
        // No library knows its spectrum, which may well be like an isomer's.
        odds.push_back(i == chosen && is_at_odds ? kContradictedOdds : 1);
        for (size_t j = 0; !is_at_odds && j < of_spectra.size(); ++j) {
          if (AreIsomers(*row.candidates[j].match.record, *match.record))
            odds.back() = std::max(odds.back(), of_spectra[j]);
        }
      }
      if (row.candidates[place].match.by_spectrum())
        odds[place] = std::max(odds[place], 1.0);
      odds[place] *= kListedOdds * OddsOfTime(sightings_[i].time_error);
    }
    // The time has chosen among the libraries' isomers, but not between two
    // standards.
    if (std::ranges::count(places,
                           std::ranges::max_element(odds) - odds.begin()) > 0) {
      for (RankedMatch& ranked : row.candidates) ranked.ambiguous = false;
      for (const size_t place : places)
        row.candidates[place].ambiguous = places.size() > 1;
    }
    SetOdds(odds, row);
    for (RankedMatch& ranked : row.candidates) {
      if (ranked.match.standard == sightings_[chosen].match.standard)
        *ranked.match.probability *= ShareOf(chosen);
    }
  }

  // A compound does not elute twice. So once a standard is sure of its row,
  // another that only its spectrum gave that name is likelier an isomer.
  void DoubtNamesFoundElsewhere(size_t r) {
    // Stereoisomers and split peaks do have one name at two times.
    constexpr double kElsewhereOdds = 0.02;
    Compound& row = *rows_[r];
    if (!row.has_structure() || taken_.contains(r)) return;
    std::vector<double> odds = OddsOfCandidates(row);
    bool is_changed = false;
    for (const auto& [s, own] : row_of_) {
      const Match& found = *rows_[own]->match();
      if (rows_[own]->MsiLevel() > 1 ||
          std::abs(rows_[own]->rt_seconds - row.rt_seconds) <
              rows_[own]->width_seconds ||
          (!tolerances_.electron_impact &&
           std::abs(rows_[own]->mz - row.mz) > tolerances_.mass.DaAt(row.mz)))
        continue;
      if (const std::optional<size_t> place =
              SpectrumOf(*found.standard, row)) {
        odds[*place] *= kElsewhereOdds;
        is_changed = true;
      }
    }
    if (is_changed) SetOdds(odds, row);
  }

  std::span<const Standard> standards_;
  double unit_seconds_;
  StandardTolerances tolerances_;
  std::span<Compound* const> rows_;
  // These two go together.
  std::vector<StandardPeak> peaks_;
  std::vector<Sighting> sightings_;
  std::vector<size_t> chosen_;
  // These two are by standard. A rival is a row with its weight.
  std::multimap<size_t, std::pair<size_t, double>> rivals_;
  std::map<size_t, size_t> row_of_;
  std::set<size_t> taken_;
};

}  // namespace

StandardsReport NameStandards(const StandardList* list,
                              std::span<const Library* const> libraries,
                              const StandardTolerances& tolerances,
                              std::span<Compound> compounds) {
  const std::vector<Standard> standards = StandardsOf(list, libraries);
  if (standards.empty()) return {};
  const auto polarities = RowsByPolarity(compounds);
  const auto found_with = [&](double unit_seconds) {
    size_t found = 0;
    for (const auto& [polarity, rows] : polarities)
      found +=
          StandardFinder(standards, unit_seconds, tolerances, rows).found();
    return found;
  };
  StandardsReport report;
  double unit_seconds = 1;
  if (list != nullptr && list->times_lack_unit) {
    if (found_with(60) >= found_with(1)) unit_seconds = 60;
    report.warnings.push_back(absl::StrCat(
        list->library.name(), ": the times have no unit, and were read as ",
        unit_seconds == 1 ? "seconds" : "minutes",
        ". To be sure, name their column \"rt_seconds\" or \"rt_minutes\"."));
  }

  std::set<size_t> named;
  Noted crowded;
  Noted contradicted;
  for (const auto& [polarity, rows] : polarities)
    StandardFinder(standards, unit_seconds, tolerances, rows)
        .NameRows(libraries, named, crowded, contradicted);
  Noted missing;
  Noted timeless;
  for (size_t s = 0; s < standards.size(); ++s) {
    const Standard& standard = standards[s];
    const auto is_measured = [&](const LibraryRecord* ion) {
      return polarities.size() != 1 ||
             !AreOpposite(ion->polarity, polarities.begin()->first);
    };
    if (!standard.is_listed || std::ranges::none_of(standard.ions, is_measured))
      continue;
    if (!named.contains(s)) {
      missing.names.push_back(standard.first().name);
    } else if (!standard.first().has_time()) {
      timeless.names.push_back(standard.first().name);
    }
  }
  missing.WarnOf(
      "Standards that name no row",
      absl::StrFormat(
          "The summary lists them. A peak must lie within %.3g s of its "
          "standard (--standard-rt-tolerance-seconds), and have %s.",
          tolerances.seconds,
          tolerances.electron_impact
              ? "the listed m/z or a library's spectrum of that name. An index "
                "takes --retention-markers"
              : "its exact mass"),
      report.warnings);
  crowded.WarnOf("Standards that could be one of several peaks",
                 "Check their rows, and correct their times or narrow "
                 "--standard-rt-tolerance-seconds.",
                 report.warnings);
  contradicted.WarnOf("Standards whose peak does not have their spectrum",
                      "Check their mirror plots and their times.",
                      report.warnings);
  timeless.WarnOf("Standards without a time",
                  "Each was given the tallest peak of its mass, which may be "
                  "an isomer. Add their times.",
                  report.warnings);
  report.missing = std::move(missing.names);
  return report;
}

}  // namespace unmix
