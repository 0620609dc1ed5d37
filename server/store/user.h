#ifndef UNMIX_SERVER_STORE_USER_H_
#define UNMIX_SERVER_STORE_USER_H_

#include <string>

namespace unmix::server {

// On whose behalf something is done.
struct User {
  // Empty on a server without authentication.
  std::string name;
  bool administrator = false;

  bool Controls(const std::string& owner) const {
    return administrator || owner == name;
  }
};

// The server itself, and every caller of a server without authentication.
inline User Superuser() { return {"", true}; }

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_USER_H_
