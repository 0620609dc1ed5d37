#include "server/api/audit_log.h"

#include <fcntl.h>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "server/base/descriptor.h"

namespace unmix::server {

void AuditLog::Record(const LogFields& fields) const {
  if (path_.empty()) return;
  const std::string line = JsonLine(fields) + "\n";
  const Descriptor file(
      open(path_.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600));
  if (!file.valid() ||
      write(file.get(), line.data(), line.size()) != std::ssize(line))
    LogError("cannot write to the audit log", fields);
}

void AuditLog::RecordUnauthenticated(LogFields fields) {
  // Enough to follow a client that is set up wrongly, and slow to fill a disk.
  constexpr int kMaxLinesPerMinute = 120;
  {
    const MutexLock lock(mutex_);
    if (const absl::Time now = absl::Now();
        absl::AbsDuration(now - window_start_) > absl::Minutes(1)) {
      window_start_ = now;
      in_window_ = 0;
    }
    if (in_window_ == kMaxLinesPerMinute) {
      ++left_out_;
      return;
    }
    ++in_window_;
    if (left_out_ > 0)
      fields.emplace_back("refusals_left_out",
                          absl::StrCat(std::exchange(left_out_, 0)));
  }
  Record(fields);
}

}  // namespace unmix::server
