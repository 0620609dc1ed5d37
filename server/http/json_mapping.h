// Between HTTP and the messages of the API, in protobuf's own JSON mapping.

#ifndef UNMIX_SERVER_HTTP_JSON_MAPPING_H_
#define UNMIX_SERVER_HTTP_JSON_MAPPING_H_

#include <string>

#include "absl/status/status.h"
#include "google/protobuf/message.h"
#include "server/http/exchange.h"

namespace unmix::server {

// A field that the message lacks is an error.
absl::Status ParseJson(const std::string& json,
                       google::protobuf::Message& message);

// Sets a string, integer or boolean field from a query parameter.
absl::Status SetFromText(const google::protobuf::FieldDescriptor& field,
                         const std::string& text,
                         google::protobuf::Message& message);

// On one line, with the field names of the .proto files, and with zeros.
std::string PrintJson(const google::protobuf::Message& message);

// {"error": Error}.
std::string PrintError(const absl::Status& error);

HttpResponse JsonResponse(const std::string& json);

// With the HTTP status that docs/lims.md gives for it.
HttpResponse ErrorResponse(const absl::Status& error);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_HTTP_JSON_MAPPING_H_
