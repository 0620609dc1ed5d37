// What the stores of files and of jobs have in common.

#ifndef UNMIX_SERVER_STORE_DATABASE_RECORDS_H_
#define UNMIX_SERVER_STORE_DATABASE_RECORDS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "google/protobuf/timestamp.pb.h"
#include "server/store/database/database.h"

namespace unmix::server {

google::protobuf::Timestamp Now();

absl::Status ParseStored(const SqlCell& cell,
                         google::protobuf::MessageLite& message);

absl::Status CheckRequestId(absl::string_view request_id);

absl::Status RequestIdReusedError(absl::string_view request_id,
                                  absl::string_view resource);

// Runs `sql` for one page of a list, newest first, and returns the next page's
// token. Its parameters are an id to stay below, a limit and, if there is one,
// `owner`. It selects the id and the stored message, which goes to `add`.
absl::StatusOr<std::string> ReadPage(
    Transaction& transaction, const char* sql, const std::string* owner,
    int page_size, absl::string_view page_token,
    absl::FunctionRef<absl::Status(const SqlCell&)> add);

// The most items that it reads for such a `page_size`.
int PageSizeFor(int requested);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_DATABASE_RECORDS_H_
