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

}  // namespace

std::string CommentOf(const google::protobuf::FieldDescriptor& field) {
  const auto* commented = PoolWithComments().FindFieldByName(field.full_name());
  google::protobuf::SourceLocation location;
  if (commented == nullptr || !commented->GetSourceLocation(&location))
    return "";
  std::string comment =
      absl::StrReplaceAll(location.leading_comments, {{"\n", " "}});
  absl::RemoveExtraAsciiWhitespace(&comment);
  return comment;
}

}  // namespace unmix::wire
