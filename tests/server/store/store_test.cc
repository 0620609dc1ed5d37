#include "server/store/store.h"

#include <set>

#include "server/base/errors.h"
#include "tests/server/store/store_fixture.h"

namespace unmix::server {
namespace {

using test::Fails;
using test::FilesIn;
using test::IsOk;
using test::Value;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::SizeIs;

TEST_F(StoreTest, AnUploadResumesAfterARestartAndToleratesRepeats) {
  const std::string name = Value(Declare("abcdef", "id")).name();
  Value(files().Append(user_, name, 0, "abc"));
  EXPECT_THAT(files().Locate(user_, name),
              Fails("FILE_NOT_READY", "3 of 6 bytes"));
  Reopen();
  EXPECT_EQ(Value(Declare("abcdef", "id")).committed_bytes(), 3);
  EXPECT_THAT(Declare("other", "id"), Fails("REQUEST_ID_REUSED", name));
  EXPECT_THAT(files().Append(user_, name, 4, "ef"),
              Fails("BAD_OFFSET", "has 3 of 6"));
  EXPECT_THAT(files().Append(user_, name, 3, "defg"),
              Fails("BAD_OFFSET", "has 3 of 6"));
  EXPECT_EQ(Value(files().Append(user_, name, 1, "bcdef")).state(),
            v1::File::READY);
  EXPECT_EQ(test::ReadFile(Value(files().Locate(user_, name)).input.path),
            "abcdef");
}

TEST_F(StoreTest, WrongBytesAreDiscardedAndTheUploadCanStartAgain) {
  const std::string name = Value(Declare("abc")).name();
  EXPECT_THAT(files().Append(user_, name, 0, "abX"),
              Fails("CHECKSUM_MISMATCH", "upload it again"));
  EXPECT_THAT(FilesIn(folder_ / "content"), IsEmpty());
  EXPECT_EQ(Value(files().Get(user_, name)).committed_bytes(), 0);
  EXPECT_EQ(Value(files().Append(user_, name, 0, "abc")).state(),
            v1::File::READY);
}

TEST_F(StoreTest, EqualContentIsStoredOnceAndFreedWithItsLastFile) {
  const std::string first = Put("abc");
  const v1::File second = Value(Declare("abc"));
  EXPECT_EQ(second.state(), v1::File::READY);
  ASSERT_THAT(files().Delete(user_, first), IsOk());
  // The example of FIPS 180-2.
  EXPECT_THAT(
      FilesIn(folder_ / "content"),
      ElementsAre(
          "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"));
  ASSERT_THAT(files().Delete(user_, second.name()), IsOk());
  EXPECT_THAT(FilesIn(folder_ / "content"), IsEmpty());
}

TEST_F(StoreTest, AFileIsKeptWhileAJobNeedsIt) {
  const std::string file = Put("abc");
  const std::string job = Queue(0, {file});
  EXPECT_THAT(files().Delete(user_, file), Fails("FILE_IN_USE", job));
  EXPECT_THAT(jobs().Delete(user_, job),
              Fails("JOB_NOT_ENDED", "still queued"));
  Value(jobs().Cancel(user_, job));
  EXPECT_THAT(files().Delete(user_, file), IsOk());
}

TEST_F(StoreTest, JobsStartByPriorityAndThenInOrder) {
  const std::vector<std::string> queued = {Queue(0), Queue(5), Queue(0),
                                           Queue(-1)};
  for (const int i : {1, 0, 2, 3}) EXPECT_EQ(Claim().job, queued[i]);
  EXPECT_THAT(Value(queue().Heads()), IsEmpty());
}

TEST_F(StoreTest, ExportsLiveAndDieWithTheirJob) {
  const std::string job = Queue();
  ASSERT_THAT(Succeed(Claim(), Result()), IsOk());
  const std::string file = Value(jobs().Get(user_, job)).exports(0).name();
  EXPECT_THAT(files().Delete(user_, file),
              Fails("FILE_IN_USE", "Delete that job"));
  EXPECT_THAT(jobs().Cancel(user_, job),
              Fails("JOB_ALREADY_ENDED", "already succeeded"));
  const std::string user = Queue(0, {file});
  EXPECT_THAT(jobs().Delete(user_, job), Fails("FILE_IN_USE", user));
  Value(jobs().Cancel(user_, user));
  ASSERT_THAT(jobs().Delete(user_, job), IsOk());
  EXPECT_THAT(files().Get(user_, file), Fails("FILE_NOT_FOUND", file));
  EXPECT_THAT(FilesIn(folder_ / "content"), IsEmpty());
}

TEST_F(StoreTest, ASmallExportBecomesAFileOnlyAsAnInput) {
  const std::string job = Queue();
  ASSERT_THAT(Succeed(Claim(), Result()), IsOk());
  const std::string small = Value(jobs().Get(user_, job)).exports(1).name();
  const auto download = [&] {
    return (std::ostringstream()
            << Value(files().Open(user_, small)).bytes->rdbuf())
        .str();
  };
  const std::string content(kSmallContentBytes, 'x');
  EXPECT_TRUE(download() == content);
  EXPECT_THAT(FilesIn(folder_ / "content"), SizeIs(1));
  const InputFile input = Value(files().Locate(user_, small)).input;
  ASSERT_THAT(store_->Sweep(context_), IsOk());
  EXPECT_TRUE(test::ReadFile(input.path) == content);
  EXPECT_TRUE(download() == content);
  ASSERT_THAT(jobs().Delete(user_, job), IsOk());
  EXPECT_THAT(FilesIn(folder_ / "content"), IsEmpty());
}

TEST_F(StoreTest, ACancelledJobNeverGainsAResult) {
  const std::string job = Queue();
  const Attempt attempt = Claim();
  Value(jobs().Cancel(user_, job));
  ASSERT_THAT(Succeed(attempt, Result()), IsOk());
  EXPECT_EQ(Value(jobs().Get(user_, job)).state(), v1::Job::CANCELLED);
  EXPECT_THAT(Events(job), SizeIs(3));
  EXPECT_THAT(FilesIn(folder_ / "content"), IsEmpty());
  EXPECT_THAT(FilesIn(folder_ / "staging"), IsEmpty());
}

TEST_F(StoreTest, AnAttemptThatWasOvertakenChangesNothing) {
  const std::string job = Queue();
  const Attempt late = Claim();
  ASSERT_THAT(queue().Requeue(late), IsOk());
  const Attempt current = Claim();
  EXPECT_FALSE(Value(queue().Succeed(late, Result(), context_)));
  EXPECT_FALSE(Value(queue().Fail(late, absl::InternalError("late"))));
  ASSERT_THAT(queue().SetProgress(late, {}), IsOk());
  ASSERT_THAT(queue().Requeue(late), IsOk());
  EXPECT_THAT(Events(job), SizeIs(4));
  EXPECT_TRUE(Value(queue().Succeed(current, Result(), context_)));
  EXPECT_FALSE(Value(queue().Succeed(current, Result(), context_)));
  EXPECT_THAT(Value(files().List(user_, {})).files(), SizeIs(2));
}

TEST_F(StoreTest, AnyBytesAreARequestIdOrAMissingName) {
  std::set<std::string> jobs_made;
  for (const std::string& id :
       {std::string("a\0b", 3), std::string("a\0c", 3), std::string("\xff"),
        std::string("\x01"
                    "ff"),
        std::string("\xed\xa0\x80"), std::string("'; --?")}) {
    const std::string job = Value(jobs().Create(user_, {}, id, {})).name();
    EXPECT_TRUE(jobs_made.insert(job).second);
    EXPECT_EQ(Value(jobs().Create(user_, {}, id, {})).name(), job);
    EXPECT_TRUE(absl::IsNotFound(jobs().Get(user_, id).status()));
  }
}

TEST_F(StoreTest, AResultThatCannotBeStoredWholeLeavesNoPart) {
  const std::string job = Queue();
  JobResult result = Result();
  result.exports.push_back(
      {"lost", std::make_unique<StagedContent>(folder_ / "missing")});
  EXPECT_THAT(Succeed(Claim(), result),
              Fails("STORAGE_FAILURE", "cannot publish"));
  EXPECT_THAT(Events(job), SizeIs(2));
  EXPECT_THAT(Value(files().List(user_, {})).files(), IsEmpty());
}

TEST_F(StoreTest, OnlyTheLatestProgressOfAStageIsKept) {
  const std::string job = Queue();
  const Attempt attempt = Claim();
  v1::Progress progress;
  for (const char* stage : {"a", "a", "a", "b"}) {
    progress.set_stage(stage);
    ASSERT_THAT(queue().SetProgress(attempt, progress), IsOk());
  }
  std::vector<int64_t> numbers;
  for (const v1::JobEvent& event : Events(job))
    numbers.push_back(event.number());
  EXPECT_THAT(numbers, ElementsAre(1, 2, 5, 6));
}

TEST_F(StoreTest, AJobThatKeepsKillingTheServerIsFailed) {
  const std::string job = Queue();
  for (const bool last : {false, false, true}) {
    EXPECT_EQ(Value(queue().Heads()).at(0).last_attempt, last);
    Claim();
    Reopen();
    Execute("UPDATE servers SET expires_at = 0");
    EXPECT_EQ(Value(queue().Recover()).at(0).state(),
              last ? v1::Job::FAILED : v1::Job::QUEUED);
  }
  EXPECT_EQ(Value(jobs().Get(user_, job)).error().reason(),
            v1::REPEATEDLY_INTERRUPTED);
}

TEST_F(StoreTest, PagesGiveEachJobOnceNewestFirst) {
  std::vector<std::string> expected;
  for (int i = 0; i < 6; ++i) expected.insert(expected.begin(), Queue());
  std::vector<std::string> listed;
  v1::ListJobsRequest request;
  request.set_page_size(2);
  for (int page_number = 0; page_number < 3; ++page_number) {
    const v1::ListJobsResponse page = Value(jobs().List(user_, request));
    for (const v1::Job& job : page.jobs()) listed.push_back(job.name());
    request.set_page_token(page.next_page_token());
    Queue();
  }
  EXPECT_EQ(listed, expected);
  EXPECT_EQ(request.page_token(), "");
  request.set_page_token("nonsense");
  EXPECT_THAT(jobs().List(user_, request),
              Fails("INVALID_REQUEST", "page_token"));
}

TEST_F(StoreTest, LeavesSomebodyElsesFolderAlone) {
  folder_.Write("theirs/staging/run.mzML", "precious");
  EXPECT_THAT(std::string(Store::Open(folder_ / "theirs", Durability::kSynced)
                              .status()
                              .message()),
              HasSubstr("named staging"));
  EXPECT_THAT(FilesIn(folder_ / "theirs"), ElementsAre("run.mzML"));
}

TEST_F(SqliteStoreTest, RefusesContentThatHasLostItsDatabase) {
  Put("abc");
  store_.reset();
  std::filesystem::remove(folder_ / "unmix.sqlite");
  EXPECT_FALSE(Store::Open(folder_.path(), Durability::kSynced).ok());
  EXPECT_THAT(FilesIn(folder_ / "content"), SizeIs(1));
}

TEST_F(StoreTest, CancellingEndsTheWritingOfAnExport) {
  struct : Context {
    bool cancelled() const override { return lines >= 100; }
    int lines = 0;
  } context;
  const auto write = [&](std::ostream& out) {
    for (; context.lines < 10'000; ++context.lines)
      out << std::string(1000, 'x') << '\n';
  };
  EXPECT_TRUE(absl::IsCancelled(
      StageExport(store_->content(), "out", write, context).status()));
  EXPECT_LT(context.lines, 200);
  EXPECT_THAT(FilesIn(folder_ / "staging"), IsEmpty());
}

TEST_F(SqliteStoreTest, RefusesAFolderInUse) {
  EXPECT_THAT(Open().status().message(), HasSubstr("another unmixd"));
}

TEST_F(StoreTest, RefusesTheFormatOfANewerRelease) {
  store_.reset();
  Execute(shared() ? "UPDATE unmix_format SET version = 99"
                   : "PRAGMA user_version = 99");
  EXPECT_THAT(Open().status().message(), HasSubstr("format 99"));
}

}  // namespace
}  // namespace unmix::server
