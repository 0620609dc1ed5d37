// server/store/database: SQL and its values come in, and rows go out, within
// transactions. SQLite and PostgreSQL run the same SQL behind the interface
// below. schema.h and postgres_schema.h make their tables and migrate older
// ones.
//
// Statements are written in the SQL that both have, with SQLite's parameters
// and its unixepoch().

#ifndef UNMIX_SERVER_STORE_DATABASE_DATABASE_H_
#define UNMIX_SERVER_STORE_DATABASE_DATABASE_H_

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "absl/types/span.h"
#include "server/store/database/durability.h"

namespace unmix::server {

struct SqlBlob {
  absl::string_view bytes;
};

// The last is NULL.
using SqlValue =
    std::variant<int64_t, absl::string_view, SqlBlob, std::monostate>;
using SqlValues = absl::Span<const SqlValue>;

// A column, as an integer and as bytes. NULL is 0 and "".
struct SqlCell {
  enum class Type { kNull, kInteger, kText, kBlob };

  int64_t integer = 0;
  std::string bytes;
  Type type = Type::kNull;
};
using SqlRow = std::vector<SqlCell>;

// The statements of one open transaction. Each is prepared once and kept, so
// values reach it only as parameters. After an error, no other may follow.
class Transaction {
 public:
  virtual ~Transaction() = default;

  absl::StatusOr<std::vector<SqlRow>> Query(const char* sql,
                                            SqlValues values = {}) {
    return RunStatement(sql, values);
  }
  absl::Status Execute(const char* sql, SqlValues values = {}) {
    return RunStatement(sql, values).status();
  }

  // Several statements, without parameters.
  virtual absl::Status ExecuteScript(const char* sql) = 0;

 private:
  virtual absl::StatusOr<std::vector<SqlRow>> RunStatement(
      const char* sql, SqlValues values) = 0;
};

// Thread-safe. Transactions that write run one at a time, also across
// processes. Those that only read wait for none of them.
//
// An error that is UNAVAILABLE will pass. The transaction that it ended may
// have been committed, and may have lost its turn before that error told so.
class Database {
 public:
  using Work = absl::FunctionRef<absl::Status(Transaction&)>;

  virtual ~Database() = default;

  // Commits what `work` did if it returns OK, and otherwise nothing.
  absl::Status Transact(Work work,
                        Durability durability = Durability::kSynced) {
    return WithWriter(work, durability);
  }

  // Transact(), for work that gives a value.
  template <typename T>
  absl::StatusOr<T> TransactFor(
      absl::FunctionRef<absl::StatusOr<T>(Transaction&)> work,
      Durability durability = Durability::kSynced) {
    absl::StatusOr<T> result;
    const absl::Status status = Transact(
        [&](Transaction& sql) { return (result = work(sql)).status(); },
        durability);
    if (!status.ok()) return status;
    return result;
  }

  // `work` sees one state of the database, and cannot change it.
  template <typename T>
  absl::StatusOr<T> Read(
      absl::FunctionRef<absl::StatusOr<T>(Transaction&)> work) {
    absl::StatusOr<T> result;
    const absl::Status status = WithReader(
        [&](Transaction& sql) { return (result = work(sql)).status(); });
    if (!status.ok()) return status;
    return result;
  }

  // Read(), of one statement.
  absl::StatusOr<std::vector<SqlRow>> Query(const char* sql,
                                            SqlValues values = {}) {
    return Read<std::vector<SqlRow>>(
        [&](Transaction& reader) { return reader.Query(sql, values); });
  }

  // An error from the first call that found the database damaged, for good.
  virtual absl::Status damage() const { return absl::OkStatus(); }
  // Reads all of it to look for that. PostgreSQL is its operator's to check.
  virtual absl::Status CheckIntegrity() { return absl::OkStatus(); }

  // Whether several servers use it at once. The rest is for those.
  virtual bool shared() const { return false; }

  // Writes with one statement, which waits for no other server's turn.
  virtual absl::Status ExecuteOutOfTurn(const char* sql, SqlValues values) {
    return Transact(
        [&](Transaction& writer) { return writer.Execute(sql, values); });
  }

  // The jobs that any server has changed since the last call, or does within
  // `limit`. Some can be missed. Not to be called by two threads at once.
  virtual absl::StatusOr<std::vector<std::string>> AwaitChangedJobs(
      absl::Duration /*limit*/) {
    return std::vector<std::string>();
  }

 private:
  virtual absl::Status WithWriter(Work work, Durability durability) = 0;
  virtual absl::Status WithReader(Work work) = 0;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_DATABASE_DATABASE_H_
