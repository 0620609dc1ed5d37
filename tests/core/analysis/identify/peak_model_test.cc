// What the detector, the spray and the column do to a peak, and whose a
// fragment is.

#include <random>

#include "core/analysis/resolve/resolve.h"
#include "tests/core/analysis/identify/acquisitions.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::SizeIs;

template <typename Response>
std::vector<Scan> ThroughDetector(std::vector<Scan> run, Response response) {
  for (Scan& scan : run) {
    for (Peak& peak : scan.peaks)
      peak.intensity = response(*scan.seconds, peak.intensity);
  }
  return run;
}

std::vector<Analyte> TallAndLow() {
  return {Eluting(10, 200.1, 8e6, {{91.054, 0.5}, {120.08, 0.05}}),
          Eluting(20, 320.1, 1e5, {{150.1, 0.2}}),
          Eluting(30, 410.2, 4e6, {{170.1, 0.2}})};
}

TEST(Saturation, IsUndoneWhetherTheDetectorClipsOrBends) {
  const std::vector<Analyte> analytes = TallAndLow();
  for (const double sharpness : {1.0, 3.0, 1000.0}) {
    SCOPED_TRACE(sharpness);
    const IdentifyResult result = Value(
        Unmix(ThroughDetector(Record(analytes), [&](double, double signal) {
          const auto [low, high] = std::minmax({signal, 2e6});
          return low /
                 std::pow(1 + std::pow(low / high, sharpness), 1 / sharpness);
        })));
    ASSERT_THAT(result.compounds, SizeIs(3));
    for (size_t i = 0; i < analytes.size(); ++i) {
      EXPECT_NEAR(result.compounds[i].area / AreaOf(analytes[i]), 1, 0.15) << i;
      EXPECT_EQ(result.compounds[i].saturated, i != 1);
    }
    const Spectrum& fragments = result.compounds[0].ms2;
    EXPECT_NEAR(IntensityAt(fragments, 91.054) / IntensityAt(fragments, 120.08),
                10, 2);
    EXPECT_NEAR(*result.options.detector_ceiling, 2e6, 4e5);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("--detector-ceiling")));
  }
}

TEST(Saturation, IsNotSeenInALinearDetectorAndCanBeTurnedOff) {
  const IdentifyResult linear = Value(Unmix(Record(TallAndLow())));
  EXPECT_EQ(linear.options.detector_ceiling, 0);
  EXPECT_FALSE(linear.compounds[0].saturated);
  IdentifyOptions options;
  options.detector_ceiling = 0;
  const IdentifyResult off =
      Value(Unmix(ThroughDetector(Record(TallAndLow()),
                                  [](double, double signal) {
                                    return std::min(signal, 2e6);
                                  }),
                  options));
  EXPECT_LT(CompoundNear(off.compounds, 200.1).height, 2.6e6);
  options.detector_ceiling = -1;
  EXPECT_THAT(Unmix(Record(TallAndLow()), options),
              Fails("INVALID_OPTION", "detector_ceiling"));
}

TEST(Profiles, FollowAFrontATailAndAFlatTop) {
  for (const auto& [rise, fall] : {std::pair(4.0, 0.8), {0.8, 4.0}}) {
    Analyte analyte = Eluting(20, 320.1, 2e6, {{150.1, 0.2}});
    analyte.rise_seconds = rise;
    analyte.fall_seconds = fall;
    const IdentifyResult result = Value(Unmix(Record({analyte})));
    ASSERT_THAT(result.compounds, SizeIs(1));
    EXPECT_NEAR(result.compounds[0].area / AreaOf(analyte), 1, 0.05) << rise;
    EXPECT_NEAR(IntensityAt(result.compounds[0].ms2, 150.1), 4e5, 6e4);
  }
  std::vector<Analyte> overloaded;
  for (const double seconds : {17.0, 19.0, 21.0, 23.0})
    overloaded.push_back(Eluting(seconds, 320.1, 1e6, {{150.1, 0.2}}));
  const IdentifyResult flat = Value(Unmix(Record(overloaded)));
  ASSERT_THAT(flat.compounds, SizeIs(1));
  EXPECT_NEAR(flat.compounds[0].area / AreaOf(overloaded[0]), 4, 0.2);
}

TEST(Fragments, StayWithTheTallOwnerThoughAWeakNeighbourHasTheirVeryShape) {
  // The fragments are a little narrower than their precursor, as is the ion at
  // a fiftieth of its height.
  Analyte fragments = Eluting(20, 330.2, 3e7, {{150.1, 0.4}, {255.233, 0.2}});
  Analyte weak = Eluting(20, 335.3, 6e5, {});
  fragments.rise_seconds = weak.rise_seconds = 1.05;
  fragments.fall_seconds = weak.fall_seconds = 1.3;
  std::vector<Scan> run =
      Record({Eluting(20, 320.1, 3e7, {}), fragments, weak});
  for (Scan& scan : run)
    std::erase_if(scan.peaks, [](const Peak& peak) {
      return peak.mz > 330 && peak.mz < 333;
    });
  const IdentifyResult result = Value(Unmix(run));
  EXPECT_NEAR(IntensityAt(CompoundNear(result.compounds, 320.1).ms2, 150.1),
              1.2e7, 4e6);
  EXPECT_LT(BasePeakIntensity(CompoundNear(result.compounds, 335.3).ms2),
            3 * weak.height);
}

