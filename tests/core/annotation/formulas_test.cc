#include <cmath>

#include "core/annotation/formulas/compound_formulas.h"
#include "core/formulas/decomposition.h"
#include "tests/core/annotation/rows.h"
#include "tests/core/runs.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::IsEmpty;

void Predict(std::vector<Compound>& rows, const Library* library = nullptr) {
  Context context;
  ASSERT_TRUE(PredictFormulas({&library, library == nullptr ? 0U : 1U}, 1000,
                              context, rows)
                  .ok());
}

std::string BestFormulaOf(const Compound& row) {
  return row.formulas.empty() ? "" : row.formulas[0].molecule.ToString();
}

void ShiftMasses(double ppm, Compound& row) {
  row.mz *= 1 + 1e-6 * ppm;
  for (Ion& ion : row.ions) ion.mz *= 1 + 1e-6 * ppm;
}

TEST(Decomposition, FindsMoleculesOfEachKind) {
  for (const char* text :
       {"CH4N2O", "C8H10N4O2", "C10H16N5O13P3", "C21H36N7O16P3S", "C8HF17O3S",
        "C15H11I4NO4", "C12H4Cl2F6N4OS", "C69H134O6", "C36H62O31"}) {
    const Formula molecule = Formula::Parse(text).value();
    EXPECT_THAT(MoleculesNear(molecule.MonoisotopicMass() + 4e-4, 1e-3, true),
                Contains(molecule))
        << text;
  }
  EXPECT_THAT(MoleculesNear(100.5, 0.01, true), IsEmpty());
}

TEST(Formulas, IsotopesAndFragmentsDecideWhatTheMassCannot) {
  // Haloperidol. C24H22ClNO lies 3 ppm from it, and has a part within 1.2 mDa
  // of each fragment, so it stays the runner-up.
  std::vector rows = {RowOf("C21H23ClFNO2", 10)};
  ShiftMasses(-2, rows[0]);
  std::vector bare = rows;
  bare[0].ions.resize(1);
  bare[0].height = 1000;
  rows[0].ms2 = CationsOf({"C10H10FO", "C7H4FO", "C6H4F", "C21H22ClFNO"});
  rows[0].ms2.insert(rows[0].ms2.begin(), {80.5, 1e4});
  Predict(rows);
  Predict(bare);
  EXPECT_EQ(BestFormulaOf(rows[0]), "C21H23ClFNO2");
  EXPECT_EQ(rows[0].formulas.at(1).molecule.ToString(), "C24H22ClNO");
  EXPECT_GT(rows[0].formulas[0].confidence, 0.5);
  EXPECT_LT(bare[0].formulas.at(0).confidence, 0.2);
  std::vector<std::string> parts;
  for (const FragmentFormula& part : rows[0].fragment_formulas)
    parts.push_back(std::to_string(part.index) + " " + part.formula + " " +
                    part.loss);
  EXPECT_THAT(parts, ElementsAre("1 C6H4F C15H20ClNO2", "2 C7H4FO C14H20ClNO",
                                 "3 C10H10FO C11H14ClNO", "4 C21H22ClFNO H2O"));
}

TEST(Formulas, AFewRelatedCompoundsAreNotTakenForAMassOffset) {
  // Each has a plainer formula 12 to 15 ppm above it.
  const std::vector<std::string> nucleosides = {"C10H15N3O5", "C10H13N5O4",
                                                "C10H13N5O3", "C10H12N4O5",
                                                "C10H13N3O6", "C10H14N2O6"};
  std::vector<Compound> rows;
  rows.reserve(36);
  for (int i = 0; i < 36; ++i)
    rows.push_back(RowOf(nucleosides[i % 6], 9.0 * i));
  Predict(rows);
  for (size_t i = 0; i < 6; ++i)
    EXPECT_EQ(BestFormulaOf(rows[i]), nucleosides[i]);
}

std::vector<std::string> AlkylAmides() {
  std::vector<std::string> formulas;
  for (int carbon = 6; carbon < 26; ++carbon)
    formulas.push_back("C" + std::to_string(carbon) + "H" +
                       std::to_string(2 * carbon - 1) + "NO2");
  return formulas;
}

TEST(Formulas, ADetectorThatLowersWeakIsotopesIsAllowedFor) {
  std::vector<Compound> rows;
  for (const std::string& formula : AlkylAmides())
    rows.push_back(RowOf(formula, 10));
  rows.push_back(RowOf("C20H24N2O2", 10));
  for (Compound& row : rows) {
    for (Ion& ion : row.ions)
      ion.height = row.height * std::pow(ion.height / row.height, 1.4);
  }
  Predict(rows);
  EXPECT_EQ(BestFormulaOf(rows.back()), "C20H24N2O2");
  EXPECT_GT(rows.back().formulas[0].confidence, 0.7);
}

TEST(Formulas, ALoneIonIsTheAdductThatTheRunShows) {
  const auto lone_among = [](int shown) {
    std::vector rows = {RowOf("C24H50NO7P", 5, 1e6, "[M+CH3COO]-")};
    for (int i = 0; i < shown; ++i) {
      Compound& row =
          rows.emplace_back(RowOf("C26H54NO7P", 10, 1e6, "[M+CH3COO]-"));
      row.ions.insert(row.ions.begin(), {row.mz - 74.03678, 1e5, 1, 0, ""});
    }
    Predict(rows);
    return rows[0].formulas.at(0).adduct;
  };
  EXPECT_EQ(lone_among(0), "[M-H]-");
  EXPECT_EQ(lone_among(60), "[M+CH3COO]-");
}

TEST(Formulas, ALibraryBringsOtherElements) {
  std::vector rows = {RowOf("C10H30O5Si5", 10)};
  const Library library("library",
                        {Reference("siloxane", 0, {}, "C10H30O5Si5")});
  Predict(rows, &library);
  EXPECT_EQ(BestFormulaOf(rows[0]), "C10H30O5Si5");
}

}  // namespace
}  // namespace unmix::test
