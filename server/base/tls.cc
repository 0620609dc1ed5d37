#include "server/base/tls.h"

#include <gnutls/x509.h>
#include <openssl/pem.h>
#include <openssl/x509.h>

#include <cerrno>
#include <fstream>
#include <memory>
#include <sstream>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/log.h"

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

std::string SoleCommonName(absl::string_view certificate) {
  gnutls_x509_crt_t parsed = nullptr;
  if (gnutls_x509_crt_init(&parsed) != GNUTLS_E_SUCCESS) return "";
  const absl::Cleanup release = [&] { gnutls_x509_crt_deinit(parsed); };
  std::string bytes(certificate);
  const gnutls_datum_t datum = {reinterpret_cast<unsigned char*>(bytes.data()),
                                static_cast<unsigned>(bytes.size())};
  std::string name(256, '\0');
  size_t size = 0;
  const auto read_name = [&](unsigned index) {
    size = name.size();
    return gnutls_x509_crt_get_dn_by_oid(parsed, GNUTLS_OID_X520_COMMON_NAME,
                                         index, 0, name.data(), &size);
  };
  if (gnutls_x509_crt_import(parsed, &datum,
                             absl::StartsWith(certificate, "-----")
                                 ? GNUTLS_X509_FMT_PEM
                                 : GNUTLS_X509_FMT_DER) != GNUTLS_E_SUCCESS ||
      read_name(1) != GNUTLS_E_REQUESTED_DATA_NOT_AVAILABLE ||
      read_name(0) != GNUTLS_E_SUCCESS)
    return "";
  return name.substr(0, size);
}

}  // namespace unmix::server
