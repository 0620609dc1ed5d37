#include <random>
#include <utility>

#include "core/chem/adducts.h"
#include "core/chem/formula.h"
#include "core/chem/mass_prior.h"
#include "core/simulate/molecules.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

TEST(Formula, GivesMassAndIsotopes) {
  const Formula caffeine = Formula::Parse("C8H10N4O2").value();
  EXPECT_NEAR(caffeine.MonoisotopicMass(), 194.08038, 1e-5);
  EXPECT_NEAR(caffeine.IsotopeRatios()[0], 0.103, 0.001);
  EXPECT_NEAR(caffeine.IsotopeRatios()[1], 0.009, 0.0005);
  EXPECT_NEAR(Formula::Parse("CH2Cl2")->IsotopeRatios()[1], 0.64, 0.001);
  EXPECT_EQ(Formula::Parse("[C5H14NO]+"), Formula::Parse("C5H14ON"));
  for (const char* text :
       {"", "[", "c6", "C6Xx", "C99999999999", "C6 H6", "n/a"})
    EXPECT_FALSE(Formula::Parse(text)) << text;
}

TEST(Adduct, IsReadInEachNotation) {
  for (const auto& [name, mz] : {std::pair("[M+H]+", 101.007276),
                                 {"M+H", 101.007276},
                                 {"M+Na+", 122.989221},
                                 {"[M-H2O+H]+", 82.996712},
                                 {"[M+2H]2+", 51.007276},
                                 {"[M+2H]++", 51.007276},
                                 {"[2M+FA-H]-", 244.998203},
                                 {"[M-H]1-", 98.992724},
                                 {"[M]+", 99.999451}}) {
    const Adduct adduct = Adduct::Parse(name, Polarity::kPositive).value();
    EXPECT_NEAR(adduct.MzOf(100), mz, 2e-6) << name;
    EXPECT_NEAR(adduct.NeutralMassOf(mz), 100, 1e-5) << name;
  }
  EXPECT_TRUE(
      Adduct::Parse("M+Hac-H", Polarity::kNegative)
          ->IsSameAs(*Adduct::Parse("[M+CH3COO]-", Polarity::kUnknown)));
  for (const char* text :
       {"", "+", "[", "]", "[]+", "unknown", "[M+]+", "[M+Xx]+", "Mg"})
    EXPECT_FALSE(Adduct::Parse(text, Polarity::kPositive)) << text;
}

TEST(Adduct, HasTheChargeOfItsPartsAndItsUsualName) {
  for (const auto& [written, name] : {std::pair("M+2H", "[M+2H]2+"),
                                      {"[M+2H]", "[M+2H]2+"},
                                      {"M+H+Na", "[M+H+Na]2+"},
                                      {"M+2Na-H", "[M+2Na-H]+"},
                                      {"M-2H", "[M-2H]2-"},
                                      {"M+FA-H", "[M+HCOO]-"},
                                      {"M+Cl", "[M+Cl]-"},
                                      {"[M-H2O+H]1+", "[M+H-H2O]+"},
                                      {"[M \u2212 H]\u2212", "[M-H]-"},
                                      {"M+H-C8H10O", "[M+H-C8H10O]+"},
                                      {"M+", "[M]+"}})
    EXPECT_EQ(Adduct::Parse(written, Polarity::kUnknown).value().name, name);
  // The loss of a hydride.
  EXPECT_EQ(Adduct::Parse("M-H", Polarity::kPositive).value().name, "[M-H]+");
}

TEST(Formula, IsWrittenInHillsOrder) {
  for (const auto& [given, hill] : {std::pair("ClO2NSBrH9C12", "C12H9BrClNO2S"),
                                    {"NH3", "H3N"},
                                    {"HCl", "ClH"},
                                    {"O2C", "CO2"}})
    EXPECT_EQ(Formula::Parse(given)->ToString(), hill);
}

TEST(MassPrior, TellsFormulasFromOtherMassesAndAveragesOne) {
  EXPECT_GT(FormulaDensity(18.01056, 0.001), 50);
  EXPECT_GT(FormulaDensity(90.04695, 0.001), 20);
  EXPECT_NEAR(FormulaDensity(90.5, 0.001), 0.1, 1e-3);
  double sum = 0;
  for (int i = 0; i < 100'000; ++i)
    sum += FormulaDensity(100 + 0.001 * i, 0.002);
  EXPECT_NEAR(sum / 100'000, 1, 0.05);
}

TEST(MassPrior, FindsTheCalibrationOrThatMassesSayNothing) {
  std::mt19937_64 random(1);
  Spectrum ions;
  for (int i = 0; i < 20; ++i) {
    for (const Peak& peak :
         DrawFragments(DrawMolecule(150, 250, random), random))
      ions.push_back({peak.mz * (1 + 12e-6), peak.intensity});
  }
  const MassAccuracy accuracy =
      FitMassAccuracy(ions, Polarity::kPositive).value();
  EXPECT_NEAR(accuracy.offset_ppm, 12, 2);
  // The loss of water, against one of 18.2.
  const MassPrior prior(Polarity::kPositive, MassAccuracy{0, 2}, accuracy);
  const MassPrior::Fragment fragment = prior.Judge(271.20564 * (1 + 12e-6), 1);
  EXPECT_GT(prior.OfLoss(289.21621, fragment),
            100 * prior.OfLoss(289.4, fragment));

  std::normal_distribution<double> unit_resolution(0, 0.1);
  for (Peak& ion : ions) ion.mz += unit_resolution(random);
  EXPECT_FALSE(FitMassAccuracy(ions, Polarity::kPositive));
}

}  // namespace
}  // namespace unmix::test
