#ifndef UNMIX_SERVER_HTTP_QUIET_CONNECTIONS_H_
#define UNMIX_SERVER_HTTP_QUIET_CONNECTIONS_H_

#include <sys/socket.h>

#include <cstddef>
#include <list>
#include <map>

#include "core/base/mutex.h"

namespace unmix::server {

// The connections that wait for their client. Beyond a number, that which has
// been quiet longest is hung up. So they cannot take every place, also where
// all come from one proxy. Thread-safe.
class QuietConnections {
 public:
  explicit QuietConnections(size_t most) : most_(most) {}

  // Its client has just been heard, or has just been answered.
  void Add(int socket) {
    const MutexLock lock(mutex_);
    Forget(socket);
    places_[socket] = by_age_.insert(by_age_.end(), socket);
    if (by_age_.size() <= most_) return;
    shutdown(by_age_.front(), SHUT_RDWR);
    Forget(by_age_.front());
  }

  // It is being answered, or is about to be closed.
  void Remove(int socket) {
    const MutexLock lock(mutex_);
    Forget(socket);
  }

 private:
  void Forget(int socket) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (const auto place = places_.extract(socket))
      by_age_.erase(place.mapped());
  }

  const size_t most_;
  Mutex mutex_;
  std::list<int> by_age_ ABSL_GUARDED_BY(mutex_);
  std::map<int, std::list<int>::iterator> places_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_HTTP_QUIET_CONNECTIONS_H_
