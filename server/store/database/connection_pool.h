#ifndef UNMIX_SERVER_STORE_DATABASE_CONNECTION_POOL_H_
#define UNMIX_SERVER_STORE_DATABASE_CONNECTION_POOL_H_

#include <condition_variable>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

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
      std::unique_lock lock(mutex_);
      returned_.wait(lock, [&] { return free_ > 0; });
      --free_;
      if (!idle_.empty()) {
        connection = std::move(idle_.back());
        idle_.pop_back();
      }
    }
    const absl::Cleanup give_back = [&] {
      const std::lock_guard lock(mutex_);
      ++free_;
      if (connection != nullptr) idle_.push_back(std::move(connection));
      returned_.notify_one();
    };
    return use(connection);
  }

 private:
  std::mutex mutex_;
  std::condition_variable returned_;
  std::vector<std::unique_ptr<Connection>> idle_;
  int free_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_DATABASE_CONNECTION_POOL_H_
