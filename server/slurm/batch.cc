#include "server/slurm/batch.h"

#include <algorithm>
#include <fstream>
#include <sstream>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/study/storage/archive.h"
#include "server/base/errors.h"
#include "server/store/database/records.h"

namespace unmix::server {
namespace {

namespace fs = std::filesystem;

// With the release, since a node may have another.
std::string Versioned(absl::string_view name) {
  return absl::StrCat(name, "." UNMIX_VERSION "-", kTaskFormat);
}

// Slurm gives it the program and the folder.
constexpr char kBatchScript[] =
    "#!/bin/sh\nexec \"$1\" task \"$2\" \"$SLURM_ARRAY_TASK_ID\"\n";

// Messages are kept as their bytes.
struct StoredOrder {
  std::string job;
  std::vector<std::string> input_names;
  std::vector<std::string> input_files;
  StudyTask::Kind kind = {};
  std::vector<int> indices;
  int cpus = 1;
  int64_t allowed_bytes = 0;

  UNMIX_ARCHIVED(job, input_names, input_files, kind, indices, cpus,
                 allowed_bytes)
};

struct StoredResult {
  std::string summary;
  std::vector<PartOffset> events;
  std::vector<std::string> export_names;
  std::vector<std::string> export_checksums;

  UNMIX_ARCHIVED(summary, events, export_names, export_checksums)
};

template <typename Message>
std::optional<Message> ReadMessageAt(const fs::path& path) {
  std::ifstream in(path, std::ios::binary);
  Message message;
  return in && message.ParseFromIstream(&in) ? std::optional(message)
                                             : std::nullopt;
}

}  // namespace

std::string BatchOrder::OutputOf(size_t index) const {
  return tasks.empty() ? Versioned("result") : tasks.at(index).Name();
}

bool BatchFolder::Replace(const char* name, const std::string& bytes) const {
  const StagedContent written(path_ / wire::RandomId());
  std::ofstream out(written.path, std::ios::binary);
  out << bytes;
  out.close();
  return out && std::rename(written.path.c_str(), (path_ / name).c_str()) == 0;
}

absl::StatusOr<std::vector<std::string>> BatchFolder::WriteOrder(
    const BatchOrder& order, const fs::path& program) const {
  StoredOrder stored;
  stored.job = order.job.SerializeAsString();
  stored.cpus = order.cpus;
  stored.allowed_bytes = order.allowed_bytes;
  for (const auto& [name, input] : order.inputs) {
    stored.input_names.push_back(name);
    stored.input_files.push_back(input.file.SerializeAsString());
  }
  for (const StudyTask& task : order.tasks) {
    stored.kind = task.kind;
    stored.indices.push_back(task.index);
  }
  std::ostringstream bytes;
  PartWriter(bytes).Finish(stored);
  std::error_code ignored;
  fs::create_directories(path_, ignored);
  if (!Replace(Versioned("order").c_str(), bytes.str()) ||
      !Replace("run", kBatchScript))
    return SystemError("write to the server's store");
  return std::vector<std::string>{path_ / "run", program, path_};
}

absl::StatusOr<BatchOrder> BatchFolder::ReadOrder() const {
  StoredOrder stored;
  if (!PartReader(path_ / Versioned("order")).ReadHead(stored).ok())
    return ApiError(
        v1::EXECUTOR_FAILURE,
        "a node has unmixd " UNMIX_VERSION
        ", and finds no order for that release. The operator must give the "
        "nodes the server's release, and its data folder under the same path.");
  BatchOrder order;
  order.cpus = stored.cpus;
  order.allowed_bytes = stored.allowed_bytes;
  UNMIX_RETURN_IF_ERROR(ParseStored({0, stored.job}, order.job));
  for (size_t i = 0; i < stored.input_names.size(); ++i) {
    auto& [file, input] = order.inputs[stored.input_names[i]];
    UNMIX_RETURN_IF_ERROR(ParseStored({0, stored.input_files[i]}, file));
    input = {ContentPath(data_folder(), file.sha256()), file.display_name()};
  }
  for (const int index : stored.indices)
    order.tasks.push_back({stored.kind, index});
  return order;
}

bool BatchFolder::exists() const {
  // What cannot be looked at just now may well be there.
  std::error_code error;
  return fs::exists(path_ / "run", error) || error;
}

bool BatchFolder::AnyHasStarted() const {
  std::error_code error;
  for (fs::directory_iterator entry(path_, error);
       !error && entry != fs::directory_iterator(); entry.increment(error)) {
    if (entry->path().filename().native().starts_with("log-")) return true;
  }
  return false;
}

void BatchFolder::WriteProgress(const v1::Progress& progress) const {
  Replace("progress", progress.SerializeAsString());
}

std::optional<v1::Progress> BatchFolder::ReadProgress() const {
  return ReadMessageAt<v1::Progress>(path_ / "progress");
}

void BatchFolder::WriteError(const absl::Status& error) const {
  if (ReadError().ok()) Replace("error", ToProto(error).SerializeAsString());
}

absl::Status BatchFolder::ReadError() const {
  const std::optional<v1::Error> error =
      ReadMessageAt<v1::Error>(path_ / "error");
  if (!error) return absl::OkStatus();
  return MakeError(static_cast<absl::StatusCode>(error->code()),
                   v1::ErrorReason_Name(error->reason()), error->message());
}

std::string BatchFolder::LogOf(size_t index) const {
  // The last few lines, which still fit into an error's message.
  constexpr std::streamoff kMaxBytes = 500;
  std::ifstream in(path_ / absl::StrCat("log-", index), std::ios::ate);
  in.seekg(std::max<std::streamoff>(0, in.tellg() - kMaxBytes));
  std::string text(kMaxBytes, '\0');
  text.resize(in.read(text.data(), kMaxBytes).gcount());
  return absl::StrReplaceAll(absl::StripAsciiWhitespace(text), {{"\n", " "}});
}

absl::Status PutResult(const JobResult& result, const ContentStore& content,
                       TaskOutputs& outputs) {
  StoredResult stored;
  stored.summary = result.summary.SerializeAsString();
  for (const StagedExport& staged : result.exports) {
    stored.export_names.push_back(staged.display_name);
    const std::string& name =
        stored.export_checksums.emplace_back(staged.content->checksum.sha256);
    const std::optional<std::string>& bytes = staged.content->in_memory;
    UNMIX_RETURN_IF_ERROR(
        bytes ? outputs.Put(name,
                            [&](std::ostream& out) {
                              out << *bytes;
                              return absl::OkStatus();
                            })
              : content.MoveTo(*staged.content, outputs.PathOf(name)));
  }
  return outputs.Put(Versioned("result"), [&](std::ostream& out) {
    PartWriter writer(out);
    for (const v1::JobEvent& event : result.events)
      stored.events.push_back(writer.Add(event.SerializeAsString()));
    writer.Finish(stored);
    return absl::OkStatus();
  });
}

absl::StatusOr<JobResult> LoadResult(const TaskOutputs& outputs,
                                     const ContentStore& content,
                                     const Context& context) {
  PartReader reader(outputs.PathOf(Versioned("result")));
  StoredResult stored;
  UNMIX_RETURN_IF_ERROR(reader.ReadHead(stored));
  JobResult result;
  UNMIX_RETURN_IF_ERROR(ParseStored({0, stored.summary}, result.summary));
  for (const PartOffset offset : stored.events) {
    SqlCell event;
    UNMIX_RETURN_IF_ERROR(reader.Read(offset, event.bytes));
    UNMIX_RETURN_IF_ERROR(ParseStored(event, result.events.emplace_back()));
  }
  for (size_t i = 0; i < stored.export_names.size(); ++i) {
    UNMIX_ASSIGN_OR_RETURN(
        auto copy, content.StageCopy(outputs.PathOf(stored.export_checksums[i]),
                                     /*small_in_memory=*/true, context));
    if (copy->checksum.sha256 != stored.export_checksums[i]) {
      std::error_code ignored;
      for (const std::string& name :
           {stored.export_checksums[i], Versioned("result")})
        fs::remove(outputs.PathOf(name), ignored);
      return absl::DataLossError(stored.export_names[i] +
                                 " was damaged on its way from the node.");
    }
    result.exports.push_back({stored.export_names[i], std::move(copy)});
  }
  return result;
}

bool HasResult(const TaskOutputs& outputs) {
  return outputs.Has(Versioned("result"));
}

}  // namespace unmix::server
