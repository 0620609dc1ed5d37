#ifndef UNMIX_SERVER_JOBS_JOB_NEWS_H_
#define UNMIX_SERVER_JOBS_JOB_NEWS_H_

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>

namespace unmix::server {

// Wakes the watchers of a job when it has new events, and no others. It carries
// no event: watchers read those from the store, so no worker ever waits for a
// client. Thread-safe.
class JobNews {
 private:
  struct Channel {
    int subscribers = 0;
    uint64_t edition = 0;
    std::condition_variable changed;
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
    Channels::iterator channel_;
    uint64_t seen_ = 0;
  };

  void Announce(const std::string& job);
  // For news that may have been missed.
  void AnnounceAll();

  // For when the server stops.
  void Close();
  bool closed() const;

 private:
  mutable std::mutex mutex_;
  Channels channels_;
  bool closed_ = false;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_JOB_NEWS_H_
