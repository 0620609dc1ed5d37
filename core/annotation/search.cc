#include "core/annotation/search.h"

#include <algorithm>
#include <cmath>

namespace unmix {
namespace {

class Searcher {
 public:
  Searcher(const Query& query, const SearchOptions& options)
      : query_(query),
        options_(options),
        measured_(Prepare(query.fragments, query.precursor_mz)) {}

  Hits Run(std::span<const Library* const> libraries) {
    if (measured_.empty()) return {};
    for (const Library* library : libraries) {
      for (const LibraryRecord& record : library->WithPrecursorBetween(
               query_.precursor_mz - options_.precursor_tolerance_da,
               query_.precursor_mz + options_.precursor_tolerance_da)) {
        if (Admits(record)) AddTarget(*library, record);
      }
    }
    Hits hits;
    for (const Library* library : libraries) AddDecoys(*library, hits.decoys);
    for (const Match& target : targets_) {
      if (target.similarity.score > 0) hits.targets.push_back(target);
    }
    return hits;
  }

 private:
  PreparedSpectrum Prepare(const Spectrum& peaks, double precursor_mz) const {
    return {peaks, precursor_mz, options_.fragment_tolerance_da,
            options_.measure};
  }

  // Zero if too few peaks match.
  Similarity Compare(const Spectrum& peaks, double precursor_mz) const {
    if (measured_.MostMatchesWith(peaks) < options_.min_matched_peaks)
      return {};
    const Similarity similarity =
        measured_.CompareTo(Prepare(peaks, precursor_mz));
    return similarity.matched_peaks < options_.min_matched_peaks ? Similarity()
                                                                 : similarity;
  }

  std::optional<double> RtError(const LibraryRecord& record) const {
    if (!options_.rt_tolerance_seconds || !record.rt_seconds)
      return std::nullopt;
    return query_.seconds - *record.rt_seconds;
  }

  bool Admits(const LibraryRecord& record) const {
    if (AreOpposite(query_.polarity, record.polarity)) return false;
    const std::optional<double> error = RtError(record);
    return !error || std::abs(*error) <= *options_.rt_tolerance_seconds;
  }

  bool AdductFits(const LibraryRecord& record) {
    if (!query_.can_be) return true;
    if (last_adduct_ != record.adduct) {
      last_adduct_ = record.adduct;
      const std::optional<Adduct> adduct =
          Adduct::Parse(record.adduct, query_.polarity);
      last_adduct_fits_ = !adduct || query_.can_be(*adduct);
    }
    return last_adduct_fits_;
  }

  void AddTarget(const Library& library, const LibraryRecord& record) {
    const Similarity similarity = Compare(record.peaks, query_.precursor_mz);
    auto target = std::ranges::find_if(targets_, [&](const Match& match) {
      return AreOfOneCompound(*match.record, record);
    });
    const bool fits = AdductFits(record);
    const auto rank = [](double score, bool adduct_fits) {
      return adduct_fits ? score : kOtherAdductShare * score;
    };
    if (target == targets_.end()) {
      target = targets_.emplace(target);
    } else if (rank(similarity.score, fits) <=
               rank(target->similarity.score, target->adduct_fits)) {
      return;
    }
    *target = {&library,
               &record,
               similarity,
               1e6 * (query_.precursor_mz / *record.precursor_mz - 1),
               RtError(record),
               IsotopeScore(query_.isotopes, record.formula, record.adduct,
                            query_.polarity),
               similarity.score};
    target->adduct_fits = fits;
    target->fragment_tolerance_da = options_.fragment_tolerance_da;
  }

  // Whether its compound cannot be the right name.
  bool CanBeDecoy(const LibraryRecord& record) const {
    // In precursor tolerances: a record within this may be of the query's own
    // formula, with a rounded or miscalibrated mass.
    constexpr int kMinTolerancesAway = 2;
    return !AreOpposite(query_.polarity, record.polarity) &&
           std::abs(*record.precursor_mz - query_.precursor_mz) >
               kMinTolerancesAway * options_.precursor_tolerance_da &&
           std::ranges::none_of(targets_, [&](const Match& target) {
             return AreOfOneCompound(*target.record, record) ||
                    AreIsomers(*target.record, record);
           });
  }

  // As if the record had the query's precursor, whose small losses it would
  // share.
  Similarity CompareAsDecoy(const LibraryRecord& record) {
    // It covers the losses that unrelated compounds share, from NH3 and H2O to
    // acetic acid and SO2. Of a light precursor that would be most of the
    // spectrum, so it is at most a third of the precursor.
    constexpr double kSmallLossDa = 65;
    constexpr int kPrecursorOverLoss = 3;
    const double shift = query_.precursor_mz - *record.precursor_mz;
    shifted_ = record.peaks;
    for (Peak& peak : shifted_) {
      if (peak.mz >
          *record.precursor_mz -
              std::min(kSmallLossDa, *record.precursor_mz / kPrecursorOverLoss))
        peak.mz += shift;
    }
    SortByMz(shifted_);
    return Compare(shifted_, query_.precursor_mz);
  }

  // Each target from `library` gets the spectra of another compound, its donor.
  void AddDecoys(const Library& library, std::vector<Match>& decoys) {
    // Bounds the time of a query among many records that cannot be decoys, such
    // as those of the other polarity.
    constexpr int kMaxRecordsTried = 5000;
    // The precursors of one compound's records differ by their rounding.
    constexpr double kSameDonorDa = 0.002;
    const size_t first = decoys.size();
    for (const Match& target : targets_) {
      if (target.library == &library) decoys.push_back(target);
    }
    const std::span<Match> own = std::span(decoys).subspan(first);
    std::vector<const LibraryRecord*> donors;
    Library::NearestFirst records(library, query_.precursor_mz);
    for (int tried = 0; !own.empty() && tried < kMaxRecordsTried; ++tried) {
      const LibraryRecord* record = records.Next();
      if (record == nullptr) break;
      if (!CanBeDecoy(*record)) continue;
      const size_t i =
          std::ranges::find_if(donors,
                               [&](const LibraryRecord* donor) {
                                 return AreOfOneCompound(*donor, *record);
                               }) -
          donors.begin();
      if (i == own.size()) {
        // The last donor's other records may lie a little farther on.
        if (std::abs(*record->precursor_mz - *donors.back()->precursor_mz) >
            kSameDonorDa)
          break;
        continue;
      }
      if (i == donors.size()) {
        donors.push_back(record);
        own[i].similarity = {};
      }
      if (const Similarity similarity = CompareAsDecoy(*record);
          similarity.score > own[i].similarity.score)
        own[i].similarity = similarity;
      own[i].score = own[i].similarity.score;
    }
    // A target for which the library has no donor stays as its own decoy, so
    // that it cannot look surer than it was shown to be.
    std::erase_if(
        decoys, [](const Match& decoy) { return decoy.similarity.score == 0; });
  }

  const Query& query_;
  const SearchOptions& options_;
  PreparedSpectrum measured_;
  // One for each compound that was compared, also if nothing matched.
  std::vector<Match> targets_;
  std::optional<absl::string_view> last_adduct_;
  bool last_adduct_fits_ = false;
  Spectrum shifted_;
};

}  // namespace

Hits Search(const Query& query, std::span<const Library* const> libraries,
            const SearchOptions& options) {
  return Searcher(query, options).Run(libraries);
}

}  // namespace unmix
