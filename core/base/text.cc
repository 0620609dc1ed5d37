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

std::string ShortList(const std::vector<std::string>& names) {
  // So that a warning stays one line or two.
  constexpr size_t kMaxListed = 5;
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kMaxListed); ++i)
    absl::StrAppend(&list, i > 0 ? ", " : "", names[i]);
  if (names.size() > kMaxListed)
    absl::StrAppend(&list, " and ", names.size() - kMaxListed, " more");
  return list;
}

}  // namespace unmix
