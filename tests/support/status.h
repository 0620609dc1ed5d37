#ifndef UNMIX_TESTS_SUPPORT_STATUS_H_
#define UNMIX_TESTS_SUPPORT_STATUS_H_

#include <gmock/gmock.h>

#include <stdexcept>
#include <string>
#include <utility>

#include "absl/status/statusor.h"

namespace unmix::test {

// The value. Without one, the test ends and shows the error.
template <typename T>
T Value(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

inline const absl::Status& StatusOf(const absl::Status& status) {
  return status;
}

template <typename T>
const absl::Status& StatusOf(const absl::StatusOr<T>& result) {
  return result.status();
}

MATCHER(IsOk, "is OK") {
  *result_listener << StatusOf(arg);
  return StatusOf(arg).ok();
}

// An error with this reason, whose message holds `text`.
MATCHER_P2(Fails, reason, text, "") {
  const absl::Status& status = StatusOf(arg);
  *result_listener << status;
  return status.GetPayload("unmix/reason").value_or(absl::Cord()) == reason &&
         std::string(status.message()).find(text) != std::string::npos;
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_SUPPORT_STATUS_H_
