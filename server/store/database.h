// A thin layer over SQLite.

#ifndef UNMIX_SERVER_STORE_DATABASE_H_
#define UNMIX_SERVER_STORE_DATABASE_H_

#include <condition_variable>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <variant>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/store/durability.h"

struct sqlite3;
struct sqlite3_stmt;

namespace unmix::server {

struct SqlBlob {
  absl::string_view bytes;
};

using SqlValue = std::variant<int64_t, absl::string_view, SqlBlob>;

// A column, as an integer and as bytes. NULL is 0 and "".
struct SqlCell {
  int64_t integer = 0;
  std::string bytes;
};
using SqlRow = std::vector<SqlCell>;

// The statements of one open transaction. `sql` must be a literal: it is
// prepared once, and values reach it only as parameters.
class Transaction {
 public:
  absl::StatusOr<std::vector<SqlRow>> Query(
      const char* sql, std::initializer_list<SqlValue> values = {});
  absl::Status Execute(const char* sql,
                       std::initializer_list<SqlValue> values = {});

  // Several statements, without parameters.
  absl::Status ExecuteScript(const char* sql);

 private:
  friend class Database;

  struct Closer {
    void operator()(sqlite3* connection) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  absl::Status Connect(const std::filesystem::path& path);
  absl::Status Run(const char* begin,
                   absl::FunctionRef<absl::Status(Transaction&)> work);
  absl::Status LastError() const;

  std::unique_ptr<sqlite3, Closer> connection_;
  std::map<const char*, std::unique_ptr<sqlite3_stmt, Closer>> statements_;
};

// Thread-safe. Transactions that write run one at a time, also across
// processes. Those that only read wait for none of them.
class Database {
 public:
  // No transaction is more durable than `durability`.
  static absl::StatusOr<std::unique_ptr<Database>> Open(
      const std::filesystem::path& path, Durability durability);

  // Commits what `work` did if it returns OK, and otherwise nothing.
  absl::Status Transact(absl::FunctionRef<absl::Status(Transaction&)> work,
                        Durability durability = Durability::kSynced);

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
  absl::StatusOr<std::vector<SqlRow>> Query(
      const char* sql, std::initializer_list<SqlValue> values = {});

  // Transact(), without foreign keys, so that tables can be rebuilt.
  absl::Status Restructure(absl::FunctionRef<absl::Status(Transaction&)> work);

  // Writes one state of the database to a new file, which it does not sync.
  absl::Status CopyTo(const std::filesystem::path& path);

 private:
  Database(std::filesystem::path path, Durability durability)
      : path_(std::move(path)), durability_(durability) {}

  absl::Status WithReader(absl::FunctionRef<absl::Status(Transaction&)> work);

  const std::filesystem::path path_;
  const Durability durability_;

  std::mutex writer_mutex_;
  Transaction writer_;

  std::mutex readers_mutex_;
  std::condition_variable reader_returned_;
  std::vector<Transaction> idle_readers_;
  int busy_readers_ = 0;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_DATABASE_H_
