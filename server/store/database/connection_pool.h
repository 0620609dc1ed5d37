#ifndef UNMIX_SERVER_STORE_DATABASE_CONNECTION_POOL_H_
#define UNMIX_SERVER_STORE_DATABASE_CONNECTION_POOL_H_

#include <memory>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/base/mutex.h"

namespace unmix::server {

// Lends out a limited number of connections to a database. Thread-safe.
template <typename Connection>
class ConnectionPool {
 public:
  explicit ConnectionPool(int size) : free_(size) {}

  // Waits for one. `use` gets a null pointer if it must be opened first, and
  // leaves one if it is of no more use.
  absl::Status With(
      absl::FunctionRef<absl::Status(std::unique_ptr<Connection>&)> use) {
    std::unique_ptr<Connection> connection;
    {
      const MutexLock lock(mutex_);
      while (free_ == 0) returned_.Wait(mutex_);
      --free_;
      if (!idle_.empty()) {
        connection = std::move(idle_.back());
        idle_.pop_back();
      }
    }
    const absl::Cleanup give_back = [&] {
      const MutexLock lock(mutex_);
      ++free_;
      if (connection != nullptr) idle_.push_back(std::move(connection));
      returned_.Signal();
    };
    return use(connection);
  }

 private:
  Mutex mutex_;
  CondVar returned_;
  std::vector<std::unique_ptr<Connection>> idle_ ABSL_GUARDED_BY(mutex_);
  int free_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_DATABASE_CONNECTION_POOL_H_
