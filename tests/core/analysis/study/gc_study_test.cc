#include "tests/core/gc_runs.h"
#include "tests/core/studies.h"

namespace unmix::test {
namespace {

class GcStudy : public StudyTest {
 protected:
  GcStudy() { options_.analysis = ResolveOptions(); }

  std::vector<Scan> AddGc(const std::vector<Volatile>& compounds) {
    std::vector<Scan> run =
        RecordGc(AmongOthers(compounds), {.seed = runs_.size() + 1});
    Add(run);
    return run;
  }
};

TEST_F(GcStudy, TheQuantifierIsTheCompoundsOwnInEveryRun) {
  const Spectrum ions = FragmentsOf(1);
  const double base_mz =
      std::round(std::ranges::max(ions, {}, &Peak::intensity).mz);
  const Spectrum stranger = {{base_mz, 1}, {320, 0.5}, {335, 0.3}, {350, 0.3}};
  std::vector<Volatile> planted;
  for (const double height : {1e6, 2e6, 5e5}) {
    std::vector<Volatile> run = {
        planted.emplace_back(Volatile{30, height, ions})};
    if (runs_.size() == 2) run.push_back({30.8, 2e6, stranger});
    const std::vector<Scan> scans = AddGc(run);
    if (runs_.size() == 1) {
      EXPECT_EQ(InTheMiddle(ResolveGc(scans).compounds).at(0).mz, base_mz);
    }
  }
  const StudyResult result = Value(Finish());
  const std::vector<Compound> found = InTheMiddle(CompoundsOf(result));
  ASSERT_EQ(found.size(), 2);
  EXPECT_NE(found[0].mz, base_mz);
  EXPECT_EQ(found[0].qualifiers.size(), 2);
  for (size_t r = 0; r < planted.size(); ++r)
    EXPECT_NEAR(AreasOf(result, found[0]).measurements[r].area /
                    planted[r].area() / ShareAt(ions, found[0].mz),
                1, 0.05)
        << r;
}

TEST_F(GcStudy, APeakThatOneRunOverloadsIsOneRow) {
  for (int r = 0; r < 3; ++r) AddGc({{30, 1e6, FragmentsOf(1)}});
  const Volatile overloaded = {31, 4e7, FragmentsOf(1), 2.5, 0.5};
  AddGc({overloaded});
  const StudyResult result = Value(Finish());
  const std::vector<Compound> found = InTheMiddle(CompoundsOf(result));
  ASSERT_EQ(found.size(), 1);
  EXPECT_NEAR(AreasOf(result, found[0]).measurements[3].area /
                  overloaded.area() / ShareAt(overloaded.ions, found[0].mz),
              1, 0.05);
}

TEST_F(GcStudy, ASmallCompoundInATailKeepsOnlyItsOwnIons) {
  const Spectrum own = {{320, 1}, {335, 0.5}, {350, 0.4}, {362, 0.3}};
  for (const double tail : {0.02, 0.02, 0.08, 0.04})
    AddGc({{30, 2e7, FragmentsOf(1)},
           {32, tail * 2e7, FragmentsOf(1), 1, 2},
           {33, 3e5, own}});
  const std::vector<Compound> found = InTheMiddle(CompoundsOf(Value(Finish())));
  ASSERT_EQ(found.size(), 2);
  EXPECT_GT(LikenessOf(found[0], FragmentsOf(1)), 0.99);
  EXPECT_GT(LikenessOf(found[1], own), 0.9);
}

TEST_F(GcStudy, IsomersWithOneSpectrumStayTwoRows) {
  for (const double height : {4e5, 8e5, 6e5})
    AddGc({{30, 2e6, FragmentsOf(1)}, {33, height, FragmentsOf(1)}});
  EXPECT_EQ(InTheMiddle(CompoundsOf(Value(Finish()))).size(), 2);
}

TEST_F(GcStudy, ScoresAsOneRunDoes) {
  Spectrum record = FragmentsOf(1);
  for (size_t i = 0; i < record.size(); i += 3) record[i].intensity *= 3;
  const Library library("library", {GcRecord("A", record, 1310)});
  auto& options = std::get<ResolveOptions>(options_.analysis);
  options.retention_markers = {{"", 1000, 0}, {"", 1600, 60}};
  std::vector<Scan> run;
  for (int r = 0; r < 3; ++r) run = AddGc({{30, 1e6, FragmentsOf(1)}});
  const Compound alone =
      InTheMiddle(ResolveGc(run, options, &library).compounds).at(0);
  const Compound joint =
      InTheMiddle(CompoundsOf(Value(Finish(std::array{&library})))).at(0);
  EXPECT_NEAR(joint.candidates.at(0).match.score,
              alone.candidates.at(0).match.score, 0.01);
  EXPECT_LT(alone.match()->score, 0.97);
  EXPECT_NEAR(joint.retention_index.value(), alone.retention_index.value(), 1);
  EXPECT_EQ(joint.q_value, alone.q_value);
}

}  // namespace
}  // namespace unmix::test