TEST(Fragments, ThatProfilesCannotPlaceGoToBothAndAreMarked) {
  int both = 0;
  for (const uint64_t seed : {1, 2, 3, 4}) {
    const IdentifyResult result = Value(Unmix(Record(
        {Eluting(20, 320.1, 1e6, {{150.1, 0.05}}), Eluting(20, 326.37, 1e6, {}),
         Eluting(30, 410.2, 1e6, {{170.1, 0.05}})},
        {}, seed)));
    const auto is_marked = [&](double precursor) {
      const Compound& compound = CompoundNear(result.compounds, precursor);
      return std::ranges::any_of(compound.shared_fragments, [&](int i) {
        return std::abs(compound.ms2[i].mz - 150.1) < 0.005;
      });
    };
    both += static_cast<int>(is_marked(320.1) && is_marked(326.37));
    EXPECT_THAT(CompoundNear(result.compounds, 410.2).shared_fragments,
                IsEmpty());
  }
  EXPECT_GE(both, 3);
}

TEST(Fragments, AreNotMadeOfABackgroundThatSwellsOrASprayThatFlickers) {
  std::vector<Scan> run = RecordPair();
  std::mt19937_64 random(1);
  std::lognormal_distribution<double> flicker(0, 0.12);
  for (Scan& scan : run) {
    const double swell =
        1 + 0.25 * std::exp(-std::pow((*scan.seconds - 20) / 2.5, 2));
    if (scan.ms_level == 2)
      scan.peaks.insert(scan.peaks.begin(), {20.5, 5e5 * swell});
    const double gain = flicker(random);
    for (Peak& peak : scan.peaks) peak.intensity *= gain;
  }
  ExpectPair(Value(Unmix(run)), Scheme::kFixedWindows);
}

TEST(Isomers, OneWidthApartHaveTheirOwnAreasThoughTheyShareTheirBasePeak) {
  for (const uint64_t seed : {1, 2, 3}) {
    for (const double ratio : {0.4, 1.0, 2.5}) {
      SCOPED_TRACE(testing::Message() << ratio << ", seed " << seed);
      const std::vector<Analyte> analytes = {
          Eluting(18, 182.0812, 2e6,
                  {{136.076, 0.4}, {91.054, 0.1}, {119.049, 0.06}}),
          Eluting(21.1, 182.0812, 2e6 * ratio,
                  {{136.076, 0.4}, {107.049, 0.12}, {77.039, 0.05}}),
          Eluting(8, 250.1, 4e6, {}), Eluting(32, 400.1, 4e6, {})};
      const IdentifyResult result = Value(Unmix(Record(analytes, {}, seed)));
      ASSERT_THAT(result.compounds, SizeIs(4));
      EXPECT_NEAR(result.compounds[1].area / AreaOf(analytes[0]), 1, 0.2);
      EXPECT_NEAR(result.compounds[2].area / AreaOf(analytes[1]), 1, 0.2);
      EXPECT_THAT(MainMasses(result.compounds[1].ms2), Contains(136));
      EXPECT_THAT(MainMasses(result.compounds[2].ms2), Contains(136));
    }
  }
}

TEST(InSourceFragments, JoinInResolveByTheEvidenceOfMs2) {
  // Its loss has the mass of no formula, so nothing else speaks for it.
  const auto rows = [](const Spectrum& fragments) {
    Context context;
    return Value(
               Resolve(unmix::Run(Record({Eluting(20, 368.504, 2e6, fragments),
                                          Eluting(20, 136.0618, 6e5, {})})),
                       {}, {}, context))
        .compounds;
  };
  EXPECT_THAT(rows({{136.0618, 0.5}}), SizeIs(1));
  EXPECT_THAT(rows({{150.1, 0.5}}), SizeIs(2));
}

TEST(InSourceFragments, DoNotNameTheirParent) {
  const Spectrum adenine = {{94.04, 0.1}, {119.0352, 0.2}};
  const Library library(
      "library", {Reference("Adenine", 136.0618, adenine, "C5H5N5", "[M+H]+")});
  const IdentifyResult result =
      UnmixAndName(Record({Eluting(20, 268.1040, 2e6, {{136.0618, 0.5}}),
                           Eluting(20, 136.0618, 6e5, adenine)}),
                   library);
  ASSERT_THAT(result.compounds, SizeIs(1));
  EXPECT_NEAR(result.compounds[0].mz, 268.104, 0.002);
  EXPECT_EQ(result.compounds[0].match(), nullptr);
}

}  // namespace
}  // namespace unmix::test
