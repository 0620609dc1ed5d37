#ifndef UNMIX_SERVER_STORE_CONTENT_CONTENT_CHECK_H_
#define UNMIX_SERVER_STORE_CONTENT_CONTENT_CHECK_H_

#include <filesystem>
#include <map>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "core/base/context.h"
#include "core/base/mutex.h"
#include "unmix/v1/files.pb.h"

namespace unmix::server {

// Notices content that is lost or damaged. What is damaged gets the ending
// ".damaged", so that the content can be taken anew. Thread-safe.
class ContentCheck {
 public:
  // Of the data folder.
  explicit ContentCheck(std::filesystem::path folder)
      : folder_(std::move(folder)) {}

  // Whether it is missing or of another size, for sure. Reads nothing.
  bool IsLost(const v1::File& file) const;

  // Reads it all, unless that was done lately and it has not been touched
  // since.
  absl::Status Verify(const v1::File& file, const Context& context);

 private:
  void SetAsideAsDamaged(const v1::File& file) const;

  const std::filesystem::path folder_;
  Mutex mutex_;
  // By checksum and time of modification: when it was found whole.
  std::map<std::pair<std::string, std::filesystem::file_time_type>, absl::Time>
      verified_ ABSL_GUARDED_BY(mutex_);
};

// It says how to mend that.
absl::Status LostContentError(const v1::File& file);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_CONTENT_CONTENT_CHECK_H_
