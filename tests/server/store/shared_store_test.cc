// Two replicas on one PostgreSQL. `./run test-cluster` provides that.

#include <fstream>
#include <thread>

#include "tests/server/store/store_fixture.h"
#include "tests/support/process.h"

namespace unmix::server {
namespace {

using test::Fails;
using test::FilesIn;
using test::IsOk;
using test::Value;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::SizeIs;

TEST_F(SharedStoreTest, AnUploadGoesOnAtAnotherReplica) {
  const auto other = Value(Open());
  const std::string name = Value(Declare("abcdef")).name();
  Value(files().Append(user_, name, 0, "ab"));
  Value(other->files().Append(user_, name, 0, "abcd"));
  // As from a replica that had stalled with the first chunk.
  ASSERT_THAT(store_->content().AppendToUpload(name.substr(6), 0, "ab"),
              IsOk());
  std::ofstream late(folder_ / "uploads" / name.substr(6), std::ios::in);
  Value(files().Append(user_, name, 4, "ef"));
  ASSERT_TRUE(late << "XX" << std::flush);
  EXPECT_EQ(
      test::ReadFile(Value(other->files().Locate(user_, name)).input.path),
      "abcdef");
}

TEST_F(SharedStoreTest, ReplicasCanReceiveOneFileAtOnce) {
  const auto other = Value(Open());
  for (int round = 0; round < 20; ++round) {
    const std::string content(40 + round, 'x');
    const std::string name = Value(Declare(content)).name();
    const auto send = [&](Store* store) {
      for (size_t offset = 0; offset < content.size(); offset += 10)
        EXPECT_THAT(store->files().Append(user_, name, offset,
                                          content.substr(offset, 10)),
                    IsOk());
    };
    std::thread beside(send, other.get());
    send(store_.get());
    beside.join();
    EXPECT_EQ(test::ReadFile(Value(files().Locate(user_, name)).input.path),
              content);
  }
}

TEST_F(SharedStoreTest, AJobIsTakenOverOnlyOnceItsLeaseHasRunOut) {
  const auto other = Value(Open());
  const std::string job = Queue();
  const JobResult staged = Result();
  const Attempt first = Claim();
  EXPECT_FALSE(Value(other->queue().Claim(job)));
  EXPECT_THAT(Value(other->queue().Recover()), IsEmpty());
  Execute("UPDATE servers SET expires_at = 0");
  ASSERT_THAT(queue().RenewLease(), IsOk());
  EXPECT_THAT(Value(other->queue().Recover()), IsEmpty());
  test::WaitUntil([&] { return !Value(other->queue().Recover()).empty(); });

  const Attempt second = Value(other->queue().Claim(job)).value().attempt;
  EXPECT_FALSE(Value(queue().Running()).at(0).is_own);
  EXPECT_FALSE(Value(queue().Succeed(first, staged, context_)));
  // Nor does a replica that starts clear away what others have staged.
  ASSERT_THAT(Value(Open())->Sweep(context_), IsOk());
  EXPECT_TRUE(Value(other->queue().Succeed(second, staged, context_)));
}

TEST_F(SharedStoreTest, OfferedTasksAreTakenOnceEachFromTheLast) {
  const auto other = Value(Open());
  const std::string job = Queue();
  const Attempt attempt = Claim();
  ASSERT_THAT(queue().Offer(attempt, {2, 2, 500}), IsOk());
  EXPECT_THAT(Value(queue().Offers()), IsEmpty());
  EXPECT_EQ(Value(other->queue().Offers()).at(0).memory_bytes, 500);
  EXPECT_EQ(Value(other->queue().TakeTask(job)).value().index, 1);
  EXPECT_EQ(Value(other->queue().TakeTask(job)).value().index, 0);
  EXPECT_FALSE(Value(other->queue().TakeTask(job)));
}

TEST_F(SharedStoreTest, AReplicaThatStallsInATransactionLosesItsTurn) {
  const absl::Status stalled = Connect()->Transact([&](Transaction& sql) {
    absl::Status status =
        sql.Execute("UPDATE folder SET requires_authentication = 1");
    EXPECT_THAT(queue().RenewLease(), IsOk());
    // This waits until the database has ended the session that is calling.
    Queue();
    return status;
  });
  EXPECT_THAT(stalled, Fails("STORE_UNAVAILABLE", "database"));
  EXPECT_FALSE(Value(store_->tokens().RequiresAuthentication()));
}

TEST_F(SharedStoreTest, ContentThatADeadReplicaHadSetAsideComesBack) {
  const auto path = Value(files().Locate(user_, Put("abc"))).input.path;
  // It dies before it can put it back.
  store_->content().SetAside(wire::Sha256Of("abc"))->path.clear();
  EXPECT_THAT(FilesIn(folder_ / "content"), IsEmpty());
  ASSERT_THAT(store_->Sweep(context_), IsOk());
  EXPECT_EQ(test::ReadFile(path), "abc");
}

TEST_F(SharedStoreTest, EachHearsOfTheOthersChanges) {
  const auto other = Value(Open());
  Value(other->AwaitChangedJobs(absl::ZeroDuration()));
  const std::string job = Queue();
  test::WaitUntil([&] {
    return std::ranges::count(Value(other->AwaitChangedJobs(absl::Seconds(1))),
                              job) > 0;
  });
}

TEST_F(SharedStoreTest, AFolderAndItsDatabaseOpenOnlyTogether) {
  Put("abc");
  const auto refusal = [](const std::filesystem::path& folder,
                          const SharingOptions& sharing) {
    return std::string(Store::Open(folder, Durability::kSynced, {}, sharing)
                           .status()
                           .message());
  };
  const test::TempFolder elsewhere;
  EXPECT_THAT(refusal(elsewhere.path(), sharing_),
              HasSubstr("not the data folder"));
  EXPECT_THAT(refusal(folder_.path(), {}), HasSubstr("--database"));
  Value(Store::Open(elsewhere.path(), Durability::kSynced));
  EXPECT_THAT(refusal(elsewhere.path(), sharing_),
              HasSubstr("move-to-postgres"));
  Execute("DROP TABLE unmix_format");
  EXPECT_THAT(refusal(folder_.path(), sharing_),
              HasSubstr("this one is empty"));
  EXPECT_THAT(FilesIn(folder_ / "content"), SizeIs(1));
}

}  // namespace
}  // namespace unmix::server
