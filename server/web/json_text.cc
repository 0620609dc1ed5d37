#include "server/web/json_text.h"

#include <array>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

namespace unmix::server {
namespace {

JsonText NumberText(double value, std::chars_format format, int precision) {
  if (!std::isfinite(value)) return JsonText::Verbatim("null");
  std::array<char, 64> digits;
  char* end =
      std::to_chars(digits.begin(), digits.end(), value, format, precision).ptr;
  return JsonText::Verbatim({digits.data(), end});
}

}  // namespace

JsonText::JsonText(const std::string& string)
    : text(string.empty() ? "\"\""
                          : nlohmann::json(string).dump(
                                -1, ' ', /*ensure_ascii=*/false,
                                nlohmann::json::error_handler_t::replace)) {}

JsonObject::JsonObject(
    std::initializer_list<std::pair<const char*, JsonText>> members) {
  for (const auto& [key, value] : members) Add(key, value);
}

void JsonObject::Add(absl::string_view key, const JsonText& value) {
  absl::StrAppend(&text_, text_.size() > 1 ? ",\"" : "\"", key,
                  "\":", value.text);
}

JsonText ToDecimals(double value, int decimals) {
  constexpr double kAllDigitsWhole = 1e17;
  return std::abs(value) < kAllDigitsWhole
             ? NumberText(value, std::chars_format::fixed, decimals)
             : ToDigits(value, 17);
}

JsonText ToDigits(double value, int digits) {
  return NumberText(value, std::chars_format::general, digits);
}

JsonText PerMille(double value, double top) {
  return top > 0 ? std::lround(1000 * (value / top)) : 0;
}

}  // namespace unmix::server
