#ifndef UNMIX_SERVER_STORE_CONTENT_WRITE_ALLOWANCE_H_
#define UNMIX_SERVER_STORE_CONTENT_WRITE_ALLOWANCE_H_

#include <atomic>
#include <cstdint>

#include "absl/status/status.h"

namespace unmix::server {

// What is left of its owner's quota for one job's exports and task outputs.
// Thread-safe.
class WriteAllowance {
 public:
  WriteAllowance(int64_t bytes, int64_t spent) : bytes_(bytes), spent_(spent) {}

  int64_t bytes() const { return bytes_; }

  // QUOTA_EXCEEDED if they are more than is left.
  absl::Status Spend(int64_t bytes);

 private:
  const int64_t bytes_;
  std::atomic<int64_t> spent_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_CONTENT_WRITE_ALLOWANCE_H_
