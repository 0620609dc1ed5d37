#include <fcntl.h>
#include <sys/file.h>

#include <fstream>
#include "absl/time/clock.h"

#include "server/store/backup.h"
#include "tests/server/store/store_fixture.h"

namespace unmix::server {
namespace {

using test::Fails;
using test::FilesIn;
using test::IsOk;
using test::Value;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::SizeIs;
using ::testing::UnorderedElementsAre;

absl::Time Tomorrow() { return absl::Now() + absl::Hours(24); }
absl::Time Yesterday() { return absl::Now() - absl::Hours(24); }

TEST_F(StoreTest, AQuotaCountsDeclaredFilesAndIsFreedByDeleting) {
  Reopen({.stored_bytes = {{"", 10}, {"sugars", 20}}});
  const std::string file = Value(Declare("123456", "id")).name();
  EXPECT_THAT(Declare("abcde"), Fails("QUOTA_EXCEEDED", "quota of 10"));
  EXPECT_THAT(Declare("123456", "id"), IsOk());
  ASSERT_THAT(files().Delete(user_, file), IsOk());
  EXPECT_THAT(Declare("abcdefghij"), IsOk());
  v1::Job job;
  job.mutable_simulate();
  EXPECT_THAT(jobs().Create(user_, job, "", {}),
              Fails("QUOTA_EXCEEDED", "quota of 10"));
  user_ = {"sugars"};
  EXPECT_THAT(Declare(std::string(20, 'x')), IsOk());
}

TEST_F(StoreTest, ResultsCountTowardsTheQuotaOfTheirJobsOwner) {
  const std::string job = Queue();
  const int64_t before = Value(store_->UsedBytesOf(user_));
  ASSERT_THAT(Succeed(Claim(), Result()), IsOk());
  EXPECT_GE(Value(store_->UsedBytesOf(user_)), before + 6);
  EXPECT_EQ(Value(store_->UsedBytesOf({"sugars"})), 0);
  ASSERT_THAT(jobs().Delete(user_, job), IsOk());
  EXPECT_EQ(Value(store_->UsedBytesOf(user_)), 0);
}

TEST_F(StoreTest, OneUserCannotFillTheQueue) {
  Reopen({.stored_bytes = {}, .max_queued = 3, .max_queued_per_user = 2});
  const std::string first = Value(jobs().Create(user_, {}, "id", {})).name();
  Queue();
  EXPECT_THAT(jobs().Create(user_, {}, "", {}),
              Fails("QUEUE_FULL", "you have 2"));
  EXPECT_EQ(Value(jobs().Create(user_, {}, "id", {})).name(), first);
  user_ = {"sugars"};
  EXPECT_NE(Value(jobs().Create(user_, {}, "id", {})).name(), first);
  EXPECT_THAT(jobs().Create(user_, {}, "", {}),
              Fails("QUEUE_FULL", "the server has 3"));
  Claim();
  EXPECT_THAT(jobs().Create(user_, {}, "", {}), IsOk());
}

TEST_F(StoreTest, OnlyEndedJobsExpireAndNotWhileTheirExportsAreNeeded) {
  const std::string ended = Queue();
  ASSERT_THAT(Succeed(Claim(), Result()), IsOk());
  const std::string reader =
      Queue(0, {Value(jobs().Get(user_, ended)).exports(0).name()});
  EXPECT_THAT(Value(store_->DeleteJobsEndedBefore(Tomorrow(), context_)),
              IsEmpty());
  Value(jobs().Cancel(user_, reader));
  EXPECT_THAT(Value(store_->DeleteJobsEndedBefore(Yesterday(), context_)),
              IsEmpty());
  EXPECT_THAT(Value(store_->DeleteJobsEndedBefore(Tomorrow(), context_)),
              UnorderedElementsAre(ended, reader));
  EXPECT_THAT(FilesIn(folder_ / "content"), IsEmpty());
}

TEST_F(StoreTest, UploadsExpireUnlessTheyArePublishedOrNeeded) {
  Value(files().SetPublished(Superuser(), Put("Name: A\nNum Peaks: 1\n50 1\n"),
                             true));
  Queue(0, {Put("needed")});
  const std::string unused = Put("unused");
  const std::string abandoned = Value(Declare("abandoned")).name();
  Value(files().Append(user_, abandoned, 0, "aban"));
  EXPECT_THAT(Value(store_->DeleteFilesUnusedSince(Yesterday(), context_)),
              IsEmpty());
  EXPECT_THAT(Value(store_->DeleteFilesUnusedSince(Tomorrow(), context_)),
              UnorderedElementsAre(unused, abandoned));
  EXPECT_THAT(FilesIn(folder_ / "content"), SizeIs(2));
  EXPECT_THAT(FilesIn(folder_ / "uploads"), IsEmpty());
}

TEST_F(StoreTest, ASweepFreesOnlyTheBytesThatNoFileHas) {
  Put("kept");
  Value(files().Append(user_, Value(Declare("going on")).name(), 0, "going"));
  folder_.Write("content/00/" + std::string(64, '0'), "orphan");
  folder_.Write("uploads/" + std::string(wire::kIdLength, '0'), "orphan");
  folder_.Write("content/notes.txt", "somebody else's");
  ASSERT_THAT(store_->Sweep(context_), IsOk());
  EXPECT_THAT(FilesIn(folder_ / "content"),
              UnorderedElementsAre(wire::Sha256Of("kept"), "notes.txt"));
  EXPECT_THAT(FilesIn(folder_ / "uploads"), SizeIs(1));
}

TEST_F(StoreTest, ContentOutlivesItsFileForAsLongAsABackupRuns) {
  const std::string file = Put("abc");
  {
    const Descriptor backup(open((folder_ / "content").c_str(), O_RDONLY));
    ASSERT_EQ(flock(backup.get(), LOCK_EX), 0);
    ASSERT_THAT(files().Delete(user_, file), IsOk());
    EXPECT_THAT(FilesIn(folder_ / "content"), SizeIs(1));
  }
  ASSERT_THAT(store_->Sweep(context_), IsOk());
  EXPECT_THAT(FilesIn(folder_ / "content"), IsEmpty());
}

TEST_F(SqliteStoreTest, ABackupCopiesOnlyWhatIsNewAndNamesWhatIsDamaged) {
  const test::TempFolder target;
  const std::string first = Put("first");
  Put("second");
  EXPECT_EQ(Value(BackUp(folder_.path(), target.path())).copied, 2);
  ASSERT_THAT(files().Delete(user_, first), IsOk());
  Put("third");
  const auto damaged = Value(files().Locate(user_, Put("fourth"))).input.path;
  std::filesystem::resize_file(damaged, 3);
  const BackupSummary summary = Value(BackUp(folder_.path(), target.path()));
  EXPECT_EQ(summary.copied, 1);
  EXPECT_THAT(summary.damaged, ElementsAre(damaged));
  EXPECT_THAT(
      FilesIn(target / "content"),
      UnorderedElementsAre(wire::Sha256Of("second"), wire::Sha256Of("third")));
}

TEST_F(SqliteStoreTest, ABackupMendsACutCopyAndKeepsRotatedAuditLogs) {
  const test::TempFolder target;
  Put("first");
  Value(BackUp(folder_.path(), target.path()));
  const auto copy = ContentPath(target.path(), wire::Sha256Of("first"));
  std::filesystem::resize_file(copy, 0);
  std::ofstream(folder_ / "audit.log.1") << "earlier";
  Value(BackUp(folder_.path(), target.path()));
  EXPECT_EQ(test::ReadFile(copy), "first");
  EXPECT_EQ(test::ReadFile(target / "audit.log.1"), "earlier");
}

TEST_F(SqliteStoreTest, ABackupIsNotReplacedByThatOfAnotherFolder) {
  const test::TempFolder target;
  const test::TempFolder other;
  Put("first");
  Value(BackUp(folder_.path(), target.path()));
  Value(Store::Open(other.path(), Durability::kSynced));
  EXPECT_TRUE(
      absl::IsFailedPrecondition(BackUp(other.path(), target.path()).status()));
  EXPECT_THAT(FilesIn(target / "content"),
              ElementsAre(wire::Sha256Of("first")));
}

TEST_F(SqliteStoreTest, ABackupNeverOverwritesAFolderThatHasBeenServedFrom) {
  const test::TempFolder target;
  Value(BackUp(folder_.path(), target.path()));
  Value(Store::Open(target.path(), Durability::kSynced));
  EXPECT_TRUE(absl::IsFailedPrecondition(
      BackUp(folder_.path(), target.path()).status()));
  EXPECT_FALSE(BackUp(folder_.path(), folder_.path()).ok());
}

}  // namespace
}  // namespace unmix::server
