#include "server/jobs/replica.h"

#include "core/base/status_macros.h"

namespace unmix::server {
namespace {

// So that several can fail or be late before others take over.
constexpr int kRenewalsPerLease = 6;

}  // namespace

Replica::Replica(Store& store, JobQueue& queue, absl::Duration takeover_time)
    : store_(store),
      queue_(queue),
      takeover_time_(absl::ToChronoNanoseconds(takeover_time)),
      renewing_(takeover_time / kRenewalsPerLease,
                [this](const Context&) { return Renew(); }),
      following_(absl::Milliseconds(10),
                 [this](const Context&) { return Follow(); }),
      reviewing_(takeover_time / kRenewalsPerLease,
                 [this](const Context&) { return Review(); }) {}

absl::Status Replica::Renew() {
  // If the volume hangs, so do its jobs.
  UNMIX_RETURN_IF_ERROR(store_.CheckFolder());
  UNMIX_RETURN_IF_ERROR(store_.queue().RenewLease());
  const Clock::time_point now = Clock::now();
  if (now - renewed_.load() > takeover_time_ / 2) in_touch_since_ = now;
  renewed_ = now;
  return absl::OkStatus();
}

absl::Status Replica::Follow() {
  UNMIX_ASSIGN_OR_RETURN(const std::vector<std::string> jobs,
                         store_.AwaitChangedJobs(absl::Milliseconds(200)));
  for (const std::string& job : jobs) queue_.news().Announce(job);
  return jobs.empty() ? absl::OkStatus() : queue_.Reconcile();
}

absl::Status Replica::Review() {
  queue_.news().AnnounceAll();
  UNMIX_RETURN_IF_ERROR(queue_.Reconcile());
  // While the database was away, no lease could be renewed. So the others get a
  // whole takeover time from when it is back.
  const Clock::time_point now = Clock::now();
  const bool can_judge = now - renewed_.load() < takeover_time_ / 2 &&
                         now - in_touch_since_.load() >= takeover_time_;
  return can_judge ? queue_.Recover() : absl::OkStatus();
}

}  // namespace unmix::server
