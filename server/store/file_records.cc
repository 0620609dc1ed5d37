#include "server/store/file_records.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/limits.h"
#include "server/base/errors.h"
#include "server/store/database/records.h"

namespace unmix::server {
namespace {

absl::string_view ContentOf(const v1::File& file) {
  return file.state() == v1::File::READY ? absl::string_view(file.sha256())
                                         : "";
}

}  // namespace

absl::string_view IdOf(const v1::File& file) {
  return absl::StripPrefix(file.name(), kFilePrefix);
}

absl::Status CheckDeclaration(const v1::File& file) {
  const std::string& name = file.display_name();
  if (name.empty() || name.size() > 255 ||
      std::ranges::any_of(name, absl::ascii_iscntrl)) {
    return ApiError(
        v1::INVALID_REQUEST,
        "display_name must be 1 to 255 bytes without control characters.");
  }
  if (file.size_bytes() < 0 || file.size_bytes() > kMaxFileBytes)
    return ApiError(v1::INVALID_REQUEST,
                    absl::StrCat(name, ": size_bytes must be from 0 to ",
                                 kMaxFileBytes >> 30,
                                 " GiB. Compress or split a larger file."));
  if (file.sha256().size() != 64 ||
      !std::ranges::all_of(file.sha256(), absl::ascii_isxdigit)) {
    return ApiError(v1::INVALID_REQUEST,
                    "sha256 must be 64 hexadecimal digits.");
  }
  return absl::OkStatus();
}

v1::File NewFile(const std::string& owner, const std::string& display_name,
                 const wire::Checksum& checksum) {
  v1::File file;
  file.set_name(absl::StrCat(kFilePrefix, wire::RandomId()));
  file.set_owner(owner);
  file.set_display_name(display_name);
  file.set_size_bytes(checksum.size_bytes);
  file.set_sha256(absl::AsciiStrToLower(checksum.sha256));
  file.set_state(v1::File::UPLOADING);
  *file.mutable_create_time() = Now();
  return file;
}

void MarkReady(v1::File& file) {
  file.set_state(v1::File::READY);
  file.set_committed_bytes(file.size_bytes());
}

absl::Status InsertFile(Transaction& sql, const v1::File& file,
                        absl::string_view request_id) {
  return sql.Execute(
      "INSERT INTO files (name, owner, request_id, content, job, size_bytes, "
      "file) "
      "VALUES (?, ?, NULLIF(?, ''), NULLIF(?, ''), NULLIF(?, ''), ?, ?)",
      {file.name(), file.owner(), request_id, ContentOf(file), file.job(),
       file.size_bytes(), SqlBlob{file.SerializeAsString()}});
}

absl::Status InsertSmallExport(Transaction& sql, const v1::File& file,
                               absl::string_view bytes) {
  return sql.Execute(
      "INSERT INTO files (name, owner, job, size_bytes, file, small_content) "
      "VALUES (?, ?, ?, ?, ?, ?)",
      {file.name(), file.owner(), file.job(), file.size_bytes(),
       SqlBlob{file.SerializeAsString()}, SqlBlob{bytes}});
}

absl::Status UpdateFile(Transaction& sql, const v1::File& file) {
  return sql.Execute(
      "UPDATE files SET content = NULLIF(?, ''), published = ?, file = ?, "
      "small_content = NULL, used_at = unixepoch() WHERE name = ?",
      {ContentOf(file), int64_t{file.published() ? 1 : 0},
       SqlBlob{file.SerializeAsString()}, file.name()});
}

absl::Status FileNotFoundError(const std::string& name) {
  return ApiError(v1::FILE_NOT_FOUND,
                  absl::StrCat("this server has no file ", Quoted(name),
                               " for you. Upload the file, and use the name "
                               "that CreateFile returns."));
}

absl::Status CheckDeletable(Transaction& sql, const User& user,
                            const v1::File& file) {
  if (file.published() && !user.administrator) {
    return ApiError(
        v1::NOT_PERMITTED,
        absl::StrCat(file.display_name(),
                     " is published, so only an administrator can delete it."));
  }
  if (!file.job().empty()) {
    return ApiError(v1::FILE_IN_USE,
                    absl::StrCat(file.display_name(), " is an export of ",
                                 file.job(), ". Delete that job instead."));
  }
  UNMIX_ASSIGN_OR_RETURN(
      const auto jobs,
      sql.Query("SELECT job FROM needed_files WHERE file = ? LIMIT 1",
                {file.name()}));
  if (jobs.empty()) return absl::OkStatus();
  return ApiError(
      v1::FILE_IN_USE,
      absl::StrCat(file.display_name(), " is an input of ", jobs[0][0].bytes,
                   ". Wait for that job, or cancel it."));
}

}  // namespace unmix::server
