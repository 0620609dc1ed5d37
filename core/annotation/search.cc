#include "core/annotation/search.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace unmix {
namespace {

class Searcher {
 public:
  Searcher(const Query& query, const SearchOptions& options)
      : query_(query),
        options_(options),
        measured_(Prepare(query.fragments, query.precursor_mz)) {}

  std::vector<Match> Run(std::span<const Library* const> libraries) {
    if (measured_.empty()) return {};
    for (const Library* library : libraries) {
      for (const LibraryRecord& record : library->WithPrecursorBetween(
               query_.precursor_mz - options_.precursor_tolerance_da,
               query_.precursor_mz + options_.precursor_tolerance_da)) {
        if (Admits(record)) AddTarget(*library, record);
      }
    }
    return std::move(targets_);
  }

 private:
  PreparedSpectrum Prepare(const Spectrum& peaks, double precursor_mz) const {
    return {peaks, precursor_mz, options_.fragment_tolerance_da,
            options_.measure, query_.charge};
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
    if (AreOpposite(query_.polarity, record.polarity) || record.certainty == 0)
      return false;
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
    const auto rank = [](const Similarity& own, bool adduct_fits) {
      return RankOf(own) * (adduct_fits ? 1 : kOtherAdductShare);
    };
    if (target == targets_.end()) {
      target = targets_.emplace(target);
    } else if (rank(similarity, fits) <=
               rank(target->similarity, target->adduct_fits)) {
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

  const Query& query_;
  const SearchOptions& options_;
  PreparedSpectrum measured_;
  // One for each compound that was compared, also if nothing matched.
  std::vector<Match> targets_;
  std::optional<absl::string_view> last_adduct_;
  bool last_adduct_fits_ = false;
};

}  // namespace

std::vector<Match> Search(const Query& query,
                          std::span<const Library* const> libraries,
                          const SearchOptions& options) {
  return Searcher(query, options).Run(libraries);
}

}  // namespace unmix
