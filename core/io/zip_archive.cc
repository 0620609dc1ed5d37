#include "core/io/zip_archive.h"

#include <zip.h>

#include <algorithm>
#include <fstream>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/limits.h"

namespace unmix {
namespace {

absl::Status DamagedArchiveError(absl::string_view name,
                                 absl::string_view problem) {
  return MalformedFileError(absl::StrCat(
      name, ": the workbook or archive cannot be unpacked: ", problem,
      ". Save or copy it again."));
}

}  // namespace

void ZipArchive::Closer::operator()(zip* archive) const {
  zip_discard(archive);
}

absl::StatusOr<ZipArchive> ZipArchive::Open(const InputFile& file) {
  ZipArchive opened;
  opened.name_ = file.name;
  // Instruments' folders are mostly raw data, which need not be read.
  if (std::ifstream(file.path).get() != 'P') {
    UNMIX_ASSIGN_OR_RETURN(std::string bytes, ReadWholeFile(file));
    opened.bytes_ = std::make_unique<std::string>(std::move(bytes));
  }
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t* source =
      opened.bytes_ == nullptr
          ? zip_source_file_create(file.path.c_str(), 0, -1, &error)
          : zip_source_buffer_create(opened.bytes_->data(),
                                     opened.bytes_->size(), /*freep=*/0,
                                     &error);
  if (source != nullptr)
    opened.archive_.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
  const std::string problem = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (opened.archive_ != nullptr) return opened;
  zip_source_free(source);
  return DamagedArchiveError(file.name, problem);
}

bool ZipArchive::Has(const std::string& member) const {
  return zip_name_locate(archive_.get(), member.c_str(), ZIP_FL_NOCASE) >= 0;
}

std::vector<ZipMember> ZipArchive::Files() const {
  std::vector<ZipMember> files;
  const zip_int64_t count = zip_get_num_entries(archive_.get(), 0);
  for (zip_int64_t i = 0; i < count; ++i) {
    zip_stat_t stat;
    if (zip_stat_index(archive_.get(), i, 0, &stat) != 0) continue;
    ZipMember member = {stat.name, stat.index, stat.size};
    // Some archivers on Windows write its own separator.
    std::ranges::replace(member.path, '\\', '/');
    const absl::string_view name = member.file_name();
    if (!name.empty() && !absl::StartsWith(name, "._") && name != ".DS_Store" &&
        name != "Thumbs.db" && name != "desktop.ini" &&
        !absl::StrContains(member.path, "__MACOSX/"))
      files.push_back(std::move(member));
  }
  return files;
}

absl::StatusOr<std::string> ZipArchive::ReadStart(const ZipMember& member,
                                                  size_t most) const {
  const auto damaged = [&](absl::string_view problem) {
    return DamagedArchiveError(
        name_, absl::StrCat(Quoted(member.path), ": ", problem));
  };
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), member.index, 0), zip_fclose);
  if (file == nullptr) return damaged(zip_strerror(archive_.get()));
  // The declared size may be false, so the memory is taken in these steps.
  constexpr size_t kChunkBytes = 1 << 16;
  std::string bytes;
  // The checksum is tested by the read that finds the end.
  for (zip_int64_t size = 1; size > 0 && bytes.size() < most;) {
    const size_t done = bytes.size();
    bytes.resize(std::min(most, done + kChunkBytes));
    size = zip_fread(file.get(), &bytes[done], bytes.size() - done);
    if (size < 0) return damaged(zip_file_strerror(file.get()));
    bytes.resize(done + size);
    if (bytes.size() > member.bytes)
      return damaged("it is longer than it declares");
  }
  return bytes;
}

absl::Status ZipArchive::ReadMember(const std::string& member,
                                    XmlHandler& handler, Context& context,
                                    double* fraction) const {
  zip_stat_t stat;
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(archive_.get(), member.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (file == nullptr ||
      zip_stat(archive_.get(), member.c_str(), ZIP_FL_NOCASE, &stat) != 0)
    return DamagedArchiveError(
        name_,
        absl::StrCat(Quoted(member), ": ", zip_strerror(archive_.get())));
  if (stat.size > kMaxInflatedBytes)
    return DamagedArchiveError(
        name_,
        absl::StrCat("a part holds over ", kMaxInflatedBytes >> 30, " GiB"));
  XmlParser parser(handler);
  // Progress is reported, and cancellation seen, after each.
  constexpr int kChunkBytes = 1 << 16;
  std::string chunk(kChunkBytes, '\0');
  for (zip_uint64_t done = 0;;) {
    const zip_int64_t size = zip_fread(file.get(), chunk.data(), chunk.size());
    if (size < 0)
      return DamagedArchiveError(name_, zip_file_strerror(file.get()));
    done += size;
    if (done > stat.size)
      return DamagedArchiveError(name_, "a part is longer than it declares");
    const double share =
        static_cast<double>(done) / static_cast<double>(stat.size + 1);
    if (fraction != nullptr) *fraction = share;
    UNMIX_RETURN_IF_ERROR(context.Report({"reading a table", share}));
    if (const absl::Status status =
            parser.Feed(absl::string_view(chunk).substr(0, size));
        !status.ok())
      return handler.Position().empty()
                 ? status
                 : AtPlace(absl::StrCat(name_, ", ", handler.Position()),
                           status);
    if (size == 0) return absl::OkStatus();
  }
}

}  // namespace unmix
