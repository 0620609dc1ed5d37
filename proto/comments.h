#ifndef UNMIX_PROTO_COMMENTS_H_
#define UNMIX_PROTO_COMMENTS_H_

#include <string>

#include "google/protobuf/descriptor.h"

namespace unmix::wire {

// The comment above it in its .proto file, on one line.
std::string CommentOf(const google::protobuf::FieldDescriptor& field);
std::string CommentOf(const google::protobuf::Descriptor& message);
std::string CommentOf(const google::protobuf::MethodDescriptor& method);
std::string CommentOf(const google::protobuf::EnumValueDescriptor& value);

}  // namespace unmix::wire

#endif  // UNMIX_PROTO_COMMENTS_H_
