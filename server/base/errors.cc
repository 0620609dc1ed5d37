#include "server/base/errors.h"

#include <exception>
#include <new>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/utf8.h"

namespace unmix::server {
namespace {

absl::StatusCode CodeOf(v1::ErrorReason reason) {
  switch (reason) {
    case v1::FILE_NOT_FOUND:
    case v1::JOB_NOT_FOUND:
    case v1::ROUTE_NOT_FOUND:
      return absl::StatusCode::kNotFound;
    case v1::REQUEST_ID_REUSED:
      return absl::StatusCode::kAlreadyExists;
    case v1::FILE_NOT_READY:
    case v1::FILE_IN_USE:
    case v1::JOB_NOT_ENDED:
    case v1::JOB_ALREADY_ENDED:
    case v1::MEMORY_LIMIT_EXCEEDED:
      return absl::StatusCode::kFailedPrecondition;
    case v1::BAD_OFFSET:
      return absl::StatusCode::kOutOfRange;
    case v1::CHECKSUM_MISMATCH:
      return absl::StatusCode::kDataLoss;
    case v1::STORAGE_FAILURE:
    case v1::EXECUTOR_FAILURE:
      return absl::StatusCode::kInternal;
    case v1::OUT_OF_MEMORY:
    case v1::QUEUE_FULL:
    case v1::TOO_MANY_CALLS:
    case v1::QUOTA_EXCEEDED:
      return absl::StatusCode::kResourceExhausted;
    case v1::NOT_AUTHENTICATED:
      return absl::StatusCode::kUnauthenticated;
    case v1::NOT_PERMITTED:
    case v1::FOREIGN_ORIGIN:
      return absl::StatusCode::kPermissionDenied;
    case v1::TIME_LIMIT_EXCEEDED:
      return absl::StatusCode::kDeadlineExceeded;
    case v1::REPEATEDLY_INTERRUPTED:
      return absl::StatusCode::kAborted;
    case v1::SERVER_STOPPING:
    case v1::STORE_UNAVAILABLE:
      return absl::StatusCode::kUnavailable;
    case v1::NOT_SUPPORTED:
      return absl::StatusCode::kUnimplemented;
    default:
      return absl::StatusCode::kInvalidArgument;
  }
}

}  // namespace

absl::Status ApiError(v1::ErrorReason reason, absl::string_view message) {
  return MakeError(CodeOf(reason), v1::ErrorReason_Name(reason), message);
}

v1::Error ToProto(const absl::Status& status) {
  // gRPC replaces a status that outgrows its 8 KiB of metadata with another.
  constexpr size_t kMaxMessageBytes = 1024;
  v1::Error error;
  error.set_code(status.raw_code());
  error.set_message(ValidUtf8Prefix(status.message(), kMaxMessageBytes));
  v1::ErrorReason reason = v1::ERROR_REASON_UNSPECIFIED;
  v1::ErrorReason_Parse(ReasonOf(status), &reason);
  error.set_reason(reason);
  return error;
}

absl::Status CatchExceptions(absl::FunctionRef<absl::Status()> work) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return ApiError(v1::OUT_OF_MEMORY,
                    "the server ran out of memory. Try smaller inputs, or a "
                    "server with more.");
  } catch (const std::exception& exception) {
    return absl::InternalError(
        absl::StrCat("internal error: ", exception.what()));
  } catch (...) {
    return absl::InternalError("internal error of unknown kind");
  }
}

}  // namespace unmix::server
