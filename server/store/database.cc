#include "server/store/database.h"

#include <sqlite3.h>
#include <sys/stat.h>

#include <cerrno>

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
  return sqlite3_bind_int64(statement, index, std::get<int64_t>(value));
}

SqlRow CurrentRow(sqlite3_stmt* statement) {
  SqlRow row(sqlite3_column_count(statement));
  for (int i = 0; i < std::ssize(row); ++i) {
    if (sqlite3_column_type(statement, i) == SQLITE_INTEGER) {
      row[i].integer = sqlite3_column_int64(statement, i);
    } else if (const void* bytes = sqlite3_column_blob(statement, i)) {
      row[i].bytes.assign(static_cast<const char*>(bytes),
                          sqlite3_column_bytes(statement, i));
    }
  }
  return row;
}

}  // namespace

void Transaction::Closer::operator()(sqlite3* connection) const {
  sqlite3_close(connection);
}
void Transaction::Closer::operator()(sqlite3_stmt* statement) const {
  sqlite3_finalize(statement);
}

absl::Status Transaction::Connect(const std::filesystem::path& path) {
  sqlite3* connection = nullptr;
  const int result = sqlite3_open(path.c_str(), &connection);
  connection_.reset(connection);
  if (result != SQLITE_OK) return LastError();
  // A token command or an operator's shell may hold a lock for a moment.
  sqlite3_busy_timeout(connection, 5000);
  return absl::OkStatus();
}

absl::Status Transaction::Run(
    const char* begin, absl::FunctionRef<absl::Status(Transaction&)> work) {
  UNMIX_RETURN_IF_ERROR(Execute(begin));
  absl::Cleanup roll_back = [this] { Execute("ROLLBACK").IgnoreError(); };
  UNMIX_RETURN_IF_ERROR(work(*this));
  UNMIX_RETURN_IF_ERROR(Execute("COMMIT"));
  std::move(roll_back).Cancel();
  return absl::OkStatus();
}

absl::Status Transaction::LastError() const {
  const int code = sqlite3_errcode(connection_.get());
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

absl::StatusOr<std::vector<SqlRow>> Transaction::Query(
    const char* sql, std::initializer_list<SqlValue> values) {
  auto& cached = statements_[sql];
  if (cached == nullptr) {
    sqlite3_stmt* prepared = nullptr;
    if (sqlite3_prepare_v2(connection_.get(), sql, -1, &prepared, nullptr) !=
        SQLITE_OK)
      return LastError();
    cached.reset(prepared);
  }
  sqlite3_stmt* statement = cached.get();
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

absl::Status Transaction::Execute(const char* sql,
                                  std::initializer_list<SqlValue> values) {
  return Query(sql, values).status();
}

absl::Status Transaction::ExecuteScript(const char* sql) {
  return sqlite3_exec(connection_.get(), sql, nullptr, nullptr, nullptr) ==
                 SQLITE_OK
             ? absl::OkStatus()
             : LastError();
}

absl::StatusOr<std::unique_ptr<Database>> Database::Open(
    const std::filesystem::path& path, Durability durability) {
  // SQLite would make it readable by all. Closing a descriptor of our own could
  // drop its locks, hence no open().
  mknod(path.c_str(), S_IFREG | 0600, 0);
  std::unique_ptr<Database> database(new Database(path, durability));
  Transaction& sql = database->writer_;
  UNMIX_RETURN_IF_ERROR(sql.Connect(path));
  if (durability == Durability::kUnsynced)
    UNMIX_RETURN_IF_ERROR(sql.ExecuteScript("PRAGMA synchronous = OFF"));
  // The limit shrinks the log again after a large result.
  UNMIX_RETURN_IF_ERROR(
      sql.ExecuteScript("PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON; "
                        "PRAGMA journal_size_limit = 16777216"));
  return database;
}

absl::Status Database::Transact(
    absl::FunctionRef<absl::Status(Transaction&)> work, Durability durability) {
  const std::lock_guard lock(writer_mutex_);
  if (durability_ == Durability::kSynced) {
    // With a write-ahead log, NORMAL may lose a commit but never corrupts.
    UNMIX_RETURN_IF_ERROR(writer_.ExecuteScript(
        durability == Durability::kSynced ? "PRAGMA synchronous = FULL"
                                          : "PRAGMA synchronous = NORMAL"));
  }
  // A transaction that began by reading could not wait for another process.
  return writer_.Run("BEGIN IMMEDIATE", work);
}

absl::StatusOr<std::vector<SqlRow>> Database::Query(
    const char* sql, std::initializer_list<SqlValue> values) {
  return Read<std::vector<SqlRow>>(
      [&](Transaction& reader) { return reader.Query(sql, values); });
}

absl::Status Database::Restructure(
    absl::FunctionRef<absl::Status(Transaction&)> work) {
  const std::lock_guard lock(writer_mutex_);
  UNMIX_RETURN_IF_ERROR(writer_.ExecuteScript("PRAGMA foreign_keys = OFF"));
  absl::Status status = writer_.Run("BEGIN IMMEDIATE", work);
  status.Update(writer_.ExecuteScript("PRAGMA foreign_keys = ON"));
  return status;
}

absl::Status Database::CopyTo(const std::filesystem::path& path) {
  const std::lock_guard lock(writer_mutex_);
  return writer_.Execute("VACUUM INTO ?", {path.native()});
}

absl::Status Database::WithReader(
    absl::FunctionRef<absl::Status(Transaction&)> work) {
  // Each has a cache of its own.
  constexpr int kMaxReaders = 8;
  Transaction reader;
  {
    std::unique_lock lock(readers_mutex_);
    reader_returned_.wait(lock, [&] { return busy_readers_ < kMaxReaders; });
    ++busy_readers_;
    if (!idle_readers_.empty()) {
      reader = std::move(idle_readers_.back());
      idle_readers_.pop_back();
    }
  }
  const absl::Cleanup give_back = [&] {
    const std::lock_guard lock(readers_mutex_);
    --busy_readers_;
    if (reader.connection_ != nullptr)
      idle_readers_.push_back(std::move(reader));
    reader_returned_.notify_one();
  };
  if (reader.connection_ == nullptr) {
    Transaction opened;
    UNMIX_RETURN_IF_ERROR(opened.Connect(path_));
    UNMIX_RETURN_IF_ERROR(opened.ExecuteScript(
        "PRAGMA query_only = ON; PRAGMA cache_size = -512"));
    reader = std::move(opened);
  }
  return reader.Run("BEGIN", work);
}

}  // namespace unmix::server
