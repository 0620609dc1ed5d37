#include "core/search/search.h"

#include <array>

#include "tests/core/support.h"

namespace unmix::test {
namespace {

Similarity Compare(const Spectrum& a, const Spectrum& b) {
  return EntropySpectrum(a, 300, 0.01).CompareTo(EntropySpectrum(b, 300, 0.01));
}

TEST(Entropy, RunsFromNothingSharedToTheSame) {
  EXPECT_EQ(Compare({{50, 1}}, {{50.02, 1}}).score, 0);
  EXPECT_EQ(Compare({}, {{50, 1}}).score, 0);
  EXPECT_NEAR(Compare({{50, 1}, {60, 3}}, {{50.005, 10}, {60, 30}}).score, 1,
              1e-12);
  // Half of each is shared: (1 ln 1 - 2 * 0.5 ln 0.5) / ln 4.
  EXPECT_NEAR(Compare({{50, 1}, {60, 1}}, {{50, 1}, {70, 1}}).score, 0.5,
              1e-12);
}

TEST(Entropy, GivesWeakPeaksMoreSayInSimpleSpectra) {
  // (0.9, 0.1) has entropy 0.3251, so power 0.3313, and becomes (0.6743,
  // 0.3257).
  EXPECT_NEAR(Compare({{50, 9}, {60, 1}}, {{50, 1}}).score, 0.8142, 1e-4);
}

TEST(Entropy, IgnoresThePrecursorAndFaintPeaksAndMatchesEachPeakOnce) {
  const Similarity similarity =
      Compare({{49.996, 50}, {50.004, 50}, {60, 0.5}, {300, 1e4}},
              {{50, 1}, {60, 0.005}, {300, 1}});
  EXPECT_NEAR(similarity.score, 1, 1e-12);
  EXPECT_EQ(similarity.matched_peaks, 1);
}

LibraryRecord Record(const std::string& name, double precursor_mz,
                     Polarity polarity, const Spectrum& peaks) {
  LibraryRecord record;
  record.name = name;
  record.precursor_mz = precursor_mz;
  record.polarity = polarity;
  record.peaks = peaks;
  return record;
}

TEST(Search, TakesTheBestOfTheRightPrecursorAndPolarity) {
  const Spectrum fragments = {{50, 1}, {60, 1}, {70, 1}};
  const Library first(
      "first",
      {Record("heavier", 300.02, Polarity::kPositive, fragments),
       Record("negative", 300, Polarity::kNegative, fragments),
       Record("poor", 300, Polarity::kPositive, {{50, 1}, {60, 1}, {80, 5}})});
  const Library second("second", {Record("good", 299.998, Polarity::kUnknown,
                                         {{50, 1}, {60, 1}})});
  const std::array libraries = {&first, &second};
  const Query query = {300, Polarity::kPositive, fragments};
  EXPECT_EQ(FindBestMatch(query, libraries, {0.005, 0.01, 0.3, 2})
                .value()
                .record->name,
            "good");
  EXPECT_FALSE(FindBestMatch(query, libraries, {0.005, 0.01, 0.9, 2}));
  EXPECT_FALSE(FindBestMatch(query, libraries, {0.005, 0.01, 0.3, 3}));
}

}  // namespace
}  // namespace unmix::test
