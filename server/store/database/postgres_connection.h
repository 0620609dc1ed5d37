#ifndef UNMIX_SERVER_STORE_DATABASE_POSTGRES_CONNECTION_H_
#define UNMIX_SERVER_STORE_DATABASE_POSTGRES_CONNECTION_H_

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "server/store/database/database.h"

struct pg_conn;
struct pg_result;

namespace unmix::server {

// One session of PostgreSQL, through libpq. No message holds the settings that
// it was opened with, since those may have a password. Not thread-safe.
class PostgresConnection : public Transaction {
 public:
  // `settings` are a URI or a string of keywords. The server ends the session
  // if it stalls for `stall_limit` within a transaction.
  static absl::StatusOr<std::unique_ptr<PostgresConnection>> Open(
      const std::string& settings, absl::Duration stall_limit);

  // False once it must be opened anew.
  bool usable() const;

  absl::Status ExecuteScript(const char* sql) override;
  absl::Status Commit();

  // The payloads of the notifications that have come, or do within `limit`.
  absl::StatusOr<std::vector<std::string>> AwaitNotifications(
      absl::Duration limit);

 private:
  struct Closer {
    void operator()(pg_conn* connection) const;
    void operator()(pg_result* result) const;
  };
  using Result = std::unique_ptr<pg_result, Closer>;

  absl::StatusOr<std::vector<SqlRow>> RunStatement(const char* sql,
                                                   SqlValues values) override;
  absl::Status Check(const Result& result);

  std::unique_ptr<pg_conn, Closer> connection_;
  bool spoilt_ = false;
  // The names of prepared statements, by their text and their parameters'
  // types.
  std::map<std::string, std::string> statements_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_DATABASE_POSTGRES_CONNECTION_H_
