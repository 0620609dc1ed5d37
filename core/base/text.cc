#include "core/base/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "fast_float/fast_float.h"

namespace unmix {
namespace {

std::optional<double> Parse(absl::string_view text, char decimal_mark) {
  text = Trim(text);
  // from_chars knows neither a plus nor the typographic minus.
  const bool negative = absl::ConsumePrefix(&text, "\u2212");
  if ((negative || absl::ConsumePrefix(&text, "+")) &&
      absl::StartsWith(text, "-")) {
    return std::nullopt;
  }
  double value = 0;
  const auto [end, error] = fast_float::from_chars_advanced(
      text.begin(), text.end(), value,
      fast_float::parse_options(fast_float::chars_format::general,
                                decimal_mark));
  if (error != std::errc() || end != text.end() || !std::isfinite(value))
    return std::nullopt;
  return negative ? -value : value;
}

}  // namespace

std::string FormatFixed(double value, int decimals) {
  // Room for the digits of any double.
  std::array<char, 400> text;
  return {text.data(), std::to_chars(text.begin(), text.end(), value,
                                     std::chars_format::fixed, decimals)
                           .ptr};
}

std::string FormatPlain(double value) {
  // Those of a number from 1 to 10, which then has six significant digits.
  constexpr int kUnitDecimals = 5;
  // Far below any measured value, and within the buffer of FormatFixed().
  constexpr int kMaxDecimals = 60;
  const int decimals =
      value == 0 ? 0
                 : std::clamp(kUnitDecimals - static_cast<int>(std::floor(
                                                  std::log10(std::abs(value)))),
                              0, kMaxDecimals);
  std::string text = FormatFixed(value, decimals);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

std::string OnOneLine(absl::string_view text) {
  std::string line(text);
  std::ranges::replace_if(line, absl::ascii_iscntrl, ' ');
  return line;
}

std::string NormalKey(absl::string_view text) {
  std::string key;
  for (const char c : text) {
    if (absl::ascii_isalnum(c)) key += absl::ascii_tolower(c);
  }
  return key;
}

std::optional<double> ParseNumber(absl::string_view text) {
  return Parse(text, '.');
}

std::optional<double> ParseNumberWithEitherMark(absl::string_view text) {
  const std::optional<double> value = Parse(text, '.');
  return value ? value : Parse(text, ',');
}

absl::string_view Trim(absl::string_view text) {
  constexpr absl::string_view kNoBreakSpace = "\u00a0";
  do {
    text = absl::StripAsciiWhitespace(text);
  } while (absl::ConsumePrefix(&text, kNoBreakSpace) ||
           absl::ConsumeSuffix(&text, kNoBreakSpace));
  return text;
}

std::vector<std::string> WordsOf(absl::string_view text) {
  std::vector<std::string> words;
  for (size_t i = 0; i < text.size(); ++i) {
    if (!absl::ascii_isalpha(text[i])) continue;
    // "QCs" is one word.
    const bool before_small = i + 2 < text.size() &&
                              absl::ascii_islower(text[i + 1]) &&
                              absl::ascii_islower(text[i + 2]);
    if (i == 0 || !absl::ascii_isalpha(text[i - 1]) ||
        (absl::ascii_isupper(text[i]) &&
         (absl::ascii_islower(text[i - 1]) || before_small)))
      words.emplace_back();
    words.back() += absl::ascii_tolower(text[i]);
  }
  return words;
}

bool IsOneOf(absl::string_view word, absl::string_view words) {
  return !word.empty() &&
         absl::StrContains(words, absl::StrCat(" ", word, " "));
}

std::string ShortList(const std::vector<std::string>& names, size_t most) {
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), most); ++i)
    absl::StrAppend(&list, i > 0 ? ", " : "", names[i]);
  if (names.size() > most)
    absl::StrAppend(&list, " and ", names.size() - most, " more");
  return list;
}

}  // namespace unmix
