#include "core/io/encoding.h"

#include <iconv.h>
#include <uchardet/uchardet.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace unmix {

bool IsKnownEncoding(const std::string& encoding) {
  // A slash would pass options to iconv.
  const bool is_name =
      !encoding.empty() && std::ranges::all_of(encoding, [](char c) {
        return absl::ascii_isalnum(c) || c == '-' || c == '_';
      });
  if (!is_name) return false;
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  return reinterpret_cast<intptr_t>(converter) != -1 &&
         iconv_close(converter) == 0;
}

std::string GuessCodePage(absl::string_view text) {
  // A few accents cannot tell Latin code pages apart. Other scripts have whole
  // words beyond ASCII.
  constexpr int kMinBytesBeyondAscii = 3;
  std::string words;
  for (const absl::string_view word :
       absl::StrSplit(text, absl::ByAnyChar(" ,;\t\r\n\""))) {
    const auto beyond = std::ranges::count_if(
        word, [](char c) { return !absl::ascii_isascii(c); });
    if (beyond >= kMinBytesBeyondAscii &&
        2 * beyond >= std::ranges::count_if(word, absl::ascii_isalpha))
      absl::StrAppend(&words, word, " ");
  }
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(
      uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), words.data(), words.size());
  uchardet_data_end(detector.get());
  const std::string guess = uchardet_get_charset(detector.get());
  return words.empty() || absl::StartsWith(guess, "UTF") ||
                 absl::StartsWith(guess, "ISO-8859-1") ||
                 !IsKnownEncoding(guess)
             ? "WINDOWS-1252"
             : guess;
}

std::string WideEncodingOf(absl::string_view head) {
  if (absl::StartsWith(head, absl::string_view("\xFF\xFE\0\0", 4)))
    return "UTF-32LE";
  if (absl::StartsWith(head, absl::string_view("\0\0\xFE\xFF", 4)))
    return "UTF-32BE";
  if (absl::StartsWith(head, "\xFF\xFE")) return "UTF-16LE";
  if (absl::StartsWith(head, "\xFE\xFF")) return "UTF-16BE";
  // Without a byte-order mark: mostly ASCII, so every other byte is zero. It
  // must hold for three quarters of the first few lines' characters.
  constexpr size_t kMaxPairs = 256;
  const size_t pairs = std::min<size_t>(head.size() / 2, kMaxPairs);
  size_t little = 0;
  size_t big = 0;
  for (size_t i = 0; i < pairs; ++i) {
    const bool first_is_zero = head[2 * i] == '\0';
    const bool second_is_zero = head[2 * i + 1] == '\0';
    if (first_is_zero != second_is_zero) ++(second_is_zero ? little : big);
  }
  if (4 * little > 3 * pairs) return "UTF-16LE";
  if (4 * big > 3 * pairs) return "UTF-16BE";
  return "";
}

std::string TakeAsUtf8(const std::string& encoding, std::string& bytes) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    throw std::system_error(errno, std::generic_category(), encoding);
  }
  const size_t unit_bytes = absl::StartsWith(encoding, "UTF-32")   ? 4
                            : absl::StartsWith(encoding, "UTF-16") ? 2
                                                                   : 1;
  constexpr absl::string_view kReplacement = "\uFFFD";
  // A character takes at most four bytes in UTF-8.
  std::string text(4 * bytes.size() + 8, '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  while (iconv(converter, &in, &in_left, &out, &out_left) == SIZE_MAX &&
         errno == EILSEQ && in_left >= unit_bytes &&
         out_left >= kReplacement.size()) {
    out = std::copy(kReplacement.begin(), kReplacement.end(), out);
    out_left -= kReplacement.size();
    in += unit_bytes;
    in_left -= unit_bytes;
  }
  // Some code pages hold back a letter until they see whether an accent
  // follows.
  iconv(converter, nullptr, nullptr, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  bytes.erase(0, bytes.size() - in_left);
  return text;
}

}  // namespace unmix
