#ifndef UNMIX_SERVER_STORE_DATABASE_POSTGRES_DATABASE_H_
#define UNMIX_SERVER_STORE_DATABASE_POSTGRES_DATABASE_H_

#include <memory>
#include <string>

#include "server/store/database/database.h"

namespace unmix::server {

// A database that several servers share. It connects when it is first used, and
// again after any loss. A server that stalls for `stall_limit` within a
// transaction loses it, so that the others can go on. Every commit is synced.
std::unique_ptr<Database> NewPostgresDatabase(std::string settings,
                                              absl::Duration stall_limit);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_DATABASE_POSTGRES_DATABASE_H_
