// The rows of files, and the rules that need no more than a row.

#ifndef UNMIX_SERVER_STORE_FILE_RECORDS_H_
#define UNMIX_SERVER_STORE_FILE_RECORDS_H_

#include <string>

#include "absl/status/status.h"
#include "proto/checksum.h"
#include "server/store/database/database.h"
#include "server/store/user.h"
#include "unmix/v1/files.pb.h"

namespace unmix::server {

inline constexpr absl::string_view kFilePrefix = "files/";

absl::string_view IdOf(const v1::File& file);

absl::Status CheckDeclaration(const v1::File& file);

// In the state UPLOADING, under a new name.
v1::File NewFile(const std::string& owner, const std::string& display_name,
                 const wire::Checksum& checksum);
void MarkReady(v1::File& file);

absl::Status InsertFile(Transaction& sql, const v1::File& file,
                        absl::string_view request_id);
// With its bytes, instead of a reference to the content store.
absl::Status InsertSmallExport(Transaction& sql, const v1::File& file,
                               absl::string_view bytes);
// If the file is READY, its content must be in the content store.
absl::Status UpdateFile(Transaction& sql, const v1::File& file);

absl::Status FileNotFoundError(const std::string& name);

// Whether `user` may delete a file that they can see, and no job holds it.
absl::Status CheckDeletable(Transaction& sql, const User& user,
                            const v1::File& file);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_FILE_RECORDS_H_
