#ifndef UNMIX_SERVER_STORE_STORE_H_
#define UNMIX_SERVER_STORE_STORE_H_

#include <filesystem>
#include <memory>

#include "absl/status/statusor.h"
#include "server/store/database.h"
#include "server/store/descriptor.h"
#include "server/store/file_store.h"
#include "server/store/job_store.h"

namespace unmix::server {

// A data folder, open and locked against other servers.
class Store {
 public:
  // Makes the folder if it is missing, readable by its owner alone.
  static absl::StatusOr<std::unique_ptr<Store>> Open(
      const std::filesystem::path& folder, Durability durability);

  FileStore& files() { return files_; }
  JobStore& jobs() { return jobs_; }

 private:
  Store(Descriptor lock, std::unique_ptr<Database> database,
        ContentStore content);

  Descriptor lock_;
  std::unique_ptr<Database> database_;
  FileStore files_;
  JobStore jobs_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_STORE_H_
