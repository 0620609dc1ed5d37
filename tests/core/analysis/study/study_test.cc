#include "core/analysis/study/study.h"

#include <armadillo>
#include <map>
#include <random>

#include "core/simulate/full_scan.h"
#include "core/stats/quantile.h"
#include "tests/core/studies.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using enum Presence;

// Of the square roots, so that weak interferences count too.
double RootCosine(const Spectrum& found, const Spectrum& truth) {
  double shared = 0;
  double of_truth = 0;
  double of_found = 0;
  for (const Peak& peak : truth) {
    shared += std::sqrt(peak.intensity * IntensityAt(found, peak.mz));
    of_truth += peak.intensity;
  }
  for (const Peak& peak : found) of_found += peak.intensity;
  return shared == 0 ? 0 : shared / std::sqrt(of_truth * of_found);
}

double LogCorrelation(const StudyResult& result, const Compound& compound,
                      const std::vector<double>& truth) {
  arma::vec found(truth.size());
  for (size_t r = 0; r < truth.size(); ++r)
    found[r] = AreasOf(result, compound).measurements[r].area + 1;
  return arma::as_scalar(
      arma::cor(arma::log(found), arma::log(arma::vec(truth))));
}

// Two compounds with the same apex and shape, in independent amounts.
class CoelutingCompounds : public StudyTest {
 protected:
  using Parts = std::vector<Analyte> (*)(const Analyte&);

  void AddRuns(
      std::array<double, 2> mzs, uint64_t seed,
      Parts parts = [](const Analyte& whole) { return std::vector{whole}; }) {
    std::mt19937_64 random(seed);
    std::lognormal_distribution<double> amount(std::log(1e6), 0.7);
    runs_.clear();
    amounts_ = {};
    for (int r = 0; r < 8; ++r) {
      std::vector<Analyte> analytes;
      for (size_t k = 0; k < 2; ++k)
        std::ranges::copy(
            parts(Eluting(30, mzs[k], amounts_[k].emplace_back(amount(random)),
                          spectra_[k])),
            std::back_inserter(analytes));
      analytes = WithBystanders(analytes);
      for (Analyte& analyte : analytes) analyte.apex_seconds += 0.4 * r;
      Add(RecordNext(analytes));
    }
  }

  // They share one fragment.
  const std::array<Spectrum, 2> spectra_ = {
      Spectrum{{77.04, 0.05}, {91.054, 0.2}, {150.1, 0.3}, {201.2, 0.1}},
      Spectrum{{91.054, 0.1}, {120.08, 0.3}, {170.1, 0.15}, {255.2, 0.04}}};
  std::array<std::vector<double>, 2> amounts_;
};

TEST_F(CoelutingCompounds, OfOneWindowArePartedByTheirAmounts) {
  const std::array mzs = {320.1, 330.2};
  for (const uint64_t seed : {1, 2, 3}) {
    AddRuns(mzs, seed);
    const StudyResult result = Value(Finish());
    for (size_t k = 0; k < 2; ++k) {
      const Compound& compound = TheCompoundAt(result, mzs[k]);
      EXPECT_GT(RootCosine(compound.ms2, spectra_[k]), 0.95) << seed;
      EXPECT_GT(LogCorrelation(result, compound, amounts_[k]), 0.99) << seed;
    }
  }
}

TEST_F(CoelutingCompounds, OfOneMassArePartedByTheirFragments) {
  for (const uint64_t seed : {1, 2, 3}) {
    AddRuns({320.1, 320.1}, seed);
    const StudyResult result = Value(Finish());
    std::vector<const Compound*> isomers = CompoundsAt(result, 320.1);
    ASSERT_EQ(isomers.size(), 2) << seed;
    std::ranges::sort(isomers, {}, [](const Compound* compound) {
      return IntensityAt(compound->ms2, 120.08) /
             BasePeakIntensity(compound->ms2);
    });
    for (size_t k = 0; k < 2; ++k) {
      EXPECT_GT(RootCosine(isomers[k]->ms2, spectra_[k]), 0.95) << seed;
      EXPECT_GT(LogCorrelation(result, *isomers[k], amounts_[k]), 0.95) << seed;
    }
  }
}

