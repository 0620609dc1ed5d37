// The methods of Client that move files.

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <list>
#include <system_error>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cpp/client.h"
#include "client/cpp/connection.h"
#include "client/cpp/text.h"
#include "proto/checksum.h"

namespace unmix::client {
namespace {

namespace fs = std::filesystem;

// Well under gRPC's 4 MiB, and large enough that a message costs little.
constexpr int64_t kChunkBytes = 1 << 20;

absl::Status UnreadableError(const fs::path& path, absl::string_view why) {
  return absl::InvalidArgumentError(
      absl::StrCat("cannot read ", path.string(), ": ", why, "."));
}

absl::Status UnwritableError(const fs::path& path,
                             const std::error_code& error) {
  const bool full = error.value() == ENOSPC || error.value() == EDQUOT;
  return {
      full ? absl::StatusCode::kResourceExhausted
           : absl::StatusCode::kInvalidArgument,
      absl::StrCat("cannot write ", path.string(), ": ", error.message(), ".")};
}

absl::StatusOr<v1::CreateFileRequest> Declare(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error) return UnreadableError(path, error.message());
  if (fs::is_directory(status)) {
    return UnreadableError(path,
                           "it is a folder. If it is an instrument's raw data, "
                           "convert it to mzML with "
                           "ProteoWizard's msconvert");
  }
  // It is read twice, for the checksum and for the upload.
  if (!fs::is_regular_file(status))
    return UnreadableError(path,
                           "it is a pipe or a device. Save it to a file first");
  const absl::StatusOr<wire::Checksum> checksum = wire::ChecksumOfFile(path);
  if (!checksum.ok()) return UnreadableError(path, checksum.status().message());
  v1::CreateFileRequest request;
  v1::File& file = *request.mutable_file();
  file.set_display_name(Printable(path.filename().string()));
  file.set_size_bytes(checksum->size_bytes);
  file.set_sha256(checksum->sha256);
  request.set_request_id(wire::Sha256Of(file.sha256() + file.display_name()));
  return request;
}

// Sends the rest of `file`: at least one chunk, since a chunk is what completes
// a file, even an empty one.
grpc::Status SendRest(Connection& connection, grpc::ClientContext& call,
                      const fs::path& path,
                      const std::function<void(double)>& on_progress,
                      v1::File& file) {
  const int64_t size = file.size_bytes();
  int64_t offset = file.committed_bytes();
  v1::UploadFileRequest chunk;
  chunk.set_name(file.name());
  std::ifstream in(path, std::ios::binary);
  in.seekg(offset);
  const auto stream = connection.files().UploadFile(&call, &file);
  do {
    std::string& data = *chunk.mutable_data();
    data.resize(std::min(kChunkBytes, size - offset));
    if (!in.read(data.data(), std::ssize(data))) {
      call.TryCancel();
      stream->Finish();
      return {grpc::StatusCode::INVALID_ARGUMENT,
              path.string() +
                  " changed during its upload. Wait until it is complete."};
    }
    chunk.set_offset_bytes(offset);
    if (!stream->Write(chunk)) break;
    offset += std::ssize(data);
    if (on_progress && size > 0)
      on_progress(static_cast<double>(offset) / static_cast<double>(size));
  } while (offset < size);
  stream->WritesDone();
  return stream->Finish();
}

// A download under a hidden name beside its place. Removes itself unless kept.
class PendingDownload {
 public:
  explicit PendingDownload(const fs::path& path)
      : path_(path),
        partial_(path.parent_path() / (".unmix-" + wire::RandomId())) {}
  PendingDownload(const PendingDownload&) = delete;
  PendingDownload& operator=(const PendingDownload&) = delete;
  ~PendingDownload() {
    std::error_code ignored;
    fs::remove(partial_, ignored);
  }

  absl::Status Receive(Connection& connection, const v1::File& file) {
    // Or Keep() would fail after others had been kept.
    if (std::error_code ignored; fs::is_directory(path_, ignored))
      return UnwritableError(path_, {EISDIR, std::generic_category()});
    std::ofstream out(partial_, std::ios::binary);
    if (!out) return UnwritableError(path_, {errno, std::generic_category()});
    v1::DownloadFileRequest request;
    request.set_name(file.name());
    std::error_code write_error;
    const absl::Status status = connection.Call([&](grpc::ClientContext& call) {
      const auto stream = connection.files().DownloadFile(&call, request);
      for (v1::DownloadFileResponse chunk; stream->Read(&chunk);) {
        connection.NoteAnswer();
        request.set_offset_bytes(request.offset_bytes() +
                                 std::ssize(chunk.data()));
        if (!write_error && !(out << chunk.data() << std::flush)) {
          write_error = {errno, std::generic_category()};
          call.TryCancel();
        }
      }
      const grpc::Status finished = stream->Finish();
      return write_error ? grpc::Status::OK : finished;
    });
    if (write_error) return UnwritableError(path_, write_error);
    if (!status.ok()) return status;
    out.close();
    if (const auto checksum = wire::ChecksumOfFile(partial_);
        !checksum.ok() || checksum->sha256 != file.sha256()) {
      return absl::DataLossError(absl::StrCat(
          file.display_name(), " arrived damaged. Fetch it again."));
    }
    return absl::OkStatus();
  }

  absl::Status Keep() {
    std::error_code error;
    fs::rename(partial_, path_, error);
    return error ? UnwritableError(path_, error) : absl::OkStatus();
  }

 private:
  fs::path path_;
  fs::path partial_;
};

}  // namespace

absl::StatusOr<v1::File> Client::Upload(
    const fs::path& path, const std::function<void(double)>& on_progress) {
  const absl::StatusOr<v1::CreateFileRequest> request = Declare(path);
  if (!request.ok()) return request.status();
  v1::File file;
  const absl::Status status = connection_->Call([&](grpc::ClientContext& call) {
    // Repeated after a lost connection, this tells where to resume.
    grpc::ClientContext create_call;
    connection_->AddToken(create_call);
    grpc::Status created =
        connection_->files().CreateFile(&create_call, *request, &file);
    if (!created.ok() || file.state() == v1::File::READY) return created;
    connection_->NoteAnswer();
    return SendRest(*connection_, call, path, on_progress, file);
  });
  if (!status.ok()) return status;
  return file;
}

absl::Status Client::Download(const v1::File& file, const fs::path& path) {
  PendingDownload download(path);
  const absl::Status status = download.Receive(*connection_, file);
  return status.ok() ? download.Keep() : status;
}

absl::Status Client::DownloadExports(const v1::Job& job,
                                     const fs::path& folder) {
  absl::Status status = OutcomeOf(job);
  if (!status.ok()) return status;
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) return UnwritableError(folder, error);
  std::list<PendingDownload> downloads;
  for (const v1::File& file : job.exports()) {
    const std::string& name = file.display_name();
    if (absl::StrContains(name, '/') || absl::StartsWith(name, ".")) {
      return absl::InternalError(
          absl::StrCat("the server named an export \"", name,
                       "\", which is not a plain name."));
    }
    status = downloads.emplace_back(folder / name).Receive(*connection_, file);
    if (!status.ok()) return status;
  }
  for (PendingDownload& download : downloads) {
    if (status.ok()) status = download.Keep();
  }
  return status;
}

}  // namespace unmix::client
