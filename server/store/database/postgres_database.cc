#include "server/store/database/postgres_database.h"

#include <atomic>
#include <chrono>
#include <thread>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"
#include "server/store/database/connection_pool.h"
#include "server/store/database/postgres_connection.h"

namespace unmix::server {
namespace {

class PostgresDatabase : public Database {
 public:
  PostgresDatabase(std::string settings, absl::Duration stall_limit)
      : settings_(std::move(settings)), stall_limit_(stall_limit) {}

  bool shared() const override { return true; }

  absl::Status ExecuteOutOfTurn(const char* sql, SqlValues values) override {
    return out_of_turn_.With([&](Session& session) {
      return Start(session, GiveUpTime(),
                   [&] { return session->Execute(sql, values); });
    });
  }

  absl::StatusOr<std::vector<std::string>> AwaitChangedJobs(
      absl::Duration limit) override {
    if (listener_ == nullptr || !listener_->usable()) {
      UNMIX_RETURN_IF_ERROR(Start(listener_, GiveUpTime(), [&] {
        return listener_->ExecuteScript("LISTEN unmix_jobs");
      }));
    }
    return listener_->AwaitNotifications(limit);
  }

 private:
  using Session = std::unique_ptr<PostgresConnection>;
  using Clock = std::chrono::steady_clock;

  // Long enough for most restarts to go unnoticed.
  static Clock::time_point GiveUpTime() {
    return Clock::now() + std::chrono::seconds(3);
  }

  absl::Status WithWriter(Work work, Durability durability) override {
    // Or each report of progress would hold its job up for as long.
    if (durability == Durability::kUnsynced && is_away_)
      return ApiError(v1::STORE_UNAVAILABLE,
                      "the server cannot reach its database.");
    // The key spells "unmix". The lock comes before any statement's snapshot.
    return Run(writer_,
               "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT "
               "pg_advisory_xact_lock(504363837816)",
               work);
  }

  absl::Status WithReader(Work work) override {
    return Run(readers_, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
               work);
  }

  // Repeats `first` on a new session for as long as the database is away. A
  // session that has lain idle shows only now that it was lost.
  absl::Status Start(Session& session, Clock::time_point give_up,
                     absl::FunctionRef<absl::Status()> first) const {
    while (true) {
      const bool is_new = session == nullptr || !session->usable();
      absl::Status status;
      if (is_new) {
        absl::StatusOr<Session> opened =
            PostgresConnection::Open(settings_, stall_limit_);
        status = opened.status();
        session = std::move(opened).value_or(nullptr);
      }
      if (status.ok()) status = first();
      if (!absl::IsUnavailable(status) || (is_new && Clock::now() >= give_up)) {
        is_away_ = absl::IsUnavailable(status);
        return status;
      }
      if (is_new) std::this_thread::sleep_for(std::chrono::milliseconds(200));
    }
  }

  absl::Status Run(ConnectionPool<PostgresConnection>& pool, const char* begin,
                   Work work) const {
    const Clock::time_point give_up = GiveUpTime();
    return pool.With([&](Session& session) -> absl::Status {
      absl::Cleanup roll_back = [&] {
        if (session != nullptr &&
            !(session->usable() && session->ExecuteScript("ROLLBACK").ok()))
          session.reset();
      };
      UNMIX_RETURN_IF_ERROR(Start(
          session, give_up, [&] { return session->ExecuteScript(begin); }));
      UNMIX_RETURN_IF_ERROR(work(*session));
      UNMIX_RETURN_IF_ERROR(session->Commit());
      std::move(roll_back).Cancel();
      return absl::OkStatus();
    });
  }

  const std::string settings_;
  const absl::Duration stall_limit_;
  ConnectionPool<PostgresConnection> writer_{1};
  ConnectionPool<PostgresConnection> readers_{5};
  ConnectionPool<PostgresConnection> out_of_turn_{1};
  Session listener_;
  // Whether the last call to begin has given up.
  mutable std::atomic<bool> is_away_ = false;
};

}  // namespace

std::unique_ptr<Database> NewPostgresDatabase(std::string settings,
                                              absl::Duration stall_limit) {
  return std::make_unique<PostgresDatabase>(std::move(settings), stall_limit);
}

}  // namespace unmix::server
