#include <set>

#include "tests/core/studies.h"

namespace unmix::test {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::HasSubstr;

class StudyTasks : public StudyTest {
 protected:
  StudyTasks() {
    for (int r = 0; r < 3; ++r) Add(RecordNext(Crowd()));
  }

  Study On(TaskStore& store) const { return {runs_, {}, options_, store}; }

  Context context_;
};

TEST_F(StudyTasks, GiveTheSameOutputsWhoeverRunsThemInAnyOrder) {
  FolderOfTasks alone;
  ASSERT_THAT(On(alone).Finish(context_), IsOk());

  FolderOfTasks shared;
  std::set<StudyTask::Kind> kinds;
  for (std::vector<StudyTask> ready;
       !(ready = Value(ReadyTasks(runs_.size(), shared))).empty();) {
    ASSERT_THAT(On(shared).RunTask(ready.back(), context_), IsOk());
    kinds.insert(ready.back().kind);
  }
  EXPECT_EQ(kinds.size(), 4);
  EXPECT_TRUE(shared.Contents() == alone.Contents());

  FolderOfTasks threaded;
  TwoThreads two;
  options_.runs_at_once = 2;
  ASSERT_THAT(On(threaded).Finish(two), IsOk());
  EXPECT_TRUE(threaded.Contents() == alone.Contents());
}

TEST_F(StudyTasks, NoneIsRepeatedAfterAnInterruption) {
  FolderOfTasks store;
  for (const char* stage :
       {"reading the runs", "aligning", "unmixing across runs", "merging"}) {
    CancelAtStage cancelling(stage);
    EXPECT_TRUE(absl::IsCancelled(On(store).Finish(cancelling).status()))
        << stage;
  }
  // Nor are the runs needed any more.
  for (const StudyRun& run : runs_) std::filesystem::remove(run.file.path);
  const StudyResult result = Value(On(store).Finish(context_));
  EXPECT_NEAR(CompoundsOf(result).size(), 40, 2);
  EXPECT_EQ(store.puts(), store.Contents().size());
}

TEST_F(StudyTasks, ThoseThatOthersTakeMeanwhileArePassedOver) {
  FolderOfTasks store;
  int offers = 0;
  ASSERT_THAT(On(store).Finish(context_,
                               [&](const std::vector<StudyTask>& ready) {
                                 ++offers;
                                 EXPECT_THAT(
                                     On(store).RunTask(ready.back(), context_),
                                     IsOk());
                               }),
              IsOk());
  EXPECT_EQ(offers, 4);
  EXPECT_EQ(store.puts(), store.Contents().size());
}

TEST_F(StudyTasks, ADamagedOutputIsAnErrorAndNoCrash) {
  FolderOfTasks store;
  ASSERT_THAT(On(store).RunTask({}, context_), IsOk());
  const std::filesystem::path output = store.PathOf(StudyTask().Name());
  std::filesystem::resize_file(output, std::filesystem::file_size(output) / 2);
  EXPECT_FALSE(On(store).Finish(context_).ok());
}

TEST_F(StudyTasks, UnreadableRunsAreNamedAndLeftOutOnlyOnRequest) {
  AddFile(ReadFile(runs_[0].file.path).substr(0, 90'000));
  instrument_.windows = 0;
  Add(RecordNext(Crowd()));
  EXPECT_THAT(Finish().status().message(),
              AllOf(HasSubstr("run3.mzML"), HasSubstr("run4.mzML"),
                    HasSubstr("other 3, set skip_unreadable_runs")));

  options_.skip_unreadable_runs = true;
  const StudyResult result = Value(Finish());
  EXPECT_EQ(result.runs[2].error, "");
  EXPECT_THAT(result.runs[4].error, HasSubstr("MS2"));
  EXPECT_THAT(WarningsOf(result), Contains(HasSubstr("Left out run3.mzML")));
  EXPECT_EQ(result.areas.rows[0].measurements[3].presence,
            Presence::kNotMeasured);

  runs_.erase(runs_.begin(), runs_.begin() + 3);
  EXPECT_THAT(Finish().status().message(), HasSubstr("No other run"));
}

}  // namespace
}  // namespace unmix::test