TEST_F(CoelutingCompounds, OfElectronImpactArePartedToo) {
  instrument_.windows = 0;
  instrument_.cycle_seconds = 0.3;
  ResolveOptions by_shape;
  by_shape.grouping = Grouping::kShape;
  options_.analysis = by_shape;
  AddRuns({0, 0}, 1, [](const Analyte& compound) {
    std::vector<Analyte> ions;
    for (const Peak& peak : compound.fragments)
      ions.push_back(
          {30, 1.2, 1.5, peak.mz, peak.intensity * compound.height, 0, 0, {}});
    return ions;
  });
  const StudyResult result = Value(Finish());
  for (size_t k = 0; k < 2; ++k) {
    const Compound& compound = TheCompoundAt(result, k == 0 ? 150.1 : 120.08);
    Spectrum ions;
    for (const Ion& ion : compound.ions) ions.push_back({ion.mz, ion.height});
    EXPECT_GT(RootCosine(ions, spectra_[k]), 0.95);
    EXPECT_GT(LogCorrelation(result, compound, amounts_[k]), 0.95);
  }
}

TEST_F(StudyTest, EachCompoundHasOneNameAndAreasThatFollowItsAmounts) {
  for (const auto simulate : {SimulateSwath, SimulateLcMs, SimulateGcMs}) {
    SCOPED_TRACE(simulate == SimulateSwath  ? "SWATH"
                 : simulate == SimulateLcMs ? "LC-MS"
                                            : "GC-MS");
    if (simulate != SimulateSwath) options_.analysis = ResolveOptions();
    runs_.clear();
    std::map<std::string, std::vector<double>> areas;
    std::vector<LibraryRecord> records;
    for (int r = 0; r < 6; ++r) {
      Context context;
      const SwathSimulation run = Value(simulate({40, 90, 7, {}, r}, context));
      Add(run.run);
      records = run.library;
      for (const PlantedCompound& planted : run.truth)
        areas[planted.record.name].push_back(planted.area);
    }
    const Library library("library", records);
    const StudyResult result = Value(Finish(std::array{&library}));
    std::vector<double> correlations;
    std::vector<double> ratios;
    for (const Compound& compound : CompoundsOf(result)) {
      if (compound.match() == nullptr) continue;
      const auto truth = areas.extract(compound.match()->record->name);
      if (truth.empty()) continue;
      correlations.push_back(LogCorrelation(result, compound, truth.mapped()));
      ratios.push_back(compound.area /
                       truth.mapped()[AreasOf(result, compound).top_run]);
    }
    EXPECT_LE(CompoundsOf(result).size(), 44);
    EXPECT_GE(correlations.size(), 36);
    EXPECT_GT(Median(correlations), 0.99);
    EXPECT_NEAR(Median(ratios), 1, 0.05);
    EXPECT_THAT(MisfitsOf(result), Each(std::nullopt));
  }
}

TEST_F(StudyTest, GapFillingTellsAFaintCompoundFromAnAbsentOrUnmeasuredOne) {
  const auto with_height = [](double height) {
    return WithBystanders({Eluting(30, 320.1, height, {{150.1, 0.3}})});
  };
  Add(RecordNext(with_height(2e6)));
  Add(RecordNext(with_height(1800)));
  Add(RecordNext(with_height(1)));
  Add(RecordNext(with_height(2e6), /*seconds=*/25));
  std::vector<Scan> interrupted = RecordNext(with_height(2e6));
  std::erase_if(interrupted, [](const Scan& scan) {
    return std::abs(*scan.seconds - 30) < 6;
  });
  Add(interrupted);
  const StudyResult result = Value(Finish());
  const Compound& compound = TheCompoundAt(result, 320.1);
  EXPECT_THAT(
      PresencesOf(result, compound),
      ElementsAre(kDetected, kFilled, kAbsent, kNotMeasured, kNotMeasured));
  EXPECT_NEAR(AreasOf(result, compound).measurements[1].height, 1800, 600);
  EXPECT_EQ(AreasOf(result, compound).measurements[2].area, 0);
}

