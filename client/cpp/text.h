#ifndef UNMIX_CLIENT_CPP_TEXT_H_
#define UNMIX_CLIENT_CPP_TEXT_H_

#include <string>

#include "absl/strings/string_view.h"

namespace unmix::client {

// `text` as valid UTF-8 without control characters, so that it is safe in a
// message of the API and on a terminal. Offending bytes become "?".
std::string Printable(absl::string_view text);

}  // namespace unmix::client

#endif  // UNMIX_CLIENT_CPP_TEXT_H_
