#include "server/store/database/records.h"

#include <algorithm>
#include <limits>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"

namespace unmix::server {

google::protobuf::Timestamp Now() {
  const timespec now = absl::ToTimespec(absl::Now());
  google::protobuf::Timestamp timestamp;
  timestamp.set_seconds(now.tv_sec);
  timestamp.set_nanos(static_cast<int32_t>(now.tv_nsec));
  return timestamp;
}

absl::Status ParseStored(const SqlCell& cell,
                         google::protobuf::MessageLite& message) {
  if (message.ParseFromString(cell.bytes)) return absl::OkStatus();
  return ApiError(
      v1::STORAGE_FAILURE,
      absl::StrCat("a stored ", message.GetTypeName(), " is damaged."));
}

absl::Status CheckRequestId(absl::string_view request_id) {
  // Room for a UUID or a checksum, with a prefix.
  constexpr size_t kMaxBytes = 128;
  if (request_id.size() <= kMaxBytes) return absl::OkStatus();
  return ApiError(
      v1::INVALID_REQUEST,
      absl::StrCat("request_id must be at most ", kMaxBytes, " bytes."));
}

absl::Status RequestIdReusedError(absl::string_view request_id,
                                  absl::string_view resource) {
  return ApiError(
      v1::REQUEST_ID_REUSED,
      absl::StrCat(
          "the request id ", Quoted(request_id), " already made ", resource,
          " from a different request. Use a new id for a new request."));
}

int PageSizeFor(int requested) {
  return requested == 0 ? 50 : std::min(requested, 1000);
}

absl::StatusOr<std::string> ReadPage(
    Transaction& transaction, const char* sql, const std::string* owner,
    int page_size, absl::string_view page_token,
    absl::FunctionRef<absl::Status(const SqlCell&)> add) {
  // Half of gRPC's 4 MiB.
  constexpr size_t kMaxPageBytes = 2 << 20;
  if (page_size < 0)
    return ApiError(v1::INVALID_REQUEST, "page_size must not be negative.");
  const int64_t limit = PageSizeFor(page_size);
  int64_t below = std::numeric_limits<int64_t>::max();
  if (std::string id;
      !page_token.empty() && !(absl::WebSafeBase64Unescape(page_token, &id) &&
                               absl::SimpleAtoi(id, &below))) {
    return ApiError(
        v1::INVALID_REQUEST,
        "page_token must be the next_page_token of an earlier page.");
  }
  UNMIX_ASSIGN_OR_RETURN(
      const auto rows,
      owner == nullptr ? transaction.Query(sql, {below, limit + 1})
                       : transaction.Query(sql, {below, limit + 1, *owner}));
  size_t bytes = 0;
  for (int64_t i = 0; i < std::ssize(rows); ++i) {
    bytes += rows[i][1].bytes.size();
    if (i == limit || (i > 0 && bytes > kMaxPageBytes)) {
      return absl::WebSafeBase64Escape(absl::StrCat(rows[i - 1][0].integer));
    }
    UNMIX_RETURN_IF_ERROR(add(rows[i][1]));
  }
  return "";
}

}  // namespace unmix::server
