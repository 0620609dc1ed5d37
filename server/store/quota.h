// How much each user may keep and queue.

#ifndef UNMIX_SERVER_STORE_QUOTA_H_
#define UNMIX_SERVER_STORE_QUOTA_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/database/database.h"

namespace unmix::server {

struct Quotas {
  // By user. The entry "" is for all who have none of their own.
  std::map<std::string, int64_t> stored_bytes;
  int max_queued = 10'000;
  // Not for the one user of a server without authentication.
  int max_queued_per_user = 2'500;

  std::optional<int64_t> StoredBytesOf(const std::string& user) const;
};

absl::StatusOr<int64_t> UsedBytes(Transaction& sql, const std::string& user);

// Whether the user may store `more_bytes` beside what they have.
absl::Status CheckStorageQuota(Transaction& sql, const Quotas& quotas,
                               const std::string& user, int64_t more_bytes);

// Whether the user may queue another job.
absl::Status CheckQueueQuota(Transaction& sql, const Quotas& quotas,
                             const std::string& user);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_QUOTA_H_
