#ifndef UNMIX_SERVER_STORE_FILE_STORE_H_
#define UNMIX_SERVER_STORE_FILE_STORE_H_

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "core/io/input_file.h"
#include "server/store/content_store.h"
#include "server/store/database.h"
#include "unmix/v1/files.pb.h"

namespace unmix::server {

// A READY file, and where to read it.
struct StoredFile {
  v1::File file;
  InputFile input;
};

// An export that waits for its job to succeed.
struct StagedExport {
  std::string display_name;
  std::unique_ptr<StagedContent> content;
};

// The File resource: records in the database, over a ContentStore. Behaves as
// files.proto says. Thread-safe.
//
// Content is published and removed only within a transaction, so none goes
// while a record that refers to it is being made.
class FileStore {
 public:
  FileStore(Database& database, ContentStore content)
      : database_(database), content_(std::move(content)) {}

  absl::StatusOr<v1::File> Create(const v1::CreateFileRequest& request);
  absl::StatusOr<v1::File> Append(const std::string& name, int64_t offset,
                                  absl::string_view data);
  absl::StatusOr<v1::File> Get(const std::string& name);
  absl::StatusOr<v1::ListFilesResponse> List(
      const v1::ListFilesRequest& request);
  absl::Status Delete(const std::string& name);

  // Fails unless the file is READY.
  absl::StatusOr<StoredFile> Locate(const std::string& name);

  absl::StatusOr<StagedExport> StageExport(
      std::string display_name,
      absl::FunctionRef<void(std::ostream&)> write) const;

  // For the transactions of jobs.
  absl::StatusOr<v1::File> Read(Transaction& sql,
                                const std::string& name) const;
  absl::StatusOr<v1::File> AddExport(Transaction& sql, const std::string& job,
                                     const StagedExport& staged) const;

  // Frees the content unless a file still has it.
  absl::Status ReleaseContent(const std::string& sha256);

 private:
  // Holds one file against other appends and against deletion.
  class Hold;

  absl::StatusOr<v1::File> Complete(v1::File file);
  absl::StatusOr<v1::File> Parse(const SqlCell& cell) const;

  Database& database_;
  const ContentStore content_;
  absl::Mutex mutex_;
  std::set<std::string> held_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_FILE_STORE_H_
