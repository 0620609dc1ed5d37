#include "server/base/quantities.h"

#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"

namespace unmix::server {
namespace {

constexpr absl::string_view kByteUnits = "KMGT";

}  // namespace

std::optional<int64_t> ParseBytes(absl::string_view text) {
  const std::string upper = absl::AsciiStrToUpper(text);
  text = upper;
  if (!absl::ConsumeSuffix(&text, "IB")) absl::ConsumeSuffix(&text, "B");
  int power = 0;
  if (!text.empty() && absl::ascii_isalpha(text.back())) {
    const size_t unit = kByteUnits.find(text.back());
    if (unit == absl::string_view::npos) return std::nullopt;
    power = static_cast<int>(unit) + 1;
    text.remove_suffix(1);
  }
  double bytes = 0;
  if (!absl::SimpleAtod(text, &bytes)) return std::nullopt;
  bytes = std::ldexp(bytes, 10 * power);
  if (bytes >= 0 && bytes < 1e18) return std::llround(bytes);
  return std::nullopt;
}

std::string FormatBytes(int64_t bytes) {
  if (bytes < 1024) return absl::StrFormat("%d bytes", bytes);
  double value = static_cast<double>(bytes) / 1024;
  size_t unit = 0;
  for (; value >= 1024 && unit + 1 < kByteUnits.size(); ++unit) value /= 1024;
  return absl::StrFormat("%.1f %ciB", value, kByteUnits[unit]);
}

std::optional<absl::Duration> ParseTimeSpan(absl::string_view text) {
  absl::Duration span;
  if (absl::ConsumeSuffix(&text, "d")) {
    double days = 0;
    if (!absl::SimpleAtod(text, &days) || !std::isfinite(days))
      return std::nullopt;
    span = absl::Hours(24) * days;
  } else if (!absl::ParseDuration(text, &span)) {
    return std::nullopt;
  }
  // A century still fits the clocks' nanoseconds.
  if (span < absl::ZeroDuration() || span > absl::Hours(24) * 36500)
    return std::nullopt;
  return span;
}

}  // namespace unmix::server
