#include "server/http/client_certificate.h"

#include <gnutls/gnutls.h>
#include <gnutls/x509.h>

#include "server/base/tls.h"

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
  if (length == 0) return "";
  return SoleCommonName(
      {reinterpret_cast<const char*>(chain->data), chain->size});
}

}  // namespace unmix::server
