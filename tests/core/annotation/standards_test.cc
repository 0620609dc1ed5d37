#include "core/annotation/standards/standards.h"

#include "core/annotation/probability.h"
#include "tests/core/annotation/rows.h"
#include "tests/core/runs.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

constexpr char kLeucine[] = "C6H13NO2";

LibraryRecord Listed(const std::string& name, const std::string& formula,
                     std::optional<double> time) {
  LibraryRecord standard;
  standard.name = name;
  standard.formula = formula;
  standard.rt_seconds = time;
  standard.is_standard = true;
  return standard;
}

class Standards : public ::testing::Test {
 protected:
  // The row's spectrum is about as like each of these records of the library.
  void GiveSpectra(const std::vector<size_t>& records, Compound& row) const {
    std::vector<Match> matches;
    matches.reserve(records.size());
    for (const size_t i : records)
      matches.push_back(
          {&library_, &library_.records()[i], {0.9, 8}, 0, {}, {}, 0.9});
    SetProbabilities({}, matches);
    row.candidates = RankCandidates(matches, 5);
    row.q_value = 0.01;
  }

  std::vector<std::string> Name(std::vector<LibraryRecord> standards,
                                bool times_lack_unit = false) {
    list_ = {{"standards.csv", std::move(standards)}, times_lack_unit};
    report_ = NameStandards(&list_, std::array{&library_}, tolerances_, rows_);
    std::vector<std::string> names;
    for (const Compound& row : rows_)
      names.push_back(row.Name() + "/" + std::to_string(row.MsiLevel()));
    return names;
  }

  const Library library_ = {
      "library",
      {Reference("L-Leucine", 132.1019, {{86, 1}}, kLeucine),
       Reference("L-Isoleucine", 132.1019, {{86, 1}}, kLeucine),
       Reference("L-Glutamic acid", 148.0604, {{84, 1}}, "C5H9NO4")}};
  StandardTolerances tolerances_ = {.mass = {5, 0.005}, .seconds = 10};
  StandardList list_ = {{"", {}}};
  std::vector<Compound> rows_;
  StandardsReport report_;
};

TEST_F(Standards, TimeAndSpectrumTogetherAreLevelOne) {
  rows_ = {RowOf("C5H9NO4", 50), RowOf("C21H32N2O", 80), RowOf("C9H8O4", 90)};
  GiveSpectra({2}, rows_[0]);
  EXPECT_THAT(Name({Listed("glutamate", "C5H9NO4", 52),
                    Listed("stanozolol", "C21H32N2O", 79),
                    Listed("aspirin", "C9H8O4", 120)}),
              ElementsAre("glutamate/1", "stanozolol/2", "/4"));
  EXPECT_EQ(rows_[0].q_value, 0.01);
  EXPECT_EQ(rows_[1].annotation, "[M+H]+");
  EXPECT_THAT(report_.missing, ElementsAre("aspirin"));
}

TEST_F(Standards, IsomersKeepTheirOrderThroughADrift) {
  // The first peak is nearer to the second standard's time.
  rows_ = {RowOf(kLeucine, 105), RowOf(kLeucine, 111)};
  for (Compound& row : rows_) GiveSpectra({0, 1}, row);
  EXPECT_THAT(Name({Listed("leucine", kLeucine, 106),
                    Listed("isoleucine", kLeucine, 100)}),
              ElementsAre("isoleucine/1", "leucine/1"));
}

TEST_F(Standards, TwoUnderOnePeakAreInDoubt) {
  rows_ = {RowOf(kLeucine, 102)};
  EXPECT_THAT(Name({Listed("leucine", kLeucine, 103),
                    Listed("isoleucine", kLeucine, 100)}),
              ElementsAre("leucine/3"));
  EXPECT_TRUE(rows_[0].candidates.at(1).ambiguous);
  EXPECT_LT(rows_[0].match()->probability, 0.55);
}

TEST_F(Standards, OfTwoPeaksTheDoubtIsSaid) {
  rows_ = {RowOf("C9H8O4", 96), RowOf("C9H8O4", 103)};
  EXPECT_THAT(Name({Listed("aspirin", "C9H8O4", 100)}),
              ElementsAre("/4", "aspirin/2"));
  EXPECT_LT(rows_[1].match()->probability, 0.6);
  EXPECT_THAT(report_.warnings, ElementsAre(HasSubstr("one of several peaks")));
}

