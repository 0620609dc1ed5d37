// Checks and cuts UTF-8 text.

#ifndef UNMIX_CORE_BASE_UTF8_H_
#define UNMIX_CORE_BASE_UTF8_H_

#include <cstddef>
#include <string>

#include "absl/strings/string_view.h"

namespace unmix {

// Whether `text` is well-formed UTF-8.
bool IsUtf8(absl::string_view text);

// At most `max_bytes` from the start of `text`, cut between characters.
absl::string_view Utf8Prefix(absl::string_view text, size_t max_bytes);

// The same of `text` or, if that is not UTF-8, of it with its bytes escaped.
std::string ValidUtf8Prefix(absl::string_view text, size_t max_bytes);

}  // namespace unmix

#endif  // UNMIX_CORE_BASE_UTF8_H_
