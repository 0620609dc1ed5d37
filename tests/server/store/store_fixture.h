#ifndef UNMIX_TESTS_SERVER_STORE_STORE_FIXTURE_H_
#define UNMIX_TESTS_SERVER_STORE_STORE_FIXTURE_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/store/database/postgres_database.h"
#include "server/store/database/sqlite_database.h"
#include "server/store/store.h"
#include "tests/support/files.h"
#include "tests/support/status.h"

namespace unmix::server {

// A store in a new folder. The helpers act as `user_`. If UNMIX_TEST_DATABASE
// has the keywords of a PostgreSQL, the records are in a new schema there.
class StoreTest : public ::testing::Test {
 protected:
  StoreTest() {
    if (const char* database = std::getenv("UNMIX_TEST_DATABASE")) {
      const std::string schema = "test_" + wire::RandomId();
      sharing_ = {absl::StrCat(database, " options=-csearch_path=", schema),
                  absl::Seconds(2)};
      Execute("CREATE SCHEMA " + schema);
    }
    Reopen();
  }

  bool shared() const { return !sharing_.database.empty(); }

  absl::StatusOr<std::unique_ptr<Store>> Open(const Quotas& quotas = {}) {
    return Store::Open(folder_.path(), Durability::kSynced, quotas, sharing_);
  }

  std::unique_ptr<Database> Connect() {
    if (shared())
      return NewPostgresDatabase(sharing_.database, absl::Seconds(1));
    return test::Value(
        SqliteDatabase::Open(folder_ / "unmix.sqlite", Durability::kSynced));
  }

  void Execute(const std::string& script) {
    EXPECT_THAT(Connect()->Transact([&](Transaction& sql) {
      return sql.ExecuteScript(script.c_str());
    }),
                test::IsOk());
  }

  void Reopen(const Quotas& quotas = {}) {
    store_.reset();
    store_ = test::Value(Open(quotas));
  }

  FileStore& files() { return store_->files(); }
  JobStore& jobs() { return store_->jobs(); }
  QueueStore& queue() { return store_->queue(); }

  absl::StatusOr<v1::File> Declare(const std::string& content,
                                   const std::string& request_id = "") {
    v1::CreateFileRequest request;
    request.mutable_file()->set_display_name("f");
    request.mutable_file()->set_size_bytes(std::ssize(content));
    request.mutable_file()->set_sha256(wire::Sha256Of(content));
    request.set_request_id(request_id);
    return files().Create(user_, request);
  }

  std::string Put(const std::string& content) {
    const std::string name = test::Value(Declare(content)).name();
    return test::Value(files().Append(user_, name, 0, content)).name();
  }

  std::string Queue(int priority = 0,
                    const std::vector<std::string>& inputs = {}) {
    v1::Job job;
    job.set_priority(priority);
    return test::Value(jobs().Create(user_, job, "", {inputs})).name();
  }

  Attempt Claim() {
    const std::string name = test::Value(queue().Heads()).at(0).name;
    return test::Value(queue().Claim(name)).value().attempt;
  }

  // With an export that is just too large for its record, and one that fits.
  JobResult Result() {
    JobResult result;
    result.events.emplace_back().mutable_compounds();
    for (const size_t size : {kSmallContentBytes + 1, kSmallContentBytes}) {
      result.exports.push_back(test::Value(StageExport(
          store_->content(), "out",
          [&](std::ostream& out) { out << std::string(size, 'x'); })));
    }
    return result;
  }

  absl::Status Succeed(const Attempt& attempt, const JobResult& result) {
    return queue().Succeed(attempt, result, context_).status();
  }

  std::vector<v1::JobEvent> Events(const std::string& job) {
    return test::Value(jobs().ReadEvents(user_, job, 0)).events;
  }

  test::TempFolder folder_;
  SharingOptions sharing_;
  std::unique_ptr<Store> store_;
  User user_ = {"lipids"};
  Context context_;
};

// For what only one of the two databases has.
template <bool kShared>
class StoreOfOneKind : public StoreTest {
 protected:
  void SetUp() override {
    if (shared() != kShared) GTEST_SKIP() << "this is for the other database";
  }
};
using SqliteStoreTest = StoreOfOneKind<false>;
using SharedStoreTest = StoreOfOneKind<true>;

}  // namespace unmix::server

#endif  // UNMIX_TESTS_SERVER_STORE_STORE_FIXTURE_H_
