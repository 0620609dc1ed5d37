// The server's log, on standard error. Control characters are escaped, so that
// text from a client cannot forge a line.

#ifndef UNMIX_SERVER_LOG_H_
#define UNMIX_SERVER_LOG_H_

#include "absl/strings/string_view.h"

namespace unmix::server {

void LogInfo(absl::string_view message);
void LogError(absl::string_view message);

// From now on LogInfo() writes nothing.
void LogErrorsOnly();

}  // namespace unmix::server

#endif  // UNMIX_SERVER_LOG_H_
