#ifndef UNMIX_PROTO_JSON_H_
#define UNMIX_PROTO_JSON_H_

#include <string>

#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"

namespace unmix::wire {

// The JSON of summary.json and of the command line. It is made for scripts, and
// so differs from protobuf's own mapping: 64-bit integers are numbers, enums
// are spelled as by PlainName(), and a oneof gives the name of its member,
// whose fields follow at the same level. Absent fields are left out.
std::string ToJson(const google::protobuf::Message& message);

// "iteration_limit" for STOP_REASON_ITERATION_LIMIT of StopReason.
std::string PlainName(const google::protobuf::EnumValueDescriptor& value);

}  // namespace unmix::wire

#endif  // UNMIX_PROTO_JSON_H_
