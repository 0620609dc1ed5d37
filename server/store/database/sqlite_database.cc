#include "server/store/database/sqlite_database.h"

#include <sqlite3.h>
#include <sys/stat.h>

#include <atomic>
#include <cerrno>
#include <map>
#include <string_view>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"

namespace unmix::server {
namespace {

// SQLite takes a null pointer for NULL, which an empty view may hold.
const char* DataOf(absl::string_view bytes) {
  return bytes.empty() ? "" : bytes.data();
}

int Bind(sqlite3_stmt* statement, int index, const SqlValue& value) {
  if (const auto* text = std::get_if<absl::string_view>(&value)) {
    return sqlite3_bind_text64(statement, index, DataOf(*text), text->size(),
                               SQLITE_STATIC, SQLITE_UTF8);
  }
  if (const auto* blob = std::get_if<SqlBlob>(&value)) {
    return sqlite3_bind_blob64(statement, index, DataOf(blob->bytes),
                               blob->bytes.size(), SQLITE_STATIC);
  }
  const auto* number = std::get_if<int64_t>(&value);
  return number == nullptr ? sqlite3_bind_null(statement, index)
                           : sqlite3_bind_int64(statement, index, *number);
}

absl::Status DamagedDatabaseError() {
  return MakeError(absl::StatusCode::kInternal, "STORAGE_FAILURE",
                   "the server's database is damaged. The operator must "
                   "restore it from a backup.");
}

SqlRow CurrentRow(sqlite3_stmt* statement) {
  SqlRow row(sqlite3_column_count(statement));
  for (int i = 0; i < std::ssize(row); ++i) {
    const int type = sqlite3_column_type(statement, i);
    if (type == SQLITE_NULL) continue;
    row[i].type = type == SQLITE_INTEGER ? SqlCell::Type::kInteger
                  : type == SQLITE_BLOB  ? SqlCell::Type::kBlob
                                         : SqlCell::Type::kText;
    if (type == SQLITE_INTEGER) {
      row[i].integer = sqlite3_column_int64(statement, i);
    } else if (const void* bytes = sqlite3_column_blob(statement, i)) {
      row[i].bytes.assign(static_cast<const char*>(bytes),
                          sqlite3_column_bytes(statement, i));
    }
  }
  return row;
}

}  // namespace

class SqliteConnection : public Transaction {
 public:
  static absl::StatusOr<std::unique_ptr<SqliteConnection>> Open(
      const std::filesystem::path& path, std::atomic<bool>& is_damaged) {
    auto opened = std::make_unique<SqliteConnection>();
    opened->is_damaged_ = &is_damaged;
    sqlite3* connection = nullptr;
    const int result = sqlite3_open(path.c_str(), &connection);
    opened->connection_.reset(connection);
    if (result != SQLITE_OK) return opened->LastError();
    // A token command or an operator's shell may hold a lock for a moment.
    sqlite3_busy_timeout(connection, 5000);
    // A container may have no folder for temporary files.
    UNMIX_RETURN_IF_ERROR(opened->ExecuteScript("PRAGMA temp_store = MEMORY"));
    return opened;
  }

  absl::Status ExecuteScript(const char* sql) override;
  absl::Status Run(const char* begin, Database::Work work);

 private:
  struct Closer {
    void operator()(sqlite3* connection) const { sqlite3_close(connection); }
    void operator()(sqlite3_stmt* statement) const {
      sqlite3_finalize(statement);
    }
  };

  absl::StatusOr<std::vector<SqlRow>> RunStatement(const char* sql,
                                                   SqlValues values) override;
  absl::Status LastError() const;

  // Set when SQLite says so.
  std::atomic<bool>* is_damaged_ = nullptr;
  std::unique_ptr<sqlite3, Closer> connection_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, Closer>, std::less<>>
      statements_;
};

absl::Status SqliteConnection::Run(const char* begin, Database::Work work) {
  UNMIX_RETURN_IF_ERROR(Execute(begin));
  absl::Cleanup roll_back = [this] { Execute("ROLLBACK").IgnoreError(); };
  UNMIX_RETURN_IF_ERROR(work(*this));
  UNMIX_RETURN_IF_ERROR(Execute("COMMIT"));
  std::move(roll_back).Cancel();
  return absl::OkStatus();
}

absl::Status SqliteConnection::LastError() const {
  const int code = sqlite3_errcode(connection_.get());
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB) {
    *is_damaged_ = true;
    return DamagedDatabaseError();
  }
  const int cause = sqlite3_system_errno(connection_.get());
  const bool full =
      code == SQLITE_FULL ||
      (code == SQLITE_IOERR && (cause == ENOSPC || cause == EDQUOT));
  return MakeError(
      full ? absl::StatusCode::kResourceExhausted : absl::StatusCode::kInternal,
      "STORAGE_FAILURE",
      absl::StrCat("the server's database failed: ",
                   sqlite3_errmsg(connection_.get())));
}

