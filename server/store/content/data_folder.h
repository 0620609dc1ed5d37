// The layout of a data folder, and the ways to open one.

#ifndef UNMIX_SERVER_STORE_CONTENT_DATA_FOLDER_H_
#define UNMIX_SERVER_STORE_CONTENT_DATA_FOLDER_H_

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/descriptor.h"
#include "server/store/database/database.h"

namespace unmix::server {

inline constexpr char kLockFile[] = "unmix.lock";
inline constexpr char kDatabaseFile[] = "unmix.sqlite";
inline constexpr char kMovedDatabaseFile[] = "unmix.sqlite.moved";
// See shared_folder.h.
inline constexpr char kSharedMark[] = "unmix.postgres";
// See Store::Probe() and Store::EvenIfFull().
inline constexpr char kProbeFile[] = "unmix.probe";
inline constexpr char kReserveFile[] = "unmix.reserve";
inline constexpr char kAuditFile[] = "audit.log";
inline constexpr char kContentFolder[] = "content";
inline constexpr char kUploadsFolder[] = "uploads";
inline constexpr char kStagingFolder[] = "staging";
inline constexpr char kTasksFolder[] = "tasks";

// The names in `folder` that are `length` hexadecimal digits. Anything else was
// put there by somebody else.
std::vector<std::string> HexNamesIn(const std::filesystem::path& folder,
                                    size_t length);

// Of a file, or of the entries of a folder.
absl::Status SyncToDisk(const std::filesystem::path& path);

// Makes the folder if it is missing, readable by its owner alone.
absl::Status MakePrivateFolder(const std::filesystem::path& folder,
                               Durability durability);

// Fails if a store could destroy anything by taking the folder for a new one.
absl::Status CheckNothingToLose(const std::filesystem::path& folder);

// Fails if the folder's records are in PostgreSQL.
absl::Status CheckNotShared(const std::filesystem::path& folder);

// Appends to one file are not atomic on a network file system, so the replicas
// on each host have their own.
std::filesystem::path AuditPath(const std::filesystem::path& folder,
                                bool shared);

// Makes the folder if it is missing, and keeps other servers out for as long as
// the descriptor is open.
absl::StatusOr<Descriptor> LockDataFolder(const std::filesystem::path& folder,
                                          Durability durability);

// For a command that works whether or not a server is running. Only in the
// latter case can it make the folder, or migrate it.
absl::StatusOr<std::unique_ptr<Database>> OpenBesideServer(
    const std::filesystem::path& folder);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_CONTENT_DATA_FOLDER_H_
