#include "server/store/token_store.h"

#include <sys/random.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/utf8.h"
#include "proto/checksum.h"

namespace unmix::server {
namespace {

#define UNMIX_TOKEN_COLUMNS \
  "id, \"user\", administrator, created_at, expires_at, revoked_at"

Token TokenOf(const SqlRow& row) {
  const auto time_if_any = [](const SqlCell& cell) {
    return cell.integer == 0
               ? std::nullopt
               : std::optional(absl::FromUnixSeconds(cell.integer));
  };
  return {row[0].bytes,
          {row[1].bytes, row[2].integer != 0},
          absl::FromUnixSeconds(row[3].integer),
          time_if_any(row[4]),
          time_if_any(row[5])};
}

absl::Status CloseFolder(Transaction& sql) {
  return sql.Execute("UPDATE folder SET requires_authentication = 1");
}

}  // namespace

bool IsUserName(absl::string_view name) {
  return !name.empty() && name.size() <= 64 && IsUtf8(name) &&
         std::ranges::none_of(name, absl::ascii_iscntrl) &&
         absl::StripAsciiWhitespace(name) == name;
}

absl::StatusOr<std::string> TokenStore::Create(
    const User& user, std::optional<absl::Duration> lifetime) {
  if (!IsUserName(user.name)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the user name ", Quoted(user.name),
                     " must be 1 to 64 bytes of text, without control "
                     "characters or spaces at its ends."));
  }
  // With this many random bits, a plain hash is as good as a slow one.
  std::string secret(32, '\0');
  if (getrandom(secret.data(), secret.size(), 0) != std::ssize(secret))
    return SystemError("get random bytes");
  const std::string id = wire::RandomId().substr(0, 8);
  const std::string text =
      absl::StrCat("unmix_", id, "_", absl::BytesToHexString(secret));
  const absl::Time now = absl::Now();
  UNMIX_RETURN_IF_ERROR(database_.Transact([&](Transaction& sql)
                                               -> absl::Status {
    UNMIX_RETURN_IF_ERROR(CloseFolder(sql));
    return sql.Execute(
        "INSERT INTO tokens (id, sha256, \"user\", administrator, created_at, "
        "expires_at) VALUES (?, ?, ?, ?, ?, NULLIF(?, 0))",
        {id, wire::Sha256Of(text), user.name,
         int64_t{user.administrator ? 1 : 0}, absl::ToUnixSeconds(now),
         lifetime ? absl::ToUnixSeconds(now + *lifetime) : 0});
  }));
  return text;
}

absl::StatusOr<std::vector<Token>> TokenStore::List() {
  UNMIX_ASSIGN_OR_RETURN(const auto rows,
                         database_.Query("SELECT " UNMIX_TOKEN_COLUMNS
                                         " FROM tokens ORDER BY rowid"));
  std::vector<Token> tokens(rows.size());
  std::ranges::transform(rows, tokens.begin(), TokenOf);
  return tokens;
}

absl::StatusOr<Token> TokenStore::Revoke(const std::string& id) {
  return database_.TransactFor<Token>(
      [&](Transaction& sql) -> absl::StatusOr<Token> {
        UNMIX_ASSIGN_OR_RETURN(
            const auto rows,
            sql.Query(
                "UPDATE tokens SET revoked_at = coalesce(revoked_at, "
                "unixepoch()) WHERE id = ? RETURNING " UNMIX_TOKEN_COLUMNS,
                {id}));
        if (!rows.empty()) return TokenOf(rows[0]);
        // It is not quoted, as it may be a whole token.
        return absl::NotFoundError(
            "no token has this id. `unmixd token list` shows the ids, which "
            "follow \"unmix_\" in the tokens.");
      });
}

absl::StatusOr<std::optional<Token>> TokenStore::Find(absl::string_view text) {
  UNMIX_ASSIGN_OR_RETURN(const auto rows,
                         database_.Query("SELECT " UNMIX_TOKEN_COLUMNS
                                         " FROM tokens WHERE sha256 = ?",
                                         {wire::Sha256Of(text)}));
  if (rows.empty()) return std::nullopt;
  return TokenOf(rows[0]);
}

absl::Status TokenStore::RequireAuthentication() {
  return database_.Transact(CloseFolder);
}

absl::StatusOr<bool> TokenStore::RequiresAuthentication() {
  UNMIX_ASSIGN_OR_RETURN(
      const auto rows,
      database_.Query("SELECT requires_authentication FROM folder"));
  return rows.empty() || rows[0][0].integer != 0;
}

}  // namespace unmix::server
