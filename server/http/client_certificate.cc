#include "server/http/client_certificate.h"

#include <gnutls/gnutls.h>
#include <gnutls/x509.h>

#include "absl/cleanup/cleanup.h"

namespace unmix::server {

std::string VerifiedCommonName(void* tls_session) {
  auto* session = static_cast<gnutls_session_t>(tls_session);
  std::string purpose = GNUTLS_KP_TLS_WWW_CLIENT;
  gnutls_typed_vdata_st demand = {
      GNUTLS_DT_KEY_PURPOSE_OID,
      reinterpret_cast<unsigned char*>(purpose.data()), 0};
  unsigned faults = 0;
  if (gnutls_certificate_verify_peers(session, &demand, 1, &faults) !=
          GNUTLS_E_SUCCESS ||
      faults != 0)
    return "";

  unsigned length = 0;
  const gnutls_datum_t* chain = gnutls_certificate_get_peers(session, &length);
  gnutls_x509_crt_t certificate = nullptr;
  if (length == 0 || gnutls_x509_crt_init(&certificate) != GNUTLS_E_SUCCESS)
    return "";
  const absl::Cleanup release = [&] { gnutls_x509_crt_deinit(certificate); };
  std::string name(256, '\0');
  size_t size = name.size();
  if (gnutls_x509_crt_import(certificate, chain, GNUTLS_X509_FMT_DER) !=
          GNUTLS_E_SUCCESS ||
      gnutls_x509_crt_get_dn_by_oid(certificate, GNUTLS_OID_X520_COMMON_NAME, 0,
                                    0, name.data(),
                                    &size) != GNUTLS_E_SUCCESS) {
    return "";
  }
  return name.substr(0, size);
}

}  // namespace unmix::server
