#include "client/cli/client_options.h"

#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <system_error>
#include <tuple>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace unmix::cli {

absl::StatusOr<client::ClientOptions> ClientOptionsOf(const Access& access) {
  client::ClientOptions options = {.tls = access.tls,
                                   .plaintext = access.plaintext};
  if (const char* token = std::getenv("UNMIX_TOKEN")) options.token = token;
  for (const auto& [flag, path, text, mark, what] :
       {std::tuple("--token-file", &access.token_file, &options.token, "unmix_",
                   "token"),
        {"--tls-ca", &access.tls_ca, &options.tls_ca, "CERTIFICATE-----",
         "certificate in PEM"},
        {"--tls-cert", &access.tls_cert, &options.tls_cert, "CERTIFICATE-----",
         "certificate in PEM"},
        {"--tls-key", &access.tls_key, &options.tls_key, "PRIVATE KEY-----",
         "private key in PEM"}}) {
    if (path->empty()) continue;
    const std::ifstream in(*path);
    // The path is left out, as a token may have been given in its place.
    if (!in)
      return absl::InvalidArgumentError(
          absl::StrCat("cannot read the file of ", flag, ": ",
                       std::generic_category().message(errno), "."));
    *text = (std::ostringstream() << in.rdbuf()).str();
    if (!absl::StrContains(*text, mark))
      return absl::InvalidArgumentError(
          absl::StrCat(flag, " ", *path, ": it holds no ", what, "."));
  }
  absl::StripAsciiWhitespace(&options.token);
  return options;
}

}  // namespace unmix::cli
