#ifndef UNMIX_SERVER_STORE_TOKEN_STORE_H_
#define UNMIX_SERVER_STORE_TOKEN_STORE_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "server/store/database/database.h"
#include "server/store/user.h"

namespace unmix::server {

// All that is kept of an API token, besides a hash.
struct Token {
  // No secret: it stands in lists and logs.
  std::string id;
  User user;
  absl::Time created;
  std::optional<absl::Time> expires;
  std::optional<absl::Time> revoked;
};

// 1 to 64 bytes of text, without control characters or spaces at the ends.
bool IsUserName(absl::string_view name);

// A change shows at once in other processes. Thread-safe.
class TokenStore {
 public:
  explicit TokenStore(Database& database) : database_(database) {}

  // Returns the token's text, which cannot be had again. Implies
  // RequireAuthentication().
  absl::StatusOr<std::string> Create(const User& user,
                                     std::optional<absl::Duration> lifetime);

  // Oldest first, with those that no longer work.
  absl::StatusOr<std::vector<Token>> List();
  absl::StatusOr<Token> Revoke(const std::string& id);

  // Whether or not it still works.
  absl::StatusOr<std::optional<Token>> Find(absl::string_view text);

  // This is for good, so that a forgotten flag cannot lay users' data open.
  absl::Status RequireAuthentication();
  absl::StatusOr<bool> RequiresAuthentication();

 private:
  Database& database_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_TOKEN_STORE_H_
