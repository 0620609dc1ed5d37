#include "server/store/quota.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"
#include "server/base/quantities.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

std::optional<int64_t> Quotas::StoredBytesOf(const std::string& user) const {
  auto quota = stored_bytes.find(user);
  if (quota == stored_bytes.end()) quota = stored_bytes.find("");
  if (quota == stored_bytes.end()) return std::nullopt;
  return quota->second;
}

absl::StatusOr<int64_t> UsedBytes(Transaction& sql, const std::string& user) {
  // Even an empty file takes a record.
  constexpr int64_t kLeastBytes = 1024;
  UNMIX_ASSIGN_OR_RETURN(const auto rows, sql.Query(R"sql(
      SELECT CAST(sum(CASE WHEN size_bytes > ?2 THEN size_bytes ELSE ?2 END) AS BIGINT)
      FROM (SELECT size_bytes FROM files WHERE owner = ?1 UNION ALL
            SELECT size_bytes FROM jobs WHERE owner = ?1) AS owned)sql",
                                                    {user, kLeastBytes}));
  return rows[0][0].integer;
}

absl::Status CheckStorageQuota(Transaction& sql, const Quotas& quotas,
                               const std::string& user, int64_t more_bytes) {
  const std::optional<int64_t> quota = quotas.StoredBytesOf(user);
  if (!quota) return absl::OkStatus();
  UNMIX_ASSIGN_OR_RETURN(const int64_t used, UsedBytes(sql, user));
  if (used + more_bytes <= *quota) return absl::OkStatus();
  return ApiError(
      v1::QUOTA_EXCEEDED,
      absl::StrCat("your files and jobs take ", FormatBytes(used),
                   " of a quota of ", FormatBytes(*quota),
                   ", which leaves no room for ", FormatBytes(more_bytes),
                   " more. Delete some (unmix delete), or ask the operator for "
                   "a larger quota."));
}

absl::Status CheckQueueQuota(Transaction& sql, const Quotas& quotas,
                             const std::string& user) {
  UNMIX_ASSIGN_OR_RETURN(const auto rows,
                         sql.Query("SELECT count(*), count(*) FILTER (WHERE "
                                   "owner = ?) FROM jobs WHERE state = ?",
                                   {user, int64_t{v1::Job::QUEUED}}));
  const int64_t all = rows[0][0].integer;
  const int64_t own = rows[0][1].integer;
  const bool too_many_own = !user.empty() && own >= quotas.max_queued_per_user;
  if (!too_many_own && all < quotas.max_queued) return absl::OkStatus();
  return ApiError(v1::QUEUE_FULL,
                  absl::StrCat(too_many_own ? "you have " : "the server has ",
                               too_many_own ? own : all,
                               " jobs waiting, which is the limit. Submit this "
                               "one again when some have started."));
}

}  // namespace unmix::server
