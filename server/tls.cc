#include "server/tls.h"

#include <openssl/pem.h>
#include <openssl/x509.h>

#include <cerrno>
#include <fstream>
#include <memory>
#include <sstream>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/log.h"

namespace unmix::server {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

absl::Status BadPemError(const char* flag, const std::filesystem::path& path,
                         absl::string_view problem) {
  return absl::InvalidArgumentError(
      absl::StrCat(flag, " ", path.string(), ": ", problem, "."));
}

// Fills `text`, and returns the first object in it.
template <typename T>
absl::StatusOr<Owned<T>> LoadPem(const char* flag,
                                 const std::filesystem::path& path,
                                 const char* what,
                                 T* (*read)(BIO*, T**, pem_password_cb*, void*),
                                 void (*free)(T*), std::string& text) {
  const std::ifstream in(path);
  if (!in)
    return BadPemError(flag, path, std::generic_category().message(errno));
  text = (std::ostringstream() << in.rdbuf()).str();
  const Owned<BIO> source(
      BIO_new_mem_buf(text.data(), static_cast<int>(text.size())),
      BIO_free_all);
  // Or OpenSSL would ask for a passphrase on the terminal.
  const auto no_passphrase = [](char*, int, int, void*) { return -1; };
  Owned<T> object(read(source.get(), nullptr, no_passphrase, nullptr), free);
  if (object == nullptr)
    return BadPemError(flag, path,
                       absl::StrCat("it must hold ", what, ", in PEM"));
  return object;
}

}  // namespace

absl::StatusOr<Tls> LoadTls(const std::filesystem::path& certificate,
                            const std::filesystem::path& key,
                            const std::filesystem::path& client_ca) {
  Tls tls;
  if (certificate.empty() && key.empty() && client_ca.empty()) return tls;
  if (certificate.empty() || key.empty())
    return absl::InvalidArgumentError(
        "TLS needs both --tls-cert and --tls-key.");
  UNMIX_ASSIGN_OR_RETURN(
      const Owned<X509> own,
      LoadPem("--tls-cert", certificate, "a certificate", PEM_read_bio_X509,
              X509_free, tls.certificate_chain));
  UNMIX_ASSIGN_OR_RETURN(
      const Owned<EVP_PKEY> secret,
      LoadPem("--tls-key", key, "a private key without a passphrase",
              PEM_read_bio_PrivateKey, EVP_PKEY_free, tls.private_key));
  if (X509_check_private_key(own.get(), secret.get()) != 1) {
    return BadPemError("--tls-key", key,
                       "it is not the key of the first certificate in " +
                           certificate.string());
  }
  if (X509_cmp_current_time(X509_get0_notAfter(own.get())) < 0)
    LogError("the certificate has expired, so clients will refuse it",
             {{"file", certificate}});
  if (!client_ca.empty()) {
    UNMIX_RETURN_IF_ERROR(LoadPem("--tls-client-ca", client_ca, "a certificate",
                                  PEM_read_bio_X509, X509_free,
                                  tls.client_authorities)
                              .status());
  }
  return tls;
}

}  // namespace unmix::server
