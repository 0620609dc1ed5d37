// The server's log, on standard error: a line for each event, with its details
// as fields. Text from a client cannot forge a line or a field.

#ifndef UNMIX_SERVER_BASE_LOG_H_
#define UNMIX_SERVER_BASE_LOG_H_

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"

namespace unmix::server {

// Names and values. Empty values are left out.
using LogFields = std::vector<std::pair<const char*, std::string>>;

void LogInfo(absl::string_view message, const LogFields& fields = {});
void LogError(absl::string_view message, const LogFields& fields = {});

// Call these before a second thread starts.
void LogErrorsOnly();
void LogAsJson();

// A JSON object of the time and the fields, without a line break.
std::string JsonLine(const LogFields& fields);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_BASE_LOG_H_
