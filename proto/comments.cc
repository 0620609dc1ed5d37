#include "proto/comments.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "google/protobuf/descriptor.pb.h"

namespace unmix::wire {
namespace {

using google::protobuf::DescriptorPool;

// Generated code drops the comments, so the build embeds protoc's full output.
constexpr unsigned char kDescriptorSet[] = {
#include "descriptor_set.inc"
};

const DescriptorPool& PoolWithComments() {
  static const DescriptorPool* const kPool = [] {
    google::protobuf::FileDescriptorSet files;
    files.ParseFromArray(kDescriptorSet, sizeof(kDescriptorSet));
    auto* pool = new DescriptorPool;
    for (const auto& file : files.file()) pool->BuildFile(file);
    return pool;
  }();
  return *kPool;
}

template <typename Descriptor>
std::string LeadingComment(const Descriptor* commented) {
  google::protobuf::SourceLocation location;
  if (commented == nullptr || !commented->GetSourceLocation(&location))
    return "";
  std::string comment =
      absl::StrReplaceAll(location.leading_comments, {{"\n", " "}});
  absl::RemoveExtraAsciiWhitespace(&comment);
  return comment;
}

}  // namespace

std::string CommentOf(const google::protobuf::FieldDescriptor& field) {
  return LeadingComment(PoolWithComments().FindFieldByName(field.full_name()));
}

std::string CommentOf(const google::protobuf::Descriptor& message) {
  return LeadingComment(
      PoolWithComments().FindMessageTypeByName(message.full_name()));
}

std::string CommentOf(const google::protobuf::MethodDescriptor& method) {
  return LeadingComment(
      PoolWithComments().FindMethodByName(method.full_name()));
}

std::string CommentOf(const google::protobuf::EnumValueDescriptor& value) {
  return LeadingComment(
      PoolWithComments().FindEnumValueByName(value.full_name()));
}

}  // namespace unmix::wire
