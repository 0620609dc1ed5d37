#include "core/io/zip_archive.h"

#include <zip.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/limits.h"

namespace unmix {
namespace {

absl::Status DamagedArchiveError(absl::string_view name,
                                 absl::string_view problem) {
  return MalformedFileError(
      absl::StrCat(name, ": the workbook cannot be unpacked: ", problem,
                   ". Save or copy it again."));
}

}  // namespace

void ZipArchive::Closer::operator()(zip* archive) const {
  zip_discard(archive);
}

absl::StatusOr<ZipArchive> ZipArchive::Open(const InputFile& file) {
  ZipArchive opened;
  opened.name_ = file.name;
  UNMIX_ASSIGN_OR_RETURN(std::string bytes, ReadWholeFile(file));
  opened.bytes_ = std::make_unique<std::string>(std::move(bytes));
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t* source = zip_source_buffer_create(
      opened.bytes_->data(), opened.bytes_->size(), /*freep=*/0, &error);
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
