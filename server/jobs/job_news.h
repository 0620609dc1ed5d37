#ifndef UNMIX_SERVER_JOBS_JOB_NEWS_H_
#define UNMIX_SERVER_JOBS_JOB_NEWS_H_

#include <chrono>
#include <cstdint>
#include <map>
#include <string>

#include "core/base/mutex.h"

namespace unmix::server {

// Wakes the watchers of a job when it has new events, and no others. It carries
// no event: watchers read those from the store, so no worker ever waits for a
// client. Thread-safe.
class JobNews {
 private:
  struct Channel {
    int subscribers = 0;
    uint64_t edition = 0;
    CondVar changed;
  };
  using Channels = std::map<std::string, Channel>;

 public:
  class Subscription {
   public:
    Subscription(JobNews& news, const std::string& job);
    Subscription(const Subscription&) = delete;
    Subscription& operator=(const Subscription&) = delete;
    ~Subscription();

    // Whether there has been news since the last call, or comes within `limit`.
    // Always true once the news are closed.
    bool Wait(std::chrono::milliseconds limit);

   private:
    JobNews& news_;
    Channels::iterator channel_ ABSL_GUARDED_BY(news_.mutex_);
    uint64_t seen_ ABSL_GUARDED_BY(news_.mutex_) = 0;
  };

  void Announce(const std::string& job);
  // For news that may have been missed.
  void AnnounceAll();

  // For when the server stops.
  void Close();
  bool closed() const;

 private:
  mutable Mutex mutex_;
  Channels channels_ ABSL_GUARDED_BY(mutex_);
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_JOB_NEWS_H_
