// server/base: what the other folders of the server share. This header turns a
// Status into an error of the API. The others give the log, the metrics, chores
// that recur, and the operator's addresses, quantities and TLS files.

#ifndef UNMIX_SERVER_BASE_ERRORS_H_
#define UNMIX_SERVER_BASE_ERRORS_H_

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "unmix/v1/errors.pb.h"

namespace unmix::server {

// An error with the code that errors.proto gives for `reason`.
absl::Status ApiError(v1::ErrorReason reason, absl::string_view message);

// With the message cut to the length that the API promises.
v1::Error ToProto(const absl::Status& status);

// Runs `work` and turns whatever it throws into an error.
absl::Status CatchExceptions(absl::FunctionRef<absl::Status()> work);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_BASE_ERRORS_H_
