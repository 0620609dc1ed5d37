#include "tests/server/store/simulated_disk.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <fstream>
#include <utility>

#include "tests/support/files.h"

namespace unmix::server {
namespace {

SimulatedDisk* watching_disk = nullptr;

}  // namespace

SimulatedDisk::SimulatedDisk(std::filesystem::path root)
    : root_(std::move(root)) {
  watching_disk = this;
}

SimulatedDisk::~SimulatedDisk() { watching_disk = nullptr; }

void SimulatedDisk::Recover(const std::filesystem::path& copy,
                            bool eager_names) {
  RecoverFolder(root_, Pin(root_), copy, eager_names);
}

int SimulatedDisk::Sync(int fd, bool everything) {
  if (watching_disk == nullptr) return static_cast<int>(syscall(SYS_fsync, fd));
  SimulatedDisk& disk = *std::exchange(watching_disk, nullptr);
  disk.Keep("/proc/self/fd/" + std::to_string(fd));
  if (everything) {
    disk.Keep(disk.root_);
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator(disk.root_))
      disk.Keep(entry.path());
  }
  if (disk.on_sync_) disk.on_sync_();
  watching_disk = &disk;
  return 0;
}

void SimulatedDisk::Keep(const std::filesystem::path& path) {
  if (std::filesystem::is_directory(path)) {
    entries_[Pin(path)] = EntriesOf(path);
  } else {
    bytes_[Pin(path)] = test::ReadFile(path);
  }
}

std::vector<SimulatedDisk::Entry> SimulatedDisk::EntriesOf(
    const std::filesystem::path& folder) {
  std::vector<Entry> entries;
  for (const auto& entry : std::filesystem::directory_iterator(folder))
    entries.push_back(
        {entry.path().filename(), Pin(entry.path()), entry.is_directory()});
  return entries;
}

void SimulatedDisk::RecoverFolder(const std::filesystem::path& folder,
                                  ino_t inode,
                                  const std::filesystem::path& copy,
                                  bool eager_names) {
  std::filesystem::create_directory(copy);
  for (const Entry& entry : eager_names ? EntriesOf(folder) : entries_[inode]) {
    if (entry.is_folder) {
      RecoverFolder(folder / entry.name, entry.inode, copy / entry.name,
                    eager_names);
    } else {
      std::ofstream(copy / entry.name, std::ios::binary) << bytes_[entry.inode];
    }
  }
}

ino_t SimulatedDisk::Pin(const std::filesystem::path& path) {
  Descriptor pin(open(path.c_str(), O_PATH | O_CLOEXEC));
  struct stat info = {};
  fstat(pin.get(), &info);
  pins_.try_emplace(info.st_ino, std::move(pin));
  return info.st_ino;
}

}  // namespace unmix::server

// These take the place of the C library's in this program.
extern "C" int fsync(int fd) { return unmix::server::SimulatedDisk::Sync(fd); }
extern "C" int syncfs(int fd) {
  return unmix::server::SimulatedDisk::Sync(fd, /*everything=*/true);
}
extern "C" int fdatasync(int fildes) {
  return unmix::server::SimulatedDisk::Sync(fildes);
}
