#ifndef UNMIX_TESTS_SERVER_STORE_SIMULATED_DISK_H_
#define UNMIX_TESTS_SERVER_STORE_SIMULATED_DISK_H_

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "server/base/descriptor.h"

namespace unmix::server {

// Knows what a loss of power would leave of a folder, by watching every sync of
// the process, SQLite's too. Only one may exist at a time, and only one thread
// may sync meanwhile.
class SimulatedDisk {
 public:
  // `root` counts as being on disk, and empty.
  explicit SimulatedDisk(std::filesystem::path root);
  SimulatedDisk(const SimulatedDisk&) = delete;
  SimulatedDisk& operator=(const SimulatedDisk&) = delete;
  ~SimulatedDisk();

  // Called after each sync. Its own syncs go unnoticed.
  void set_on_sync(std::function<void()> on_sync) {
    on_sync_ = std::move(on_sync);
  }

  // Fills `copy` with the bytes that were synced. They stand under the names
  // that were synced, or with `eager_names`, under all that exist now.
  void Recover(const std::filesystem::path& copy, bool eager_names);

  // For fsync and fdatasync, or with `everything`, for syncfs.
  static int Sync(int fd, bool everything = false);

 private:
  struct Entry {
    std::string name;
    ino_t inode;
    bool is_folder;
  };

  void Keep(const std::filesystem::path& path);
  std::vector<Entry> EntriesOf(const std::filesystem::path& folder);
  void RecoverFolder(const std::filesystem::path& folder, ino_t inode,
                     const std::filesystem::path& copy, bool eager_names);
  ino_t Pin(const std::filesystem::path& path);

  const std::filesystem::path root_;
  std::function<void()> on_sync_;
  std::map<ino_t, std::string> bytes_;
  std::map<ino_t, std::vector<Entry>> entries_;
  // Or the number of a removed file would be given to a new one.
  std::map<ino_t, Descriptor> pins_;
};

}  // namespace unmix::server

#endif  // UNMIX_TESTS_SERVER_STORE_SIMULATED_DISK_H_
