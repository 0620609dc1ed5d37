#include "server/upkeep.h"

#include <algorithm>
#include <utility>

#include "absl/time/clock.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"

namespace unmix::server {
namespace {

// Things outlive their time by at most a tenth of it.
absl::Duration ExpiryPause(const Retention& retention) {
  const absl::Duration longest = absl::Minutes(100);
  return std::max(absl::Milliseconds(100),
                  std::min({longest, retention.jobs.value_or(longest),
                            retention.files.value_or(longest),
                            retention.unfinished.value_or(longest)}) /
                      10);
}

}  // namespace

Upkeep::Upkeep(Store& store, const AuditLog& audit, const Retention& retention,
               absl::Duration stall_time,
               std::function<void(bool)> on_readiness)
    : store_(store),
      audit_(audit),
      retention_(retention),
      on_readiness_(std::move(on_readiness)),
      probing_(absl::Seconds(1),
               [this](const Context& /*context*/) {
                 Probe();
                 return absl::OkStatus();
               }),
      watching_(absl::Seconds(1),
                [this, stall_time](const Context& /*context*/) {
                  CheckForHang(stall_time);
                  return absl::OkStatus();
                }),
      expiring_(ExpiryPause(retention),
                [this](const Context& context) { return Expire(context); }),
      sweeping_(absl::Hours(1), [this](const Context& context) {
        return store_.Sweep(context);
      }) {}

absl::Status Upkeep::readiness() const {
  const MutexLock lock(mutex_);
  return readiness_;
}

void Upkeep::Probe() {
  const absl::Status status = store_.Probe();
  probing_for_ = 0;
  SetReadiness(status);
}

void Upkeep::CheckForHang(absl::Duration stall_time) {
  // Storing a large result can keep a probe waiting for seconds.
  const absl::Duration patience =
      std::clamp(stall_time, absl::Seconds(5), absl::Seconds(30));
  if (absl::Seconds(++probing_for_) > patience)
    SetReadiness(ApiError(v1::STORAGE_FAILURE,
                          "the data folder or the database does not answer."));
}

void Upkeep::NoteStopping() {
  SetReadiness(ApiError(v1::SERVER_STOPPING, "the server is stopping."));
}

void Upkeep::SetReadiness(const absl::Status& status) {
  const MutexLock lock(mutex_);
  const auto is_final = [](const absl::Status& state) {
    return ReasonOf(state) == "SERVER_STOPPING";
  };
  if (is_final(readiness_) ||
      std::exchange(readiness_, status).ok() == status.ok())
    return;
  on_readiness_(status.ok());
  if (status.ok()) LogInfo("ready again");
  if (!status.ok() && !is_final(status))
    LogError("not ready", {{"error", std::string(status.message())}});
}

absl::Status Upkeep::Expire(const Context& context) const {
  for (const auto& [time, remove, kind] :
       {std::tuple(retention_.jobs, &Store::DeleteJobsEndedBefore, "job"),
        std::tuple(retention_.files, &Store::DeleteFilesUnusedSince, "file"),
        std::tuple(retention_.unfinished, &Store::DeleteUploadsAbandonedSince,
                   "file")}) {
    if (!time) continue;
    UNMIX_ASSIGN_OR_RETURN(const std::vector<std::string> names,
                           (store_.*remove)(absl::Now() - *time, context));
    for (const std::string& name : names) {
      LogInfo(std::string(kind) + " expired", {{kind, name}});
      audit_.Record(
          {{"action", "Expire"}, {"resource", name}, {"outcome", "OK"}});
    }
  }
  return absl::OkStatus();
}

}  // namespace unmix::server
