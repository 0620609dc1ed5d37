#include "core/ions/isotopes.h"
#include "core/chem/isotope_envelope.h"
#include "tests/core/signals.h"

namespace unmix::test {
namespace {

using ::testing::SizeIs;

// The peaks of an ion, the tallest at 1e6.
std::vector<Signal> EnvelopeOf(const char* ion, int charge) {
  const Formula formula = *Formula::Parse(ion);
  const IsotopeEnvelope envelope(formula);
  std::vector<Signal> signals;
  for (int n = envelope.first(); n < envelope.end(); ++n) {
    const auto [height, low_da, high_da] = envelope.At(n);
    signals.push_back(
        {(formula.MonoisotopicMass() + (low_da + high_da) / 2) / charge,
         1e6 * height});
  }
  return signals;
}

std::vector<IonSpecies> SpeciesOf(const std::vector<Signal>& signals) {
  const EicSeries series = RecordSignals(signals);
  return GroupIsotopes(PeaksOf(series), series);
}

TEST(IsotopeEnvelopes, AreThoseOfTheElements) {
  const IsotopeEnvelope bromine(*Formula::Parse("Br4"));
  // The binomial terms of 50.69% and 49.31%.
  for (const auto& [step, height] : {std::pair(0, 0.176),
                                     {1, 0.0},
                                     {2, 0.685},
                                     {4, 1.0},
                                     {6, 0.649},
                                     {8, 0.158}})
    EXPECT_NEAR(bromine.At(step).height, height, 0.001) << step;
  EXPECT_NEAR(bromine.At(4).low_da, 3.9959, 0.0001);
  const IsotopeEnvelope selenium(*Formula::Parse("Se"));
  EXPECT_EQ(selenium.first(), -6);
  EXPECT_NEAR(selenium.At(-2).height, 23.77 / 49.61, 0.001);
  // 34S and two 13C are of about one height here.
  const IsotopeEnvelope::Step both =
      IsotopeEnvelope(*Formula::Parse("C28H40S")).At(2);
  EXPECT_NEAR(both.low_da, 1.9958, 0.0001);
  EXPECT_NEAR(both.high_da, 2.0067, 0.0001);
}

TEST(Isotopes, AnyFormulasEnvelopeIsOneSpeciesUnderItsMonoisotopicPeak) {
  for (const auto& [ion, charge] : {std::pair("C12H5Br5O", 1),
                                    {"C12H4Br8O", 1},
                                    {"C10HCl10O", 1},
                                    {"C9H9BrCl2N", 1},
                                    {"C6H13N2O4S2", 1},
                                    {"C6H13N2O4Se2", 1},
                                    {"C3H8NO2Se", 1},
                                    {"C14H20BCl2N2O4", 1},
                                    {"C34H32FeN4O4", 1},
                                    {"C12H37O6Si6", 1},
                                    {"C62H113N11O12", 2},
                                    {"C153H229N43O49S", 4},
                                    {"C149H251N44O42S", 5},
                                    {"C257H389N65O77S6", 6}}) {
    SCOPED_TRACE(ion);
    const std::vector<IonSpecies> species = SpeciesOf(EnvelopeOf(ion, charge));
    ASSERT_THAT(species, SizeIs(1))
        << species.front().monoisotopic().mz << " and "
        << species.back().monoisotopic().mz;
    EXPECT_EQ(species[0].charge, charge);
    EXPECT_NEAR(species[0].monoisotopic().mz,
                Formula::Parse(ion)->MonoisotopicMass() / charge, 0.003);
  }
}

TEST(Isotopes, AnMPlus2ThatIsTooTallIsAnotherCompoundLessTheIsotope) {
  // Two lipids a double bond apart, whose overlap the analyser blends.
  const std::vector<IonSpecies> species = SpeciesOf({{760.585, 1e6},
                                                     {761.5884, 4.6e5},
                                                     {762.5985, 1.2e5 + 4e5},
                                                     {763.603, 2e4 + 1.8e5},
                                                     {764.607, 5e4}});
  ASSERT_THAT(species, SizeIs(2));
  EXPECT_EQ(species[0].own_share, 1);
  EXPECT_THAT(species[1].isotopes, SizeIs(3));
  EXPECT_NEAR(species[1].own_share * species[1].monoisotopic().height, 4e5,
              6e4);
  // At the right mass, a height that no halogens give.
  EXPECT_THAT(
      SpeciesOf(
          {{300.1, 1e5}, {301.1034, 1.8e4}, {302.097, 3e5}, {303.1004, 5e4}}),
      SizeIs(2));
}

}  // namespace
}  // namespace unmix::test
