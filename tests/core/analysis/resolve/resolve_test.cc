#include "core/analysis/resolve/resolve.h"

#include <random>

#include "absl/strings/str_cat.h"
#include "core/simulate/full_scan.h"
#include "tests/core/runs.h"

namespace unmix::test {
namespace {

absl::StatusOr<ResolveResult> Resolved(std::vector<Scan> scans,
                                       const ResolveOptions& options = {},
                                       const Library* library = nullptr,
                                       Context&& context = Context()) {
  return Resolve(Run(std::move(scans)),
                 {&library, library == nullptr ? 0U : 1U}, options, context);
}

// C8H10N4O2 with its sodium adduct, and a co-eluting compound.
std::vector<Scan> RecordCaffeine() {
  Analyte caffeine = Eluting(20, 195.08765, 2e6, {});
  caffeine.isotope_ratio = 0.1;
  caffeine.sodium_ratio = 0.3;
  return Record({caffeine, Eluting(21.5, 330.2, 8e5, {})});
}

std::vector<int> MassesOf(const Compound& compound) {
  Spectrum peaks;
  for (const Ion& ion : compound.ions) peaks.push_back({ion.mz, ion.height});
  return MainMasses(peaks);
}

TEST(Resolve, EveryWayGivesTheSameCompoundsWithTheirIons) {
  std::vector<ResolveOptions> ways(4);
  ways[1].grouping = Grouping::kShape;
  ways[2].rank = ways[3].rank = 2;
  ways[3].subsample_da = 20;
  for (const ResolveOptions& options : ways) {
    SCOPED_TRACE(&options - ways.data());
    const ResolveResult result = Value(Resolved(RecordCaffeine(), options));
    ASSERT_EQ(result.compounds.size(), 2);
    const Compound& caffeine = result.compounds[0];
    EXPECT_NEAR(caffeine.mz, 195.08765, 0.0005);
    EXPECT_NEAR(caffeine.rt_seconds, 20, 0.4);
    EXPECT_NEAR(caffeine.area / (2e6 * 1.35 * std::sqrt(2 * std::numbers::pi)),
                1, 0.08);
    EXPECT_EQ(caffeine.annotation, "[M+H]+");
    EXPECT_THAT(MassesOf(caffeine), testing::IsSupersetOf({195, 196, 217}));
    EXPECT_LT(MassesOf(caffeine).back(), 220);
    EXPECT_EQ(MassesOf(result.compounds[1]).front(), 330);
    EXPECT_EQ(result.factors.has_value(), options.rank.has_value());
    EXPECT_GT(result.counts.constant_masses, 10);
  }
}

TEST(Resolve, RangesNarrowTheRun) {
  ResolveOptions options;
  options.min_mz = 300;
  options.start_seconds = 10;
  const ResolveResult result = Value(Resolved(RecordCaffeine(), options));
  ASSERT_EQ(result.compounds.size(), 1);
  EXPECT_NEAR(result.compounds[0].mz, 330.2, 0.001);
  EXPECT_NEAR(result.counts.scans, 30 / 0.7, 1);
  options.start_seconds = 100;
  EXPECT_THAT(Resolved(RecordCaffeine(), options),
              Fails("UNSUITABLE_DATA", "reach from 0.0 to"));
  options = {};
  options.rank = 40;
  EXPECT_THAT(Resolved(RecordCaffeine(), options),
              Fails("INVALID_OPTION", "cleaning leaves"));
}

TEST(Resolve, TheRangeOfMassesHoldsBothItsEnds) {
  Context context;
  const SwathSimulation simulation = Value(SimulateGcMs(
      {.compounds = 10, .run_seconds = 60, .seed = 2, .instrument = {}},
      context));
  const double base_peak_mz =
      std::ranges::max(Value(Resolved(simulation.run)).compounds, {},
                       &Compound::height)
          .mz;
  ResolveOptions up_to;
  up_to.max_mz = base_peak_mz;
  ResolveOptions from;
  from.min_mz = base_peak_mz;
  for (ResolveOptions options : {up_to, from}) {
    options.ionization = Ionization::kElectronImpact;
    EXPECT_EQ(
        std::ranges::max(Value(Resolved(simulation.run, options)).compounds, {},
                         &Compound::height)
            .mz,
        base_peak_mz);
  }
}

TEST(Resolve, SoftIonsAreNamedByMassAndIsotopes) {
  LibraryRecord anion =
      Reference("caffeine", 193.07, {{50, 1}}, "C8H10N4O2", "[M-H]-");
  anion.polarity = Polarity::kNegative;
  const Library library(
      "library",
      {anion, Reference("isomer", 195.09, {{50, 1}}, "C8H10N4O2", "[M+H]+"),
       Reference("chlorinated", 195.0877, {{50, 1}}, "C7H15ClN2O2", "[M+H]+"),
       Reference("far", 330.21, {{50, 1}})});
  ResolveOptions options;
  options.mass_tolerance_ppm = 15;
  const ResolveResult result =
      Value(Resolved(RecordCaffeine(), options, &library));
  EXPECT_EQ(result.counts.named, 1);
  const std::vector<RankedMatch>& candidates =
      result.compounds.at(0).candidates;
  ASSERT_EQ(candidates.size(), 2);
  EXPECT_EQ(candidates[0].match.record->name, "caffeine");
  EXPECT_EQ(candidates[0].match.adduct(), "[M+H]+");
  EXPECT_EQ(candidates[0].match.evidence, Evidence::kAccurateMass);
  EXPECT_TRUE(candidates[0].ambiguous);
}

TEST(Resolve, ElectronImpactIsRecognisedAndNamedByWholeSpectra) {
  Context context;
  const SwathSimulation simulation = Value(SimulateGcMs(
      {.compounds = 40, .run_seconds = 150, .seed = 2, .instrument = {}},
      context));
  const Library library("library", simulation.library);
  const ResolveResult result = Value(Resolved(simulation.run, {}, &library));
  EXPECT_TRUE(result.unit_resolution);
  EXPECT_EQ(result.options.ionization, Ionization::kElectronImpact);
  int right = 0;
  for (const PlantedCompound& planted : simulation.truth) {
    right += static_cast<int>(
        std::ranges::any_of(result.compounds, [&](const Compound& compound) {
          return compound.match() != nullptr &&
                 compound.match()->record->name == planted.record.name &&
                 compound.match()->evidence == Evidence::kWholeSpectrum &&
                 std::abs(compound.rt_seconds - *planted.record.rt_seconds) < 1;
        }));
  }
  EXPECT_GE(right, 33);
  EXPECT_LE(result.compounds.size(), 42);

  const ResolveResult threaded =
      Value(Resolved(simulation.run, {}, &library, TwoThreads()));
  ASSERT_EQ(threaded.compounds.size(), result.compounds.size());
  for (size_t i = 0; i < result.compounds.size(); ++i)
    EXPECT_EQ(threaded.compounds[i].area, result.compounds[i].area);
  EXPECT_TRUE(absl::IsCancelled(
      Resolved(simulation.run, {}, &library, CancelAtStage("finding peaks"))
          .status()));
}

TEST(Resolve, ElectronImpactWithoutLightIonsIsRecognisedWithAWarning) {
  std::vector<Analyte> ions;
  for (int compound = 0; compound < 3; ++compound) {
    for (int i = 0; i < 12; ++i)
      ions.push_back(Eluting(10 + 10 * compound, 105.1 + 4 * compound + 13 * i,
                             1e5 * (1 + i % 5), {}));
  }
  const ResolveResult result =
      Value(Resolved(Record(ions, {.windows = 0, .unit_resolution = true})));
  EXPECT_EQ(result.options.ionization, Ionization::kElectronImpact);
  EXPECT_EQ(result.compounds.size(), 3);
  EXPECT_THAT(result.warnings,
              testing::Contains(testing::HasSubstr("--ionization soft")));
}

// Three overlapping sources, which share the ion 2, in noise that is clipped at
// zero. Ion 59 is a background.
Table OverlappingSources(double unit) {
  Table table = {NumberedNames("scan", 120), {}, {}};
  for (int j = 0; j < 60; ++j)
    table.column_names.push_back(absl::StrCat(100.25 + j));
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  for (int i = 0; i < 120; ++i) {
    for (int j = 0; j < 60; ++j) {
      double value = j == 59 ? 100 : 0;
      for (int k = 0; k < 3; ++k) {
        const double share = j == 2            ? 0.5
                             : j == 10 * k + 5 ? 1
                             : j == 10 * k + 6 ? 0.2
                                               : 0;
        value += share * std::pow(3, k) * 200 *
                 std::exp(-0.5 * std::pow((i - 50 - 7 * k) / 4.0, 2));
      }
      table.values.push_back(
          unit *
          std::max(0.0, value + std::hypot(1, 0.04 * value) * normal(random)));
    }
  }
  return table;
}

TEST(Resolve, ATableWithGapsGivesItsSourcesWithOrWithoutARank) {
  for (const auto& [rank, unit] : {std::pair(std::optional(3), 1.0),
                                   {std::nullopt, 1.0},
                                   {3, 1e-9},
                                   {std::nullopt, 1e9}}) {
    SCOPED_TRACE(testing::Message() << rank.value_or(0) << " in " << unit);
    Table table = OverlappingSources(unit);
    table.row(57)[2] = table.row(57)[15] = std::nan("");
    ResolveOptions options;
    options.rank = rank;
    Context context;
    const ResolveResult result =
        Value(Resolve(std::move(table), {}, options, context));
    const Table& spectra = result.factors.value().spectra;
    ASSERT_EQ(spectra.rows(), 3);
    ASSERT_EQ(result.compounds.size(), 3);
    for (size_t k = 0; k < 3; ++k) {
      for (size_t j = 0; j < spectra.columns(); ++j)
        EXPECT_NEAR(spectra.at(k, j),
                    j == 2            ? 0.5
                    : j == 10 * k + 5 ? 1
                    : j == 10 * k + 6 ? 0.2
                                      : 0,
                    0.05)
            << k << ", " << j;
      EXPECT_EQ(result.compounds[k].component, k);
      EXPECT_NEAR(result.compounds[k].rt_seconds, 50 + 7 * k, 1);
      EXPECT_NEAR(result.factors->amounts.at(50 + 7 * k, k) /
                      (unit * 200 * std::pow(3, k)),
                  1, 0.15);
    }
  }
}

TEST(Resolve, ACentroidListedTwiceOrOnABackgroundGivesOneCompound) {
  std::vector<Scan> run = Record({Eluting(20, 330.2, 8e5, {})},
                                 {.windows = 0, .relative_noise = 0.02});
  for (Scan& scan : run) {
    const double own = IntensityAt(scan.peaks, 330.2);
    std::erase_if(scan.peaks, [](const Peak& peak) {
      return std::abs(peak.mz - 330.7) < 1;
    });
    scan.peaks.insert(FirstPeakFrom(scan.peaks, 330.2), 2, {330.2, own + 6e5});
  }
  const ResolveResult result = Value(Resolved(run));
  ASSERT_EQ(result.compounds.size(), 1);
  EXPECT_NEAR(result.compounds[0].height, 8e5, 8e4);
}

TEST(Resolve, SaysWhenTheRankLeavesPeaksOut) {
  ResolveOptions options;
  options.rank = 1;
  EXPECT_THAT(Value(Resolved(Record({Eluting(10, 200.1, 2e6, {}),
                                     Eluting(30, 330.2, 8e5, {})}),
                             options))
                  .warnings,
              testing::Contains(testing::HasSubstr("no component explains")));
}

TEST(Resolve, GapsInATableMakeNeitherCompoundsNorACrash) {
  Context context;
  Table table = OverlappingSources(1);
  for (size_t i = 0; i < table.rows(); i += 5)
    std::ranges::fill(table.row(i), std::nan(""));
  EXPECT_EQ(Value(Resolve(table, {}, {}, context)).compounds.size(), 3);
  table = OverlappingSources(1);
  for (int i = 0; i < 120; ++i)
    table.row_names[i] =
        absl::StrCat(i + (i >= 57 ? 2000 : 0) + (i > 57 ? 9000 : 0));
  EXPECT_THAT(Resolve(table, {}, {}, context), IsOk());
  ResolveOptions options;
  options.peak_width_seconds = 0.01;
  EXPECT_THAT(Resolve(table, {}, options, context),
              Fails("INVALID_OPTION", "half the time between scans"));
}

TEST(KnownScores, AreThoseOfRapin) {
  const auto compound = [](double seconds, const Spectrum& peaks) {
    Compound made;
    made.rt_seconds = seconds;
    for (const Peak& peak : peaks)
      made.ions.push_back({peak.mz, peak.intensity, 1, 0, ""});
    return made;
  };
  // The first holds 9 of A, 1 of B and 6.25 of nobody; the second holds 4 of B.
  const std::vector<Compound> compounds = {
      compound(10, {{100, 3}, {200, 1}, {300, 2.5}}), compound(11, {{201, 2}})};
  const std::vector<Target> known = {
      {"A", 100, 10}, {"B", 200, {}}, {"B", 201, {}}, {"C", 300, 50}};
  const KnownScores scores = ScoreAgainstKnown(compounds, known, {10, 5, {}});
  EXPECT_DOUBLE_EQ(scores.correct_energy, (9 / 16.25 + 1) / 3);
  EXPECT_DOUBLE_EQ(scores.interference, 1 / 16.25 / 3);
  EXPECT_NEAR(scores.splitting, 0.2 / 3, 1e-12);
  EXPECT_NEAR(scores.identification, 2.0 / 3, 1e-12);
  EXPECT_THAT(scores.missing, testing::ElementsAre("C"));
  EXPECT_THAT(ScoreAgainstKnown(compounds, known, {10, 5, 2}).missing,
              testing::ElementsAre("B", "C"));
}

}  // namespace
}  // namespace unmix::test
