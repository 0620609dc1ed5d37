#ifndef UNMIX_SERVER_WEB_REPORT_JSON_H_
#define UNMIX_SERVER_WEB_REPORT_JSON_H_

#include <string>

#include "google/protobuf/message.h"

namespace unmix::server {

// A message of proto/report.proto as the viewer reads it. This writes text at
// once, since a report has millions of numbers, too many for a tree of
// nlohmann::json.
std::string ReportJson(const google::protobuf::Message& message);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_WEB_REPORT_JSON_H_
