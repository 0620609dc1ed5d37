#include "server/store/store.h"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "server/store/schema.h"

namespace unmix::server {
namespace {

namespace fs = std::filesystem;

constexpr char kLock[] = "unmix.lock";
constexpr char kDatabase[] = "unmix.sqlite";

absl::StatusOr<Descriptor> MakeAndLock(const fs::path& folder) {
  std::error_code error;
  if (fs::create_directories(folder, error))
    fs::permissions(folder, fs::perms::owner_all, error);
  if (error) {
    return absl::FailedPreconditionError(
        absl::StrCat("cannot make the folder: ", error.message(),
                     ". Choose another with --data-dir."));
  }
  // The store clears and fills its subfolders, which must not be anybody
  // else's.
  if (!fs::exists(folder / kLock) && !fs::exists(folder / kDatabase)) {
    for (const fs::directory_entry& entry :
         fs::directory_iterator(folder, error)) {
      if (!ContentStore::UsesName(entry.path().filename())) continue;
      return absl::FailedPreconditionError(absl::StrCat(
          "the folder is not an Unmix data folder, but has an entry named ",
          entry.path().filename().string(),
          ", which the server would take over. Choose an empty one with "
          "--data-dir."));
    }
  }
  Descriptor lock(
      open((folder / kLock).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!lock.valid()) return SystemError("write to the folder");
  if (flock(lock.get(), LOCK_EX | LOCK_NB) == 0) return lock;
  if (errno != EWOULDBLOCK) return SystemError("lock the folder");
  return absl::FailedPreconditionError(
      "another unmixd is using this folder. Stop it, or choose another folder "
      "with --data-dir.");
}

}  // namespace

Store::Store(Descriptor lock, std::unique_ptr<Database> database,
             ContentStore content)
    : lock_(std::move(lock)),
      database_(std::move(database)),
      files_(*database_, std::move(content)),
      jobs_(*database_, files_) {}

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const fs::path& folder,
                                                   Durability durability) {
  UNMIX_ASSIGN_OR_RETURN(Descriptor lock, MakeAndLock(folder));
  UNMIX_ASSIGN_OR_RETURN(auto database,
                         Database::Open(folder / kDatabase, durability));
  UNMIX_RETURN_IF_ERROR(MigrateSchema(*database));
  UNMIX_ASSIGN_OR_RETURN(ContentStore content,
                         ContentStore::Open(folder, durability));
  return std::unique_ptr<Store>(
      new Store(std::move(lock), std::move(database), std::move(content)));
}

}  // namespace unmix::server
