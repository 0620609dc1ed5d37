#ifndef UNMIX_SERVER_API_AUDIT_LOG_H_
#define UNMIX_SERVER_API_AUDIT_LOG_H_

#include <filesystem>
#include <utility>

#include "absl/time/time.h"
#include "core/base/mutex.h"
#include "server/base/log.h"

namespace unmix::server {

// A file with a line of JSON for each thing that somebody did. Several
// processes can append to it, and it can be renamed at any time to rotate it. A
// line that cannot be written goes to the server's log. Thread-safe.
class AuditLog {
 public:
  // With an empty path it records nothing.
  explicit AuditLog(std::filesystem::path path) : path_(std::move(path)) {}

  void Record(const LogFields& fields) const;

  // For callers who are nobody, and must not be able to fill the disk. Beyond a
  // few lines a second they are only counted, in the next line that is written.
  void RecordUnauthenticated(LogFields fields);

 private:
  const std::filesystem::path path_;
  Mutex mutex_;
  absl::Time window_start_ ABSL_GUARDED_BY(mutex_) = absl::InfinitePast();
  int in_window_ ABSL_GUARDED_BY(mutex_) = 0;
  int64_t left_out_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_API_AUDIT_LOG_H_
