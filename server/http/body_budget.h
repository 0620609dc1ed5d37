#ifndef UNMIX_SERVER_HTTP_BODY_BUDGET_H_
#define UNMIX_SERVER_HTTP_BODY_BUDGET_H_

#include <cstddef>
#include <map>
#include <string>
#include <utility>

#include "core/base/mutex.h"

namespace unmix::server {

// Bounds the memory of request bodies that are still arriving. One user can
// have half of it. Thread-safe.
class BodyBudget {
 public:
  explicit BodyBudget(size_t bytes) : bytes_(bytes) {}

  // One request's part, which it gives back when it ends.
  class Share {
   public:
    Share(BodyBudget& budget, std::string user)
        : budget_(budget), user_(std::move(user)) {}
    Share(const Share&) = delete;
    Share& operator=(const Share&) = delete;
    ~Share() { Resize(0); }

    // False, and no change, if there is no room for that.
    bool Resize(size_t bytes) {
      const MutexLock lock(budget_.mutex_);
      size_t& own = budget_.by_user_[user_];
      if (bytes > bytes_ && (budget_.held_ + bytes - bytes_ > budget_.bytes_ ||
                             own + bytes - bytes_ > budget_.bytes_ / 2))
        return false;
      own = own + bytes - bytes_;
      budget_.held_ = budget_.held_ + bytes - bytes_;
      bytes_ = bytes;
      return true;
    }

   private:
    BodyBudget& budget_;
    const std::string user_;
    size_t bytes_ = 0;
  };

 private:
  const size_t bytes_;
  Mutex mutex_;
  size_t held_ ABSL_GUARDED_BY(mutex_) = 0;
  std::map<std::string, size_t> by_user_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_HTTP_BODY_BUDGET_H_
