#include "core/annotation/search.h"

#include <array>

#include "core/annotation/evidence.h"
#include "core/annotation/q_values.h"
#include "tests/core/runs.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;

Similarity Compare(const Spectrum& a, const Spectrum& b,
                   Measure measure = Measure::kEntropy) {
  return PreparedSpectrum(a, 300, 0.01, measure)
      .CompareTo(PreparedSpectrum(b, 300, 0.01, measure));
}

TEST(Cosine, IsOfSquareRoots) {
  EXPECT_NEAR(Compare({{50, 9}, {60, 16}}, {{50, 1}}, Measure::kCosine).score,
              0.6, 1e-12);
}

TEST(DiaNmfScore, IsTheMeanOfTheReverseDotProductAndThePresence) {
  // (3, 4) against (4, 3) gives (24 / 25)^2, and two of four peaks are found.
  EXPECT_NEAR(Compare({{50, 3}, {60, 4}, {99, 50}},
                      {{50, 4}, {60, 3}, {70, 1}, {80, 1}}, Measure::kDiaNmf)
                  .score,
              (0.9216 + 0.5) / 2, 1e-12);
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
  // (0.9, 0.1) has entropy 0.3251, so power 0.3313.
  // That makes it (0.6743, 0.3257).
  EXPECT_NEAR(Compare({{50, 9}, {60, 1}}, {{50, 1}}).score, 0.8142, 1e-4);
}

TEST(Entropy, IgnoresThePrecursorAndFaintPeaksAndMatchesEachPeakOnce) {
  const Similarity similarity =
      Compare({{49.996, 50}, {50.004, 50}, {60, 0.5}, {300, 1e4}},
              {{50, 1}, {60, 0.005}, {300, 1}});
  EXPECT_NEAR(similarity.score, 1, 1e-12);
  EXPECT_EQ(similarity.matched_peaks, 1);
}

std::vector<std::string> NamesOf(const std::vector<Match>& matches) {
  std::vector<std::string> names;
  names.reserve(matches.size());
  for (const Match& match : matches)
    names.push_back(match.library->name() + "/" + match.record->name);
  return names;
}

TEST(Search, TakesTheBestRecordOfEachCompoundOfTheRightPrecursorAndPolarity) {
  const Spectrum fragments = {{50, 1}, {60, 1}, {70, 1}};
  LibraryRecord negative = Reference("negative", 300, fragments);
  negative.polarity = Polarity::kNegative;
  const Library first("first",
                      {Reference("heavier", 300.02, fragments), negative,
                       Reference("poor", 300, {{50, 1}, {60, 1}, {80, 5}}),
                       Reference("good", 300, {{50, 1}, {60, 1}})});
  const Library second("second", {Reference("good", 299.998, fragments)});
  const std::array libraries = {&first, &second};
  const Query query = {300, Polarity::kPositive, fragments};
  const Hits hits = Search(query, libraries, {0.005, 0.01, 2});
  EXPECT_THAT(NamesOf(hits.targets), ElementsAre("first/poor", "second/good"));
  EXPECT_NEAR(hits.targets[1].precursor_error_ppm, 6.67, 0.01);
  EXPECT_THAT(NamesOf(Search(query, libraries, {0.005, 0.01, 3}).targets),
              ElementsAre("second/good"));
}

TEST(Search, ADecoyIsTheNearestOtherFormulaWithItsSmallLossesMoved) {
  const Query query = {300, Polarity::kPositive, {{50, 1}, {282, 1}}};
  const Library library(
      "library",
      {Reference("target", 300, {{50, 1}, {282, 1}}, "C10"),
       Reference("misfiled isomer", 300.1, {{50, 1}, {282, 1}}, "C10"),
       Reference("donor", 300.3, {{50, 1}, {70, 1}, {90, 1}, {282.3, 1}},
                 "C11"),
       Reference("farther", 299.5, {{50, 1}, {281.5, 1}}, "C12")});
  const Hits hits =
      Search(query, std::array{&library}, {0.005, 0.01, 2, Measure::kCosine});
  ASSERT_EQ(hits.decoys.size(), 1);
  EXPECT_NEAR(hits.decoys[0].similarity.score, std::sqrt(0.5), 1e-12);
}

TEST(Search, WithoutADonorATargetIsItsOwnDecoy) {
  const Library library("library",
                        {Reference("target", 300, {{50, 1}, {60, 1}})});
  const Hits hits = Search({300, Polarity::kPositive, {{50, 1}, {60, 1}}},
                           std::array{&library}, {0.005, 0.01, 2});
  EXPECT_EQ(hits.decoys.at(0).score, hits.targets.at(0).score);
}

TEST(Evidence, CountsOnlyBeyondWhatClearMatchesShow) {
  const auto match = [](double error_ppm, double isotope_score) {
    return Match{nullptr, nullptr, {0.9, 10}, error_ppm, {}, isotope_score};
  };
  const EvidenceScale exact(std::vector(30, match(-8, 0.95)));
  EXPECT_EQ(exact.ScoreOf(match(-6, 0.9)), 0.9);
  EXPECT_DOUBLE_EQ(exact.ScoreOf(match(0, 0.9)), 0.9 * 0.7);
  EXPECT_DOUBLE_EQ(exact.ScoreOf(match(-8, 0.5)), 0.9 * 0.7);
  EXPECT_EQ(
      EvidenceScale(std::vector(30, match(-8, 0.5))).ScoreOf(match(-8, 0.5)),
      0.9);
}

TEST(QValues, AreTheLeastRateOfAnyCutThatAdmitsTheTarget) {
  // At the cuts 0.9, 0.8, 0.7, 0.5 and 0.3 the rates are 1/1, 1/2, 1/3, 2/4 and
  // 4/5.
  const std::vector<TargetDecoyScores> queries = {
      {0.9, 0}, {0.8, 0.75}, {0.7, 0}, {0, 0.6}, {0.5, 0}, {0.3, 0.4}};
  EXPECT_THAT(QValues(queries),
              ElementsAre(1.0 / 3, 1.0 / 3, 1.0 / 3, 1, 0.5, 0.8));
}

TEST(Similarity, LeavesOut13CPeaksOnEitherSide) {
  const Spectrum plain = {{201.164, 40}, {339.268, 100}};
  const Spectrum labelled = {
      {201.164, 40}, {202.167, 7}, {339.268, 100}, {340.271, 26}};
  const auto score = [](const Spectrum& a, const Spectrum& b) {
    return PreparedSpectrum(a, 450, 0.01, Measure::kEntropy)
        .CompareTo(PreparedSpectrum(b, 450, 0.01, Measure::kEntropy))
        .score;
  };
  EXPECT_NEAR(score(plain, labelled), 1, 1e-9);
  EXPECT_NEAR(score(labelled, plain), 1, 1e-9);
  // Too tall for an isotope.
  EXPECT_LT(score(plain, {{201.164, 40}, {202.167, 30}, {339.268, 100}}), 0.9);
}

}  // namespace
}  // namespace unmix::test