TEST_F(StudyTest, ADropoutIsNeitherAValleyNorRoomForAHigherPeak) {
  for (const double height : {1e6, 4e6}) {
    std::vector<Scan> run =
        RecordNext(WithBystanders({Eluting(30.1, 320.1, height, {})}));
    for (Scan& scan : run) {
      if (scan.ms_level == 1 && std::abs(*scan.seconds - 30.1) < 0.3)
        std::erase_if(scan.peaks, [](const Peak& peak) {
          return std::abs(peak.mz - 320.6) < 1;
        });
    }
    Add(run);
  }
  const StudyResult result = Value(Finish());
  const AreaRow& across = AreasOf(result, TheCompoundAt(result, 320.1));
  EXPECT_NEAR(across.measurements[0].height, 1e6, 1e5);
  EXPECT_NEAR(across.measurements[1].height, 4e6, 4e5);
  EXPECT_GT(std::ranges::max(std::get<IdentifyResult>(result.analysis)
                                 .chromatograms.at(0)
                                 .base_peak),
            3e6);
}

TEST_F(StudyTest, AnIonWhoseMassWandersWithItsIntensityIsKept) {
  instrument_.ms1_ppm = 0.4;
  for (int r = 0; r < 2; ++r) {
    std::vector<Scan> run =
        RecordNext(WithBystanders({Eluting(30, 320.1, 6e6, {})}));
    for (Scan& scan : run) {
      for (Peak& peak : scan.peaks) {
        if (std::abs(peak.mz - 320.6) < 1)
          peak.mz *=
              1 - 7e-6 * (1 - std::exp(-std::pow((*scan.seconds - 30) / 2, 2)));
      }
    }
    Add(run);
  }
  const StudyResult result = Value(Finish());
  EXPECT_THAT(CompoundsAt(result, 320.1),
              Contains(testing::Field(&Compound::height,
                                      testing::DoubleNear(6e6, 9e5))));
}

TEST_F(StudyTest, FindsABentDriftAndGivesTheFirstRunsTimes) {
  const auto drift = [](double seconds) {
    return 4 + 5 * std::sin(seconds / 60);
  };
  const std::vector<Analyte> first =
      Value(PlantCompounds({120, 180, 2, {}})).analytes;
  std::vector<Analyte> second = first;
  for (Analyte& analyte : second) {
    analyte.apex_seconds += drift(analyte.apex_seconds);
    analyte.mz *= 1 + 4e-6;
  }
  Add(RecordNext(first, 190));
  Add(RecordNext(second, 190));
  const StudyResult result = Value(Finish());
  EXPECT_THAT(result.runs[0].drift_seconds, Each(0));
  for (size_t i = 2; i + 3 < result.drift_at_seconds.size(); ++i)
    EXPECT_NEAR(result.runs[1].drift_seconds[i],
                drift(result.drift_at_seconds[i]), 0.4);
  EXPECT_NEAR(result.runs[1].mass_offset_ppm, 4, 0.5);
  EXPECT_GE(result.areas.CountsIn(1)[0], 115);
  EXPECT_LE(CompoundsOf(result).size(), 123);
  EXPECT_NEAR(CompoundsOf(result)[0].rt_seconds, first[0].apex_seconds, 0.5);
}

TEST_F(StudyTest, FlagsRunsThatDoNotFitButNotABlank) {
  Add(RecordNext({Eluting(30, 320.1, 1e5, {})}, 90)).type = SampleType::kBlank;
  for (int r = 0; r < 4; ++r) Add(RecordNext(Crowd(), 90));
  Add(RecordNext(Crowd(/*seed=*/4), 90));
  std::vector<Analyte> late = Crowd();
  for (Analyte& analyte : late) analyte.apex_seconds += 25;
  Add(RecordNext(late, 90));
  std::vector<Analyte> scattered = Crowd();
  for (size_t i = 0; i < scattered.size(); ++i)
    scattered[i].apex_seconds += static_cast<double>(i * 3 % 7) - 3;
  Add(RecordNext(scattered, 90));
  const StudyResult result = Value(Finish());
  EXPECT_THAT(
      MisfitsOf(result),
      ElementsAre(std::nullopt, std::nullopt, std::nullopt, std::nullopt,
                  std::nullopt, Misfit::kFewSharedCompounds,
                  Misfit::kLargeDrift, Misfit::kScatteredTimes));
  EXPECT_THAT(WarningsOf(result), Contains(HasSubstr("corrected: run6.")));
  EXPECT_GE(result.areas.CountsIn(6)[0], 38);
}