TEST_F(Standards, ASpeckAtAWrongTimeDoesNotOutdoTheTallPeakBesideIt) {
  rows_ = {RowOf(kLeucine, 104, 1e4), RowOf(kLeucine, 112, 1e7)};
  GiveSpectra({0}, rows_[1]);
  EXPECT_THAT(Name({Listed("leucine", kLeucine, 100)}),
              ElementsAre("leucine/3", "L-Leucine/2"));
  EXPECT_THAT(report_.warnings, ElementsAre(HasSubstr("one of several peaks")));
}

TEST_F(Standards, ALibrarysNameAtAnotherTimeGoesToTheNextIsomer) {
  rows_ = {RowOf(kLeucine, 100), RowOf(kLeucine, 200)};
  for (Compound& row : rows_) GiveSpectra({0, 1}, row);
  EXPECT_THAT(Name({Listed("leucine", kLeucine, 100)}),
              ElementsAre("leucine/1", "L-Isoleucine/3"));
}

TEST_F(Standards, ASpectrumOfAnotherCompoundKeepsItsName) {
  rows_ = {RowOf(kLeucine, 100)};
  rows_[0].ms2 = {{41, 1}, {44, 1}, {57, 1}, {69, 1}, {86, 1}};
  GiveSpectra({1}, rows_[0]);
  EXPECT_THAT(Name({Listed("leucine", kLeucine, 100)}),
              ElementsAre("L-Isoleucine/2"));
  EXPECT_THAT(report_.warnings,
              Contains(HasSubstr("does not have their spectrum")));
}

TEST_F(Standards, AnotherAdductMayHeadTheRowButNotAnotherCompound) {
  rows_ = {RowOf("C9H8O4", 10, 1e6, "[M+Na]+"), RowOf("C11H13NO6", 50)};
  const Ion protonated = RowOf("C9H8O4", 0).ions[0];
  for (Compound& row : rows_) row.ions.insert(row.ions.begin(), protonated);
  EXPECT_THAT(Name({Listed("aspirin", "C9H8O4", 10),
                    Listed("caffeic acid", "C9H8O4", 50)}),
              ElementsAre("aspirin/2", "/4"));
  EXPECT_EQ(rows_[0].annotation, "[M+Na]+");
  EXPECT_EQ(rows_[0].ions[0].annotation, "[M+H]+");
}

TEST_F(Standards, WithoutATimeOnlyTheFormulaIsClaimed) {
  rows_ = {RowOf("C9H8O4", 10, 1e4), RowOf("C9H8O4", 90)};
  EXPECT_THAT(Name({Listed("aspirin", "C9H8O4", std::nullopt)}),
              ElementsAre("/4", "C9H8O4 (aspirin or an isomer)/4"));
  EXPECT_THAT(report_.warnings, ElementsAre(HasSubstr("without a time")));
}

TEST_F(Standards, TheRowsShowTheUnitOfTheTimes) {
  for (const auto& [time, unit] :
       {std::pair(2.0, "minutes"), {120, "seconds"}}) {
    rows_ = {RowOf("C9H8O4", 121)};
    EXPECT_THAT(Name({Listed("aspirin", "C9H8O4", time)}, true),
                ElementsAre("aspirin/2"));
    EXPECT_THAT(report_.warnings,
                ElementsAre(HasSubstr(std::string("read as ") + unit)));
  }
}

TEST_F(Standards, OfTheOtherPolarityAreNotMissing) {
  rows_ = {RowOf("C9H8O4", 10)};
  LibraryRecord anion = Listed("citrate", "C6H8O7", 10);
  anion.polarity = Polarity::kNegative;
  Name({anion});
  EXPECT_THAT(report_.missing, IsEmpty());
}

TEST_F(Standards, InGcMsAStrongIonAndTheIndexWillDo) {
  tolerances_.electron_impact = true;
  tolerances_.retention_index = 30;
  rows_.resize(3);
  for (Compound& row : rows_) {
    row.height = 100;
    row.ions = {{73, 100, 1, 0, ""}, {158, 60, 1, 0, ""}};
    row.retention_index = 1275;
  }
  rows_[0].ions[1].height = 1;
  rows_[2].retention_index = 1320;
  LibraryRecord standard = Listed("leucine 2TMS", "", std::nullopt);
  standard.precursor_mz = 158;
  standard.retention_indices.any = 1270;
  EXPECT_THAT(Name({standard}), ElementsAre("/4", "leucine 2TMS/2", "/4"));
}

}  // namespace
}  // namespace unmix::test
