#ifndef UNMIX_TESTS_SERVER_STORE_FIXTURE_H_
#define UNMIX_TESTS_SERVER_STORE_FIXTURE_H_

#include <memory>
#include <string>
#include <vector>

#include "server/store/store.h"
#include "tests/support/files.h"
#include "tests/support/status.h"

namespace unmix::server {

// A store in a new folder. The helpers act as `user_`.
class StoreTest : public ::testing::Test {
 protected:
  StoreTest() { Reopen(); }

  void Reopen(const Quotas& quotas = {}) {
    store_.reset();
    store_ =
        test::Value(Store::Open(folder_.path(), Durability::kSynced, quotas));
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

  std::string Claim() {
    const std::string name = test::Value(queue().Heads()).at(0).name;
    return test::Value(queue().Claim(name)).value().name();
  }

  // With an export that is just too large for its record, and one that fits.
  JobResult Result() {
    JobResult result;
    result.events.emplace_back().mutable_compounds();
    for (const size_t size : {kSmallContentBytes + 1, kSmallContentBytes}) {
      result.exports.push_back(test::Value(files().StageExport(
          "out", [&](std::ostream& out) { out << std::string(size, 'x'); })));
    }
    return result;
  }

  absl::Status Succeed(const std::string& job, const JobResult& result) {
    return queue().Succeed(job, result, context_).status();
  }

  std::vector<v1::JobEvent> Events(const std::string& job) {
    return test::Value(jobs().ReadEvents(user_, job, 0)).events;
  }

  test::TempFolder folder_;
  std::unique_ptr<Store> store_;
  User user_ = {"lipids"};
  Context context_;
};

}  // namespace unmix::server

#endif  // UNMIX_TESTS_SERVER_STORE_FIXTURE_H_