TEST_F(StudyTest, FlagsCompoundsOfTheBlanksAndGivesTheSpreadOverQcs) {
  using enum SampleType;
  for (const auto& [type, height] :
       std::vector<std::pair<SampleType, double>>{{kBlank, 1},
                                                  {kSample, 3e6},
                                                  {kSample, 1e6},
                                                  {kQc, 1e6},
                                                  {kQc, 1.5e6},
                                                  {kQc, 2e6}}) {
    std::vector<Analyte> analytes = {Eluting(28, 320.1, height, {{150.1, 0.3}}),
                                     Eluting(32, 391.28, 5e5, {{149.02, 0.3}})};
    Add(RecordNext(type == kBlank ? analytes : WithBystanders(analytes))).type =
        type;
  }
  const StudyResult result = Value(Finish());
  const AreaRow& analyte = AreasOf(result, TheCompoundAt(result, 320.1));
  EXPECT_EQ(analyte.blank_ratio, 0);
  EXPECT_NEAR(analyte.qc_rsd.value(), 1.0 / 3, 0.04);
  const AreaRow& plasticizer = AreasOf(result, TheCompoundAt(result, 391.28));
  EXPECT_TRUE(plasticizer.in_blanks());
  EXPECT_NEAR(plasticizer.blank_ratio.value(), 1, 0.1);
  EXPECT_LT(plasticizer.qc_rsd.value(), 0.06);
}

TEST_F(StudyTest, ACompoundIsNotMeasuredInRunsOfTheOtherPolarity) {
  for (int r = 0; r < 4; ++r) {
    std::vector<Scan> run = RecordNext(WithBystanders(
        {Eluting(30, r < 2 ? 320.1 : 318.1, 1e6, {{150.1, 0.3}})}));
    for (Scan& scan : run) {
      if (r >= 2) scan.polarity = Polarity::kNegative;
    }
    Add(run);
  }
  const StudyResult result = Value(Finish());
  EXPECT_THAT(PresencesOf(result, TheCompoundAt(result, 318.1)),
              ElementsAre(kNotMeasured, kNotMeasured, kDetected, kDetected));
  EXPECT_THAT(WarningsOf(result), Contains(HasSubstr("differ in polarity")));
}

TEST_F(StudyTest, RunsMayDifferInTheirWindows) {
  for (const int windows : {1, 12, 12, 7}) {
    instrument_.windows = windows;
    Add(RecordNext(WithBystanders(
        {Eluting(30, 320.1, 1e6 * windows, {{91.054, 0.1}, {150.1, 0.3}})})));
  }
  const StudyResult result = Value(Finish());
  const Compound& compound = TheCompoundAt(result, 320.1);
  EXPECT_THAT(MainMasses(compound.ms2), ElementsAre(91, 150));
  EXPECT_NEAR(IntensityAt(compound.ms2, 150.1) / compound.height, 0.33, 0.05);
  EXPECT_GT(LogCorrelation(result, compound, {1, 12, 12, 7}), 0.999);
}

TEST_F(StudyTest, OneDataDependentScanServesAllRuns) {
  instrument_.windows = 0;
  for (const double height : {2e6, 1e5, 1e6}) {
    std::vector<Scan> run =
        RecordNext(WithBystanders({Eluting(30, 320.1, height, {})}));
    const double mz = height == 1e5 ? 320.1 : 250;
    run.push_back({2,
                   30.2,
                   Polarity::kPositive,
                   false,
                   IsolationWindow{mz - 0.5, mz + 0.5},
                   {{91.054, 1e4}, {150.1, 2e4}},
                   mz});
    Add(run);
  }
  const StudyResult result = Value(Finish());
  EXPECT_THAT(MainMasses(TheCompoundAt(result, 320.1).ms2),
              ElementsAre(91, 150));
}

}  // namespace
}  // namespace unmix::test
