#include "server/store/backup.h"

#include <fcntl.h>
#include <sys/file.h>

#include <fstream>
#include <set>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "server/store/content_store.h"
#include "server/store/data_folder.h"
#include "server/store/schema.h"

namespace unmix::server {
namespace {

namespace fs = std::filesystem;

constexpr char kBackupMark[] = "unmix.backup";

absl::StatusOr<Descriptor> ClaimTarget(const fs::path& target) {
  UNMIX_RETURN_IF_ERROR(MakePrivateFolder(target, Durability::kSynced));
  // A backup that has been served from may hold newer work.
  if (fs::exists(target / kLockFile) ||
      (!fs::is_empty(target) && !fs::exists(target / kBackupMark))) {
    return absl::FailedPreconditionError(
        "the folder is neither empty nor an unused backup. Choose another.");
  }
  Descriptor mark(
      open((target / kBackupMark).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!mark.valid()) return SystemError("write to the folder");
  if (flock(mark.get(), LOCK_EX | LOCK_NB) != 0)
    return absl::FailedPreconditionError(
        "another backup is writing to this folder. Wait for it.");
  return mark;
}

absl::Status CopyContent(const fs::path& source, const std::string& sha256,
                         const ContentStore& to, BackupSummary& summary) {
  std::ifstream in(source, std::ios::binary);
  UNMIX_ASSIGN_OR_RETURN(const auto copy, to.Stage([&](std::ostream& out) {
    if (in.peek() != std::ifstream::traits_type::eof()) out << in.rdbuf();
  }));
  if (copy->checksum.sha256 != sha256) {
    summary.damaged.push_back(source);
    return absl::OkStatus();
  }
  ++summary.copied;
  summary.copied_bytes += copy->checksum.size_bytes;
  return to.Publish(*copy);
}

absl::StatusOr<BackupSummary> CopyState(Database& database,
                                        const fs::path& folder,
                                        const fs::path& target) {
  UNMIX_ASSIGN_OR_RETURN(const Descriptor claim, ClaimTarget(target));
  UNMIX_ASSIGN_OR_RETURN(const ContentStore to,
                         ContentStore::Open(target, Durability::kSynced));
  const fs::path snapshot = target / kStagingFolder / kDatabaseFile;
  UNMIX_RETURN_IF_ERROR(database.CopyTo(snapshot));
  std::set<std::string> wanted;
  {
    UNMIX_ASSIGN_OR_RETURN(const auto copy,
                           Database::Open(snapshot, Durability::kSynced));
    UNMIX_ASSIGN_OR_RETURN(
        const auto rows,
        copy->Query(
            "SELECT DISTINCT content FROM files WHERE content IS NOT NULL"));
    for (const SqlRow& row : rows) wanted.insert(row[0].bytes);
  }
  BackupSummary summary;
  summary.contents = std::ssize(wanted);
  for (const std::string& sha256 : wanted) {
    if (!fs::exists(ContentPath(target, sha256)))
      UNMIX_RETURN_IF_ERROR(
          CopyContent(ContentPath(folder, sha256), sha256, to, summary));
  }
  UNMIX_RETURN_IF_ERROR(SyncToDisk(snapshot));
  // A log left by somebody who looked into the earlier backup would be applied
  // to this one.
  for (const char* suffix : {"-wal", "-shm"})
    fs::remove(target / absl::StrCat(kDatabaseFile, suffix));
  fs::rename(snapshot, target / kDatabaseFile);
  if (fs::exists(folder / kAuditFile)) {
    fs::copy_file(folder / kAuditFile, target / kAuditFile,
                  fs::copy_options::overwrite_existing);
    UNMIX_RETURN_IF_ERROR(SyncToDisk(target / kAuditFile));
  }
  UNMIX_RETURN_IF_ERROR(SyncToDisk(target));
  for (const std::string& sha256 : ListContent(target)) {
    if (!wanted.contains(sha256)) to.Remove(sha256);
  }
  return summary;
}

}  // namespace

absl::StatusOr<BackupSummary> BackUp(const fs::path& folder,
                                     const fs::path& target) try {
  if (!fs::exists(folder / kDatabaseFile)) {
    return absl::FailedPreconditionError(absl::StrCat(
        folder.string(),
        " is not an Unmix data folder. Name one with --data-dir."));
  }
  if (fs::exists(target) && fs::equivalent(folder, target))
    return absl::InvalidArgumentError(
        "a folder cannot be its own backup. Name another.");
  UNMIX_ASSIGN_OR_RETURN(
      const auto database,
      Database::Open(folder / kDatabaseFile, Durability::kSynced));
  UNMIX_RETURN_IF_ERROR(
      AtPlace(folder.string(), HasCurrentSchema(*database).status()));
  // The server removes no content while this is held. It is missing only if no
  // server has run yet.
  const Descriptor pause(
      open((folder / kContentFolder).c_str(), O_RDONLY | O_CLOEXEC));
  if (pause.valid() && flock(pause.get(), LOCK_EX) != 0)
    return SystemError("lock the content of " + folder.string());
  absl::StatusOr<BackupSummary> summary = CopyState(*database, folder, target);
  return summary.ok() ? summary : AtPlace(target.string(), summary.status());
} catch (const fs::filesystem_error& error) {
  return absl::FailedPreconditionError(
      absl::StrCat(error.path1().string(), ": ", error.code().message()));
}

}  // namespace unmix::server
