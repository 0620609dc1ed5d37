#include "client/cpp/text.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "google/protobuf/stubs/common.h"

namespace unmix::client {

std::string Printable(absl::string_view text) {
  std::string printable(text);
  const bool is_utf8 =
      google::protobuf::internal::IsStructurallyValidUTF8(printable);
  std::ranges::replace_if(
      printable,
      [&](char c) {
        return absl::ascii_iscntrl(c) || (!is_utf8 && !absl::ascii_isascii(c));
      },
      '?');
  return printable;
}

}  // namespace unmix::client