absl::StatusOr<std::vector<SqlRow>> SqliteConnection::RunStatement(
    const char* sql, SqlValues values) {
  auto cached = statements_.find(std::string_view(sql));
  if (cached == statements_.end()) {
    sqlite3_stmt* prepared = nullptr;
    if (sqlite3_prepare_v2(connection_.get(), sql, -1, &prepared, nullptr) !=
        SQLITE_OK)
      return LastError();
    cached = statements_.emplace(sql, prepared).first;
  }
  sqlite3_stmt* statement = cached->second.get();
  const absl::Cleanup reset = [statement] {
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
  };
  int index = 0;
  for (const SqlValue& value : values) {
    if (Bind(statement, ++index, value) != SQLITE_OK) return LastError();
  }
  std::vector<SqlRow> rows;
  int result = SQLITE_OK;
  while ((result = sqlite3_step(statement)) == SQLITE_ROW)
    rows.push_back(CurrentRow(statement));
  if (result != SQLITE_DONE) return LastError();
  return rows;
}

absl::Status SqliteConnection::ExecuteScript(const char* sql) {
  return sqlite3_exec(connection_.get(), sql, nullptr, nullptr, nullptr) ==
                 SQLITE_OK
             ? absl::OkStatus()
             : LastError();
}

// Each reader has a cache of its own.
SqliteDatabase::SqliteDatabase(std::filesystem::path path,
                               Durability durability)
    : path_(std::move(path)), durability_(durability), readers_(8) {}

SqliteDatabase::~SqliteDatabase() = default;

absl::StatusOr<std::unique_ptr<SqliteDatabase>> SqliteDatabase::Open(
    const std::filesystem::path& path, Durability durability) {
  // SQLite would make it readable by all. Closing a descriptor of our own could
  // drop its locks, hence no open().
  mknod(path.c_str(), S_IFREG | 0600, 0);
  std::unique_ptr<SqliteDatabase> database(
      new SqliteDatabase(path, durability));
  UNMIX_ASSIGN_OR_RETURN(auto writer,
                         SqliteConnection::Open(path, database->is_damaged_));
  Transaction& sql = *writer;
  if (durability == Durability::kUnsynced)
    UNMIX_RETURN_IF_ERROR(sql.ExecuteScript("PRAGMA synchronous = OFF"));
  // The limit shrinks the log again after a large result. To overwrite all that
  // is deleted, as Debian's build does, would take as much room in the log.
  UNMIX_RETURN_IF_ERROR(sql.ExecuteScript(
      "PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON; "
      "PRAGMA journal_size_limit = 16777216; PRAGMA secure_delete = FAST"));
  const MutexLock lock(database->writer_mutex_);
  database->writer_ = std::move(writer);
  return database;
}

absl::Status SqliteDatabase::WithWriter(Work work, Durability durability) {
  const MutexLock lock(writer_mutex_);
  if (durability_ == Durability::kSynced) {
    // With a write-ahead log, NORMAL may lose a commit but never corrupts.
    UNMIX_RETURN_IF_ERROR(writer_->ExecuteScript(
        durability == Durability::kSynced ? "PRAGMA synchronous = FULL"
                                          : "PRAGMA synchronous = NORMAL"));
  }
  // A transaction that began by reading could not wait for another process.
  return writer_->Run("BEGIN IMMEDIATE", work);
}

absl::Status SqliteDatabase::Restructure(Work work) {
  const MutexLock lock(writer_mutex_);
  UNMIX_RETURN_IF_ERROR(writer_->ExecuteScript("PRAGMA foreign_keys = OFF"));
  absl::Status status = writer_->Run("BEGIN IMMEDIATE", work);
  status.Update(writer_->ExecuteScript("PRAGMA foreign_keys = ON"));
  return status;
}

absl::Status SqliteDatabase::CopyTo(const std::filesystem::path& path) {
  const MutexLock lock(writer_mutex_);
  return writer_->Execute("VACUUM INTO ?", {path.native()});
}

absl::Status SqliteDatabase::damage() const {
  return is_damaged_ ? DamagedDatabaseError() : absl::OkStatus();
}

absl::Status SqliteDatabase::CheckIntegrity() {
  // On a new connection, whose cache cannot hide what the disk has.
  UNMIX_ASSIGN_OR_RETURN(const auto reader,
                         SqliteConnection::Open(path_, is_damaged_));
  UNMIX_ASSIGN_OR_RETURN(const auto rows,
                         reader->Query("PRAGMA quick_check(1)"));
  if (rows.empty() || rows[0][0].bytes != "ok") is_damaged_ = true;
  return damage();
}

absl::Status SqliteDatabase::WithReader(Work work) {
  return readers_.With(
      [&](std::unique_ptr<SqliteConnection>& reader) -> absl::Status {
        if (reader == nullptr) {
          UNMIX_ASSIGN_OR_RETURN(auto opened,
                                 SqliteConnection::Open(path_, is_damaged_));
          UNMIX_RETURN_IF_ERROR(opened->ExecuteScript(
              "PRAGMA query_only = ON; PRAGMA cache_size = -512"));
          reader = std::move(opened);
        }
        return reader->Run("BEGIN", work);
      });
}

}  // namespace unmix::server
