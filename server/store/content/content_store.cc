#include "server/store/content/content_store.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <fstream>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"
#include "server/base/quantities.h"
#include "server/store/content/data_folder.h"
#include "server/store/content/spill_buffer.h"

namespace unmix::server {
namespace {

namespace fs = std::filesystem;

// Between a checksum and an id, in the name of what is set aside.
constexpr char kAsideMark[] = ".aside.";

// Leaves a file that is there: to replace it would fail its readers on a
// network file system.
bool LinkUnlessThere(const fs::path& from, const fs::path& to) {
  return link(from.c_str(), to.c_str()) == 0 || errno == EEXIST ||
         std::rename(from.c_str(), to.c_str()) == 0;
}

absl::StatusOr<wire::Checksum> ChecksumOfStored(const fs::path& path) {
  absl::StatusOr<wire::Checksum> checksum = wire::ChecksumOfFile(path);
  if (checksum.ok()) return checksum;
  return ApiError(v1::STORAGE_FAILURE,
                  absl::StrCat("cannot read the server's store: ",
                               checksum.status().message()));
}

absl::Status DiskFullError(absl::string_view figures) {
  return MakeError(
      absl::StatusCode::kResourceExhausted, "STORAGE_FAILURE",
      absl::StrCat(
          "the server's disk is full", figures,
          ". Delete files or jobs, or ask the operator for more space."));
}

absl::Status StoreError(absl::string_view action) {
  if (errno == ENOSPC || errno == EDQUOT) return DiskFullError("");
  return SystemError(absl::StrCat(action, " the server's store"));
}

}  // namespace

StagedContent::~StagedContent() { unlink(path.c_str()); }

fs::path ContentPath(const fs::path& folder, absl::string_view sha256) {
  // A level of 256 folders keeps each one short.
  return folder / kContentFolder / std::string(sha256.substr(0, 2)) /
         std::string(sha256);
}

std::vector<std::string> ListContent(const fs::path& folder) {
  std::vector<std::string> all;
  for (const std::string& prefix : HexNamesIn(folder / kContentFolder, 2)) {
    const std::vector<std::string> some =
        HexNamesIn(folder / kContentFolder / prefix, 64);
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

absl::StatusOr<ContentStore> ContentStore::Open(const fs::path& folder,
                                                Durability durability,
                                                bool shared) {
  std::error_code ignored;
  if (!shared) fs::remove_all(folder / kStagingFolder, ignored);
  for (const char* part :
       {kContentFolder, kUploadsFolder, kStagingFolder, kTasksFolder}) {
    if (mkdir((folder / part).c_str(), 0700) != 0 && errno != EEXIST)
      return StoreError("make a folder in");
  }
  ContentStore store(folder, durability, shared);
  // An earlier server may have died between making a folder and syncing it.
  UNMIX_RETURN_IF_ERROR(store.Sync(folder / kContentFolder));
  UNMIX_RETURN_IF_ERROR(store.Sync(folder));
  return store;
}

int64_t ContentStore::FreeBytes() const {
  std::error_code error;
  const fs::space_info space = fs::space(folder_, error);
  // Some network file systems give no figures.
  if (error || space.capacity == 0) return INT64_MAX;
  return static_cast<int64_t>(space.available) -
         static_cast<int64_t>(
             std::min<uintmax_t>(space.capacity / 10, 64 << 20));
}

absl::Status ContentStore::CheckRoomFor(int64_t bytes) const {
  const int64_t free = FreeBytes();
  if (bytes <= free) return absl::OkStatus();
  return DiskFullError(
      bytes == 0 ? ""
                 : absl::StrCat(": it has room for ",
                                FormatBytes(std::max<int64_t>(free, 0)),
                                ", and ", FormatBytes(bytes), " are needed"));
}

absl::StatusOr<std::unique_ptr<StagedContent>> ContentStore::Stage(
    absl::FunctionRef<void(std::ostream&)> write, bool small_in_memory,
    const Context& context, WriteAllowance* allowance) const {
  auto content = std::make_unique<StagedContent>(folder_ / kStagingFolder /
                                                 wire::RandomId());
  absl::Status refusal;
  int64_t unchecked = 0;
  const auto admit = [&](int64_t bytes) {
    // Asking a network file system for its room takes time.
    constexpr int64_t kBytesPerCheck = 512 << 10;
    refusal = context.CheckCancelled();
    if (allowance != nullptr) refusal.Update(allowance->Spend(bytes));
    unchecked += bytes;
    if (unchecked > kBytesPerCheck) {
      unchecked = 0;
      refusal.Update(CheckRoomFor(0));
    }
    return refusal.ok();
  };
  SpillBuffer buffer(content->path, kSmallContentBytes, admit);
  std::ostream out(&buffer);
  const auto failure = [&] {
    return refusal.ok() ? StoreError("write to") : refusal;
  };
  // So that no writer goes on for a full disk or a cancelled job.
  out.exceptions(std::ios::badbit);
  try {
    write(out);
  } catch (const std::ios::failure&) {
    return failure();
  }
  if (small_in_memory) content->in_memory = buffer.held();
  if (const auto& bytes = content->in_memory) {
    UNMIX_RETURN_IF_ERROR(CheckRoomFor(std::ssize(*bytes)));
    if (allowance != nullptr)
      UNMIX_RETURN_IF_ERROR(allowance->Spend(std::ssize(*bytes)));
    content->checksum = {std::ssize(*bytes), wire::Sha256Of(*bytes)};
    return content;
  }
  const std::optional<wire::Checksum> checksum = buffer.Close();
  if (!checksum) return failure();
  content->checksum = *checksum;
  UNMIX_RETURN_IF_ERROR(Sync(content->path));
  UNMIX_RETURN_IF_ERROR(CheckRoomFor(0));
  return content;
}

absl::StatusOr<std::unique_ptr<StagedContent>> ContentStore::StageCopy(
    const fs::path& source, bool small_in_memory,
    const Context& context) const {
  std::ifstream in(source, std::ios::binary);
  return Stage(
      [&](std::ostream& out) {
        std::string block(1 << 20, '\0');
        while (in.read(block.data(), std::ssize(block)).gcount() > 0)
          out.write(block.data(), in.gcount());
      },
      small_in_memory, context);
}

absl::Status ContentStore::Publish(const SealedContent& content) const {
  const fs::path path = ContentPath(folder_, content.checksum.sha256);
  if (mkdir(path.parent_path().c_str(), 0777) == 0) {
    UNMIX_RETURN_IF_ERROR(Sync(folder_ / kContentFolder));
  } else if (errno != EEXIST) {
    return StoreError("make a folder in");
  }
  if (shared_) {
    return LinkUnlessThere(content.path, path) ? Sync(path.parent_path())
                                               : StoreError("publish to");
  }
  // Through a second name, an upload outlives a crash before the commit. The
  // rename also mends a stored copy that has been damaged.
  const StagedContent second(folder_ / kStagingFolder / wire::RandomId());
  const bool linked = link(content.path.c_str(), second.path.c_str()) == 0;
  if (std::rename((linked ? second.path : content.path).c_str(),
                  path.c_str()) != 0)
    return StoreError("publish to");
  return Sync(path.parent_path());
}

absl::Status ContentStore::MoveTo(const SealedContent& content,
                                  const fs::path& path) const {
  std::error_code error;
  fs::create_directories(path.parent_path(), error);
  errno = error.value();
  return !error && LinkUnlessThere(content.path, path) ? absl::OkStatus()
                                                       : StoreError("write to");
}

std::unique_ptr<StagedContent> ContentStore::SetAside(
    absl::string_view sha256) const {
  const Descriptor lock(
      open((folder_ / kContentFolder).c_str(), O_RDONLY | O_CLOEXEC));
  if (flock(lock.get(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return nullptr;
  auto aside = std::make_unique<StagedContent>(
      folder_ / kStagingFolder /
      absl::StrCat(sha256, kAsideMark, wire::RandomId()));
  aside->checksum.sha256 = std::string(sha256);
  const fs::path path = ContentPath(folder_, sha256);
  if (std::rename(path.c_str(), aside->path.c_str()) == 0) return aside;
  // On a disk too full for a new name, deleting must still work.
  if (errno == ENOSPC || errno == EDQUOT) unlink(path.c_str());
  return nullptr;
}

void ContentStore::PutBack(const SealedContent& content) const {
  Publish(content).IgnoreError();
}

void ContentStore::SweepStaging() const {
  // Longer than any export takes to write, on whichever replica.
  constexpr absl::Duration kAbandonedAfter = absl::Hours(24);
  std::error_code error;
  for (fs::directory_iterator entry(folder_ / kStagingFolder, error);
       !error && entry != fs::directory_iterator(); entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (const size_t end = name.find(kAsideMark); end != std::string::npos)
      PutBack({entry->path(), {0, name.substr(0, end)}});
    if (struct stat info = {};
        stat(entry->path().c_str(), &info) == 0 &&
        absl::Now() - absl::TimeFromTimespec(info.st_ctim) > kAbandonedAfter)
      unlink(entry->path().c_str());
  }
}

std::vector<std::string> ContentStore::ListUploads() const {
  return HexNamesIn(folder_ / kUploadsFolder, wire::kIdLength);
}

int64_t ContentStore::UploadedBytes(absl::string_view id) const {
  // Opening it makes a network file system ask for its true size.
  const Descriptor file(open(UploadPath(id).c_str(), O_RDONLY | O_CLOEXEC));
  struct stat info = {};
  return fstat(file.get(), &info) == 0 ? info.st_size : 0;
}

absl::Time ContentStore::LastAppendTo(absl::string_view id) const {
  struct stat info = {};
  return stat(UploadPath(id).c_str(), &info) == 0
             ? absl::TimeFromTimespec(info.st_mtim)
             : absl::InfinitePast();
}

absl::Status ContentStore::AppendToUpload(absl::string_view id, int64_t offset,
                                          absl::string_view data) const {
  UNMIX_RETURN_IF_ERROR(CheckRoomFor(std::ssize(data)));
  std::optional<wire::Hasher> hasher = shared_ ? std::nullopt : TakeHasher(id);
  // At the offset, so that it does no harm if another replica has had the same
  // chunk meanwhile.
  if (offset == 0) std::ofstream(UploadPath(id), std::ios::app).close();
  std::fstream out(UploadPath(id),
                   std::ios::binary | std::ios::in | std::ios::out);
  out.seekp(offset) << data;
  out.close();
  if (!out) return StoreError("write to");
  if (hasher) {
    hasher->Add(data);
    const MutexLock lock(hashers_->mutex);
    hashers_->by_id.emplace(id, *std::move(hasher));
  }
  return absl::OkStatus();
}

absl::Status ContentStore::SyncUpload(absl::string_view id) const {
  absl::Status status = Sync(UploadPath(id));
  status.Update(Sync(folder_ / kUploadsFolder));
  // After a failed sync, the cache may show bytes that the disk has not.
  if (!status.ok()) RemoveUpload(id);
  return status;
}

absl::StatusOr<std::shared_ptr<SealedContent>> ContentStore::SealUpload(
    absl::string_view id) const {
  // Another replica may still write to it, but not to a copy.
  if (shared_) return StageCopy(UploadPath(id));
  UNMIX_RETURN_IF_ERROR(SyncUpload(id));
  SealedContent content = {UploadPath(id), {}};
  std::optional<wire::Hasher> hasher = TakeHasher(id);
  UNMIX_ASSIGN_OR_RETURN(
      content.checksum,
      hasher ? hasher->Finish() : ChecksumOfStored(content.path));
  return std::make_shared<SealedContent>(std::move(content));
}

void ContentStore::RemoveUpload(absl::string_view id) const {
  TakeHasher(id);
  unlink(UploadPath(id).c_str());
}

fs::path ContentStore::UploadPath(absl::string_view id) const {
  return folder_ / kUploadsFolder / std::string(id);
}

absl::Status ContentStore::Sync(const fs::path& path) const {
  return durability_ == Durability::kSynced ? SyncToDisk(path)
                                            : absl::OkStatus();
}

std::optional<wire::Hasher> ContentStore::TakeHasher(
    absl::string_view id) const {
  const int64_t size = UploadedBytes(id);
  const MutexLock lock(hashers_->mutex);
  auto held = hashers_->by_id.extract(std::string(id));
  if (held && held.mapped().size_bytes() == size)
    return std::move(held.mapped());
  return size == 0 ? std::optional(wire::Hasher()) : std::nullopt;
}

}  // namespace unmix::server
