#ifndef UNMIX_SERVER_HTTP_CLIENT_CERTIFICATE_H_
#define UNMIX_SERVER_HTTP_CLIENT_CERTIFICATE_H_

#include <string>

namespace unmix::server {

// The common name of the client's certificate in a GnuTLS session. Empty unless
// it has one that is meant for clients, is in date, and leads to an authority
// that the session trusts. libmicrohttpd checks none of that.
std::string VerifiedCommonName(void* tls_session);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_HTTP_CLIENT_CERTIFICATE_H_
