#include "server/store/schema.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace unmix::server {
namespace {

// Step i leads from format i to i + 1. A released step never changes. Columns
// of type BLOB hold the messages of proto/unmix/v1; the others are there to
// search.
constexpr std::array kMigrations = {R"sql(
  CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    request_id TEXT UNIQUE,
    state INTEGER NOT NULL,
    priority INTEGER NOT NULL,
    last_event INTEGER NOT NULL DEFAULT 0,
    crashes INTEGER NOT NULL DEFAULT 0,
    job BLOB NOT NULL
  ) STRICT;
  CREATE INDEX jobs_by_turn ON jobs (state, priority DESC, id);

  -- The job as it was submitted, with any inline matrix.
  CREATE TABLE requests (
    job TEXT PRIMARY KEY REFERENCES jobs (name) ON DELETE CASCADE,
    request BLOB NOT NULL
  ) STRICT;

  CREATE TABLE events (
    job TEXT NOT NULL REFERENCES jobs (name) ON DELETE CASCADE,
    number INTEGER NOT NULL,
    progress_stage TEXT,
    event BLOB NOT NULL,
    PRIMARY KEY (job, number)
  ) STRICT;

  CREATE TABLE files (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    request_id TEXT UNIQUE,
    -- The SHA-256 of the content, once that is stored.
    content TEXT,
    job TEXT REFERENCES jobs (name) ON DELETE CASCADE,
    file BLOB NOT NULL
  ) STRICT;
  CREATE INDEX files_by_content ON files (content);
  CREATE INDEX files_by_job ON files (job);

  -- The inputs of the jobs that have not ended.
  CREATE TABLE needed_files (
    job TEXT NOT NULL REFERENCES jobs (name) ON DELETE CASCADE,
    file TEXT NOT NULL REFERENCES files (name),
    PRIMARY KEY (job, file)
  ) STRICT;
  CREATE INDEX needed_files_by_file ON needed_files (file);
)sql"};

}  // namespace

absl::Status MigrateSchema(Database& database) {
  return database.Transact([](Transaction& sql) -> absl::Status {
    UNMIX_ASSIGN_OR_RETURN(const auto rows, sql.Query("PRAGMA user_version"));
    const auto format = static_cast<size_t>(rows[0][0].integer);
    if (format > kMigrations.size()) {
      return absl::FailedPreconditionError(
          absl::StrCat("the data are in format ", format,
                       ", and this release reads formats up to ",
                       kMigrations.size(), ". Use a newer unmixd."));
    }
    for (size_t step = format; step < kMigrations.size(); ++step) {
      UNMIX_RETURN_IF_ERROR(sql.ExecuteScript(
          absl::StrCat(kMigrations[step], "PRAGMA user_version = ", step + 1)
              .c_str()));
    }
    return absl::OkStatus();
  });
}

}  // namespace unmix::server
