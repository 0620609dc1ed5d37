// Flags made from the fields of an options message, so that a new option needs
// no code in the client.

#ifndef UNMIX_CLIENT_CLI_OPTION_FLAGS_H_
#define UNMIX_CLIENT_CLI_OPTION_FLAGS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "google/protobuf/message.h"

namespace unmix::cli {

struct OptionFlag {
  // "--max-iterations" for max_iterations.
  std::string flag;
  // What the help shows for the value.
  std::string value_name;
  // The field's comment.
  std::string help;
  const google::protobuf::FieldDescriptor* field = nullptr;
};

// For an options message, whose fields are integers, numbers and enums.
std::vector<OptionFlag> FlagsOf(const google::protobuf::Descriptor& options);

// Ranges are the server's to check; this only reads the value.
absl::Status SetOption(const OptionFlag& flag, const std::string& text,
                       google::protobuf::Message& options);

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_OPTION_FLAGS_H_
