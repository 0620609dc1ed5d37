#include <fcntl.h>

#include <functional>

#include "tests/server/store/simulated_disk.h"
#include "tests/server/store/store_fixture.h"

namespace unmix::server {
namespace {

using test::IsOk;
using test::Value;

// The power fails after every sync, and after every acknowledgement.
class PowerLoss : public StoreTest {
 protected:
  PowerLoss() : disk_(root_.path()) {
    disk_.set_on_sync([this] { Fail(); });
    store_ = Value(Store::Open(root_ / "new/data", Durability::kSynced));
  }

  ~PowerLoss() override { disk_.set_on_sync(nullptr); }

  // From now on, `holds` must be true of whatever is left.
  void Acknowledged(std::function<bool(Store&)> holds) {
    promises_.push_back(std::move(holds));
    const Descriptor unrelated(open(folder_.path().c_str(), O_RDONLY));
    fsync(unrelated.get());
  }

  int failures_ = 0;

 private:
  void Fail() {
    ++failures_;
    for (const bool eager_names : {false, true}) {
      const test::TempFolder left;
      disk_.Recover(left.path(), eager_names);
      const auto store = Store::Open(left / "new/data", Durability::kUnsynced);
      ASSERT_THAT(store, IsOk()) << "failure " << failures_;
      for (size_t i = 0; i < promises_.size(); ++i)
        EXPECT_TRUE(promises_[i](**store))
            << "promise " << i << ", failure " << failures_;
      ExpectWholeFiles((*store)->files());
    }
  }

  static void ExpectWholeFiles(FileStore& files) {
    const v1::ListFilesResponse page = Value(files.List(Superuser(), {}));
    for (const v1::File& file : page.files()) {
      if (file.state() != v1::File::READY) continue;
      const InputFile input =
          Value(files.Locate(Superuser(), file.name())).input;
      EXPECT_EQ(Value(wire::ChecksumOfFile(input.path)).sha256, file.sha256());
    }
  }

  test::TempFolder root_;
  std::vector<std::function<bool(Store&)>> promises_;
  SimulatedDisk disk_;
};

TEST_F(PowerLoss, LeavesAllThatWasAcknowledgedAndNothingHalfMade) {
  const std::string token = Value(store_->tokens().Create(user_, std::nullopt));
  Acknowledged([=](Store& store) {
    return Value(store.tokens().Find(token)).has_value();
  });

  const std::string file = Value(Declare("abcdef")).name();
  const auto has_bytes = [=](int64_t bytes) {
    return [=](Store& store) {
      const auto stored = store.files().Get(Superuser(), file);
      return stored.ok() && stored->committed_bytes() >= bytes;
    };
  };
  Acknowledged(has_bytes(0));
  Value(files().Append(user_, file, 0, "abc"));
  ASSERT_THAT(files().SyncUpload(user_, file), IsOk());
  Acknowledged(has_bytes(3));
  Value(files().Append(user_, file, 3, "def"));
  Acknowledged([=](Store& store) {
    return store.files().Locate(Superuser(), file).ok();
  });

  const auto has_state = [](const std::string& job, v1::Job::State state) {
    return [=](Store& store) {
      return store.jobs().Get(Superuser(), job).value_or(v1::Job()).state() >=
             state;
    };
  };
  // The second result is published over the equal content of the first.
  for (int i = 0; i < 2; ++i) {
    const std::string job = Queue(0, {file});
    Acknowledged(has_state(job, v1::Job::QUEUED));
    ASSERT_THAT(Succeed(Claim(), Result()), IsOk());
    Acknowledged(has_state(job, v1::Job::SUCCEEDED));
  }
  const std::string unwanted = Queue();
  Value(jobs().Cancel(user_, unwanted));
  Acknowledged(has_state(unwanted, v1::Job::CANCELLED));

  const std::string deleted = Put("other");
  ASSERT_THAT(files().Delete(user_, deleted), IsOk());
  Acknowledged([=](Store& store) {
    return !store.files().Get(Superuser(), deleted).ok();
  });

  Value(store_->tokens().Revoke(Value(store_->tokens().Find(token))->id));
  Acknowledged([=](Store& store) {
    return Value(store.tokens().Find(token))->revoked.has_value();
  });
  // More than the acknowledgements: the store's own syncs were seen.
  EXPECT_GT(failures_, 30);
}

}  // namespace
}  // namespace unmix::server
