#include "core/annotation/search.h"

#include <array>

#include "core/annotation/decoys.h"
#include "core/annotation/evidence.h"
#include "core/annotation/probability.h"
#include "core/annotation/q_values.h"
#include "tests/core/runs.h"

namespace unmix::test {
namespace {

using ::testing::DoubleNear;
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
  const std::vector<Match> matches = Search(query, libraries, {0.005, 0.01, 3});
  EXPECT_THAT(NamesOf(matches), ElementsAre("first/poor", "second/good"));
  EXPECT_EQ(matches[0].score, 0);
  EXPECT_NEAR(matches[1].precursor_error_ppm, 6.67, 0.01);
}

TEST(Search, ADoublyChargedIonMatchesByItsHeavierFragments) {
  const Spectrum fragments = {{300, 9}, {420, 1}, {530, 1}};
  const Library library("library", {Reference("a", 300, fragments)});
  Query query = {300, Polarity::kPositive, fragments};
  query.charge = 2;
  const Match match =
      Search(query, std::array{&library}, {0.005, 0.01, 1}).at(0);
  EXPECT_NEAR(match.score, 1, 1e-12);
  EXPECT_EQ(match.similarity.matched_peaks, 2);
}

std::vector<double> DecoyScoresOf(const Query& query, const Library& library,
                                  const Library& measured) {
  const SearchOptions options = {0.005, 0.01, 2, Measure::kCosine};
  const std::array libraries = {&library};
  const std::vector<Similarity> decoys =
      DecoyPool(libraries, measured, query.polarity, 5, options)
          .Compare(query, Search(query, libraries, options), options);
  std::vector<double> scores(decoys.size());
  std::ranges::transform(decoys, scores.begin(), &Similarity::score);
  return scores;
}

TEST(Decoys, AreTheNearestOtherFormulasWithTheirSmallLossesMoved) {
  const Library library(
      "library",
      {Reference("target", 300, {{50, 1}, {282, 1}}, "C10"),
       Reference("misfiled isomer", 300.1, {{50, 1}, {282, 1}}, "C10"),
       Reference("donor", 300.3, {{50, 1}, {70, 1}, {90, 1}, {282.3, 1}},
                 "C11"),
       Reference("donor", 300.3, {{60, 1}}, "C11"),
       Reference("farther", 299.5, {{50, 1}, {281.5, 1}}, "C12")});
  EXPECT_THAT(
      DecoyScoresOf({300, Polarity::kPositive, {{50, 1}, {282, 1}}}, library,
                    {"", {}}),
      ElementsAre(DoubleNear(std::sqrt(0.5), 1e-12), DoubleNear(1, 1e-12)));
}

TEST(Decoys, TheRunMakesUpForASmallLibraryButNotWithWhatCoelutes) {
  const Spectrum fragments = {{50, 1}, {60, 1}};
  std::vector own = {Reference("later", 200, fragments),
                     Reference("beside it", 250, fragments),
                     Reference("itself", 300, fragments)};
  own[0].rt_seconds = own[2].rt_seconds = 90;
  own[1].rt_seconds = 22;
  EXPECT_THAT(DecoyScoresOf({300, Polarity::kPositive, fragments, 20},
                            {"library", {Reference("target", 300, fragments)}},
                            {"", own}),
              ElementsAre(DoubleNear(1, 1e-12)));
}

Match ByFragments(const LibraryRecord& record, double score, int peaks) {
  return {nullptr, &record, {score, peaks}, 0, {}, {}, score};
}

double ProbabilityOfFirst(std::vector<Match> matches) {
  SetProbabilities({10}, matches);
  return matches.front().probability.value();
}

TEST(Probability, IsTheManuals) {
  const LibraryRecord first = Reference("first", 300, {}, "C10");
  const LibraryRecord second = Reference("second", 300, {}, "C10");
  const auto odds = [](double score, double peaks) {
    return std::exp(-1.37 + 6.27 * score +
                    (0.85 * score - 0.70) * std::log(peaks) -
                    0.79 * std::log(2));
  };
  EXPECT_NEAR(ProbabilityOfFirst(
                  {ByFragments(first, 0.8, 10), ByFragments(second, 0.6, 4)}),
              odds(0.8, 10) / (1 + odds(0.8, 10) + odds(0.6, 4)), 1e-12);
}

TEST(Probability, FallsWithARivalAndRisesWithTheTime) {
  LibraryRecord first = Reference("first", 300, {}, "C10");
  const LibraryRecord second = Reference("second", 300, {}, "C10");
  Match match = ByFragments(first, 0.9, 10);
  const Match twin = ByFragments(second, 0.9, 10);
  EXPECT_GT(ProbabilityOfFirst({match}), 0.95);
  EXPECT_LT(ProbabilityOfFirst({match, twin}), 0.5);
  match.rt_error_seconds = 1;
  EXPECT_GT(ProbabilityOfFirst({match, twin}), 0.85);
  // A record that was itself a guess.
  first.certainty = 0.3F;
  EXPECT_LT(ProbabilityOfFirst({match}), 0.3);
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
  // Of four searches, the decoys win one at 0.6, and two at 0.4, which also
  // beat a target. At the cuts 0.9, 0.8, 0.5 and 0.3 the errors are 0, 0, 1
  // and 5.
  const std::vector<TargetDecoyScores> queries = {
      {0.9, {0, 0, 0, 0}}, {0.8, {0.75, 0, 0, 0}},  {0, {0, 0.6, 0, 0}},
      {0.5, {0, 0, 0, 0}}, {0.3, {0.4, 0.4, 0, 0}}, {0, {}}};
  EXPECT_THAT(QValues(queries), ElementsAre(1.0 / 4 / 2, 1.0 / 4 / 2, 1,
                                            2.0 / 4 / 3, 6.0 / 4 / 4, 1));
}

TEST(QValues, OneClearMatchPassesAmongEnoughDecoys) {
  EXPECT_THAT(QValues({{{0.9, std::vector(100, 0.4)}}}), ElementsAre(0.01));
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
