#ifndef UNMIX_SERVER_STORE_SCHEMA_H_
#define UNMIX_SERVER_STORE_SCHEMA_H_

#include "absl/status/status.h"
#include "server/store/database.h"

namespace unmix::server {

// Whether the database is in this release's format already. Refuses one that a
// newer release wrote.
absl::StatusOr<bool> HasCurrentSchema(Database& database);

// Brings a new or older database to this release's format, in one transaction.
// Refuses one that a newer release wrote.
absl::Status MigrateSchema(Database& database);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_SCHEMA_H_
