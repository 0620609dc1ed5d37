#ifndef UNMIX_SERVER_JOBS_LIBRARY_CACHE_H_
#define UNMIX_SERVER_JOBS_LIBRARY_CACHE_H_

#include <cstddef>
#include <list>
#include <memory>
#include <set>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "core/base/context.h"
#include "core/io/input_file.h"
#include "core/search/library.h"

namespace unmix::server {

// Keeps the libraries that were used last, parsed and indexed. Thread-safe.
class LibraryCache {
 public:
  explicit LibraryCache(size_t capacity) : capacity_(capacity) {}

  // The content at `file.path` must never change. Of callers that want the same
  // library at once, one reads it and the others wait.
  absl::StatusOr<std::shared_ptr<const Library>> Get(const InputFile& file,
                                                     Context& context);

 private:
  // The name is part of it because warnings quote the name.
  using Key = std::pair<std::string, std::string>;

  const size_t capacity_;
  absl::Mutex mutex_;
  // The most recently used comes first.
  std::list<std::pair<Key, std::shared_ptr<const Library>>> entries_
      ABSL_GUARDED_BY(mutex_);
  std::set<Key> being_read_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_LIBRARY_CACHE_H_
