#ifndef UNMIX_SERVER_UPKEEP_H_
#define UNMIX_SERVER_UPKEEP_H_

#include <functional>
#include <optional>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "core/base/mutex.h"
#include "server/api/audit_log.h"
#include "server/base/periodic.h"
#include "server/store/store.h"

namespace unmix::server {

// How long things are kept. Absent means until they are deleted.
struct Retention {
  // From their end, with their exports.
  std::optional<absl::Duration> jobs;
  // Uploads, whole or not, from their last use.
  std::optional<absl::Duration> files;
};

// What a lasting server does by itself: it probes its store, deletes what has
// expired, and sweeps. Thread-safe.
class Upkeep {
 public:
  // `on_readiness` is told of each change, one at a time. The references must
  // outlive it.
  Upkeep(Store& store, const AuditLog& audit, const Retention& retention,
         std::function<void(bool)> on_readiness);

  // An error if the server should get no work. It is at most a second old.
  absl::Status readiness() const;

  // The server is not ready from now on.
  void NoteStopping();

 private:
  void SetReadiness(const absl::Status& status);
  absl::Status Expire(const Context& context) const;

  Store& store_;
  const AuditLog& audit_;
  const Retention retention_;
  const std::function<void(bool)> on_readiness_;

  mutable Mutex mutex_;
  absl::Status readiness_ ABSL_GUARDED_BY(mutex_);

  Periodic probing_;
  Periodic expiring_;
  Periodic sweeping_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_UPKEEP_H_
