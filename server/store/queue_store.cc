#include "server/store/queue_store.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/errors.h"
#include "server/store/job_records.h"
#include "server/store/records.h"

namespace unmix::server {
namespace {

constexpr int64_t kMaxCrashes = 3;
constexpr int64_t kQueued = v1::Job::QUEUED;
constexpr int64_t kRunning = v1::Job::RUNNING;

absl::Status FailWith(Transaction& sql, v1::Job& job,
                      const absl::Status& error) {
  *job.mutable_error() = ToProto(error);
  return ChangeState(sql, job, v1::Job::FAILED);
}

// Nothing if it was cancelled and deleted before its worker noticed.
absl::StatusOr<std::optional<v1::Job>> ReadJobIfAny(Transaction& sql,
                                                    const std::string& name) {
  absl::StatusOr<v1::Job> job = ReadJob(sql, Superuser(), name);
  if (absl::IsNotFound(job.status())) return std::nullopt;
  return job;
}

}  // namespace

absl::StatusOr<std::vector<WaitingJob>> QueueStore::Heads() {
  // It skips through the index from owner to owner, however many jobs wait.
  UNMIX_ASSIGN_OR_RETURN(const auto rows, database_.Query(R"sql(
      WITH RECURSIVE owners (name) AS (
        SELECT min(owner) FROM jobs WHERE state = ?1
        UNION ALL
        SELECT (SELECT min(owner) FROM jobs WHERE state = ?1 AND owner > owners.name)
        FROM owners WHERE name IS NOT NULL)
      SELECT name, owner, memory_bytes, crashes FROM jobs WHERE id IN (
        SELECT (SELECT id FROM jobs WHERE state = ?1 AND owner = owners.name
                ORDER BY priority DESC, id LIMIT 1) FROM owners)
      ORDER BY id)sql",
                                                          {kQueued}));
  std::vector<WaitingJob> heads;
  heads.reserve(rows.size());
  for (const SqlRow& row : rows)
    heads.push_back({row[0].bytes, row[1].bytes, row[2].integer,
                     row[3].integer + 1 >= kMaxCrashes});
  return heads;
}

absl::StatusOr<int64_t> QueueStore::CountQueued() {
  UNMIX_ASSIGN_OR_RETURN(
      const auto rows,
      database_.Query("SELECT count(*) FROM jobs WHERE state = ?", {kQueued}));
  return rows[0][0].integer;
}

absl::StatusOr<std::optional<v1::Job>> QueueStore::Claim(
    const std::string& name) {
  const auto claim =
      [&](Transaction& sql) -> absl::StatusOr<std::optional<v1::Job>> {
    UNMIX_ASSIGN_OR_RETURN(std::optional<v1::Job> job, ReadJobIfAny(sql, name));
    if (!job || job->state() != v1::Job::QUEUED) return std::nullopt;
    UNMIX_RETURN_IF_ERROR(ChangeState(sql, *job, v1::Job::RUNNING));
    UNMIX_ASSIGN_OR_RETURN(
        const auto rows,
        sql.Query("SELECT request FROM requests WHERE job = ?", {name}));
    v1::Job request;
    // As a job without an analysis it fails, and does not block the others.
    if (!ParseStored(rows[0][0], request).ok()) request.Clear();
    request.set_name(name);
    request.set_owner(job->owner());
    request.set_memory_estimate_bytes(job->memory_estimate_bytes());
    *request.mutable_create_time() = job->create_time();
    return request;
  };
  // A loss of power would put the job back into the queue in any case.
  return database_.TransactFor<std::optional<v1::Job>>(claim,
                                                       Durability::kUnsynced);
}

absl::Status QueueStore::SetProgress(const std::string& name,
                                     const v1::Progress& progress) {
  const auto update = [&](Transaction& sql, v1::Job& job) -> absl::Status {
    UNMIX_RETURN_IF_ERROR(
        sql.Execute("DELETE FROM events WHERE job = ? AND progress_stage = ?",
                    {name, progress.stage()}));
    v1::JobEvent event;
    *job.mutable_progress() = *event.mutable_progress() = progress;
    UNMIX_RETURN_IF_ERROR(AddEvent(sql, name, std::move(event)));
    // WriteJob() would also rewrite the indexes.
    return sql.Execute("UPDATE jobs SET job = ? WHERE name = ?",
                       {SqlBlob{job.SerializeAsString()}, name});
  };
  return UpdateIfRunning(name, update, Durability::kUnsynced);
}

