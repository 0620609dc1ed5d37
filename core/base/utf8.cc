#include "core/base/utf8.h"

#include <array>
#include <bit>
#include <cstdint>

#include "absl/strings/escaping.h"

namespace unmix {
namespace {

bool IsContinuation(char byte) { return (byte & 0xC0) == 0x80; }

}  // namespace

bool IsUtf8(absl::string_view text) {
  constexpr std::array<uint32_t, 5> kSmallestOfLength = {0, 0, 0x80, 0x800,
                                                         0x10000};
  for (size_t i = 0; i < text.size();) {
    const auto lead = static_cast<uint8_t>(text[i++]);
    if (lead < 0x80) continue;
    const int length = std::countl_one(lead);
    if (length < 2 || length > 4) return false;
    uint32_t code = lead & (0x7F >> length);
    for (int n = 1; n < length; ++n, ++i) {
      if (i == text.size() || !IsContinuation(text[i])) return false;
      code = code << 6 | (text[i] & 0x3F);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code < kSmallestOfLength[length] || code > 0x10FFFF || surrogate)
      return false;
  }
  return true;
}

absl::string_view Utf8Prefix(absl::string_view text, size_t max_bytes) {
  if (text.size() <= max_bytes) return text;
  while (max_bytes > 0 && IsContinuation(text[max_bytes])) --max_bytes;
  return text.substr(0, max_bytes);
}

std::string ValidUtf8Prefix(absl::string_view text, size_t max_bytes) {
  const std::string valid =
      IsUtf8(text) ? std::string(text) : absl::CHexEscape(text);
  return std::string(Utf8Prefix(valid, max_bytes));
}

}  // namespace unmix
