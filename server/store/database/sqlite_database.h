#ifndef UNMIX_SERVER_STORE_DATABASE_SQLITE_DATABASE_H_
#define UNMIX_SERVER_STORE_DATABASE_SQLITE_DATABASE_H_

#include <atomic>
#include <filesystem>
#include <memory>

#include "core/base/mutex.h"
#include "server/store/database/connection_pool.h"
#include "server/store/database/database.h"

namespace unmix::server {

class SqliteConnection;

// A database in one file, for one server.
class SqliteDatabase : public Database {
 public:
  // No transaction is more durable than `durability`.
  static absl::StatusOr<std::unique_ptr<SqliteDatabase>> Open(
      const std::filesystem::path& path, Durability durability);
  ~SqliteDatabase() override;

  // Transact(), without foreign keys, so that tables can be rebuilt.
  absl::Status Restructure(Work work);

  // Writes one state of the database to a new file, which it does not sync.
  absl::Status CopyTo(const std::filesystem::path& path);

  absl::Status damage() const override;
  absl::Status CheckIntegrity() override;

 private:
  SqliteDatabase(std::filesystem::path path, Durability durability);

  absl::Status WithWriter(Work work, Durability durability) override;
  absl::Status WithReader(Work work) override;

  const std::filesystem::path path_;
  const Durability durability_;
  std::atomic<bool> is_damaged_ = false;
  Mutex writer_mutex_;
  std::unique_ptr<SqliteConnection> writer_ ABSL_GUARDED_BY(writer_mutex_);
  ConnectionPool<SqliteConnection> readers_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_DATABASE_SQLITE_DATABASE_H_