absl::StatusOr<bool> QueueStore::Succeed(const std::string& name,
                                         const JobResult& result,
                                         const Context& context) {
  bool was_running = false;
  absl::Status status = UpdateIfRunning(
      name, [&](Transaction& sql, v1::Job& job) -> absl::Status {
        for (const v1::JobEvent& event : result.events) {
          UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
          UNMIX_RETURN_IF_ERROR(AddEvent(sql, name, event));
        }
        was_running = true;
        job.set_memory_estimate_bytes(result.memory_estimate_bytes);
        v1::JobEvent summary;
        *job.mutable_summary() = *summary.mutable_summary() = result.summary;
        UNMIX_RETURN_IF_ERROR(AddEvent(sql, name, std::move(summary)));
        for (const StagedExport& staged : result.exports) {
          UNMIX_ASSIGN_OR_RETURN(
              *job.add_exports(),
              files_.AddExport(sql, name, job.owner(), staged));
        }
        return ChangeState(sql, job, v1::Job::SUCCEEDED);
      });
  if (status.ok()) return was_running;
  // On a full disk, what was published must not wait for the next sweep.
  for (const StagedExport& staged : result.exports)
    files_.ReleaseContent(staged.content->checksum.sha256).IgnoreError();
  return status;
}

absl::StatusOr<std::optional<v1::Job>> QueueStore::Fail(
    const std::string& name, const absl::Status& error) {
  return database_.TransactFor<std::optional<v1::Job>>(
      [&](Transaction& sql) -> absl::StatusOr<std::optional<v1::Job>> {
        UNMIX_ASSIGN_OR_RETURN(std::optional<v1::Job> job,
                               ReadJobIfAny(sql, name));
        if (!job || HasEnded(job->state())) return std::nullopt;
        UNMIX_RETURN_IF_ERROR(FailWith(sql, *job, error));
        return job;
      });
}

absl::Status QueueStore::Requeue(const std::string& name,
                                 std::optional<int64_t> memory_bytes) {
  return UpdateIfRunning(
      name, [&](Transaction& sql, v1::Job& job) -> absl::Status {
        job.set_memory_estimate_bytes(
            memory_bytes.value_or(job.memory_estimate_bytes()));
        UNMIX_RETURN_IF_ERROR(
            sql.Execute("UPDATE jobs SET memory_bytes = ? WHERE name = ?",
                        {job.memory_estimate_bytes(), name}));
        return ChangeState(sql, job, v1::Job::QUEUED);
      });
}

absl::StatusOr<std::vector<v1::Job>> QueueStore::Recover() {
  return database_.TransactFor<std::vector<v1::Job>>(
      [](Transaction& sql) -> absl::StatusOr<std::vector<v1::Job>> {
        // Starts and progress are not synced, so a watcher may have seen
        // numbers that the disk has not. The jump keeps them from being given
        // again.
        UNMIX_RETURN_IF_ERROR(
            sql.Execute("UPDATE jobs SET last_event = last_event + 1000000 "
                        "WHERE state IN (?, ?)",
                        {kQueued, kRunning}));
        UNMIX_ASSIGN_OR_RETURN(
            const auto interrupted,
            sql.Query("UPDATE jobs SET crashes = crashes + 1 WHERE state = ? "
                      "RETURNING name, crashes",
                      {kRunning}));
        std::vector<v1::Job> jobs(interrupted.size());
        for (size_t i = 0; i < jobs.size(); ++i) {
          UNMIX_ASSIGN_OR_RETURN(
              jobs[i], ReadJob(sql, Superuser(), interrupted[i][0].bytes));
          if (interrupted[i][1].integer < kMaxCrashes) {
            UNMIX_RETURN_IF_ERROR(ChangeState(sql, jobs[i], v1::Job::QUEUED));
            continue;
          }
          UNMIX_RETURN_IF_ERROR(FailWith(
              sql, jobs[i],
              ApiError(v1::REPEATEDLY_INTERRUPTED,
                       absl::StrCat(
                           "the server died ", kMaxCrashes,
                           " times while running this job, perhaps for lack of "
                           "memory. Check its log and its limits."))));
        }
        return jobs;
      });
}

absl::Status QueueStore::UpdateIfRunning(
    const std::string& name,
    absl::FunctionRef<absl::Status(Transaction&, v1::Job&)> update,
    Durability durability) {
  return database_.Transact(
      [&](Transaction& sql) -> absl::Status {
        UNMIX_ASSIGN_OR_RETURN(std::optional<v1::Job> job,
                               ReadJobIfAny(sql, name));
        return job && job->state() == v1::Job::RUNNING ? update(sql, *job)
                                                       : absl::OkStatus();
      },
      durability);
}

}  // namespace unmix::server
