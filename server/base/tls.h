#ifndef UNMIX_SERVER_BASE_TLS_H_
#define UNMIX_SERVER_BASE_TLS_H_

#include <filesystem>
#include <string>

#include "absl/status/statusor.h"

namespace unmix::server {

// All in PEM. Without a certificate there is no TLS.
struct Tls {
  std::string certificate_chain;
  std::string private_key;
  // Of the authorities whose client certificates name users. May be empty.
  std::string client_authorities;

  bool enabled() const { return !certificate_chain.empty(); }
};

// Reads the files whose paths are not empty, and says what is wrong with them;
// the listeners would only fail to start.
absl::StatusOr<Tls> LoadTls(const std::filesystem::path& certificate,
                            const std::filesystem::path& key,
                            const std::filesystem::path& client_ca);

// Of a certificate in PEM or DER. Empty if there are several, as in
// /CN=Users/CN=Carol: authorities differ in which of them names the holder.
std::string SoleCommonName(absl::string_view certificate);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_BASE_TLS_H_
