#ifndef UNMIX_SERVER_STORE_DATABASE_DURABILITY_H_
#define UNMIX_SERVER_STORE_DATABASE_DURABILITY_H_

namespace unmix::server {

enum class Durability {
  // On the disk before the call returns.
  kSynced,
  // Survives the server's death, but perhaps not a loss of power.
  kUnsynced,
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_DATABASE_DURABILITY_H_
