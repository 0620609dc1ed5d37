#ifndef UNMIX_SERVER_UPKEEP_H_
#define UNMIX_SERVER_UPKEEP_H_

#include <atomic>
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
  // Uploads that are not whole, from their last byte. A week allows for any
  // pause between two attempts.
  std::optional<absl::Duration> unfinished = absl::Hours(7 * 24);
};

// What a lasting server does by itself: it probes its store, deletes what has
// expired, and sweeps. Thread-safe.
class Upkeep {
 public:
  // `on_readiness` is told of each change, one at a time. A probe that takes
  // `stall_time` has failed. The references must outlive it.
  Upkeep(Store& store, const AuditLog& audit, const Retention& retention,
         absl::Duration stall_time, std::function<void(bool)> on_readiness);

  // An error if the server should get no work. It is at most a second old.
  absl::Status readiness() const;

  // The server is not ready from now on.
  void NoteStopping();

 private:
  void SetReadiness(const absl::Status& status);
  void Probe();
  void CheckForHang(absl::Duration stall_time);
  absl::Status Expire(const Context& context) const;

  Store& store_;
  const AuditLog& audit_;
  const Retention retention_;
  const std::function<void(bool)> on_readiness_;

  mutable Mutex mutex_;
  absl::Status readiness_ ABSL_GUARDED_BY(mutex_);
  // The seconds since a probe last ended.
  std::atomic<int> probing_for_ = 0;

  Periodic probing_;
  Periodic watching_;
  Periodic expiring_;
  Periodic sweeping_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_UPKEEP_H_
