// Numbers with no more digits than a picture can show.

#ifndef UNMIX_SERVER_WEB_REPORT_JSON_H_
#define UNMIX_SERVER_WEB_REPORT_JSON_H_

#include <cmath>
#include <functional>
#include <nlohmann/json.hpp>
#include <string>

namespace unmix::server {

using ReportJson = nlohmann::json;

inline double ToDecimals(double value, int decimals) {
  double scale = 1;
  for (int i = 0; i < decimals; ++i) scale *= 10;
  return std::round(value * scale) / scale;
}

inline double ToDigits(double value, int digits = 4) {
  if (!std::isnormal(value)) return value;
  const int decimals =
      digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value))));
  // Powers of ten are exact only this far.
  if (std::abs(decimals) > 22) return value;
  if (decimals >= 0) return ToDecimals(value, decimals);
  const double scale = std::pow(10, -decimals);
  return std::round(value / scale) * scale;
}

inline double RoundedMz(double mz) { return ToDecimals(mz, 4); }
inline double RoundedSeconds(double seconds) { return ToDecimals(seconds, 3); }
inline double RoundedValue(double value) { return ToDigits(value); }

inline int PerMille(double value, double top) {
  return top > 0 ? static_cast<int>(std::lround(1000 * value / top)) : 0;
}

template <typename Range, typename Convert>
ReportJson ListOf(const Range& items, const Convert& convert) {
  ReportJson::array_t list;
  list.reserve(std::size(items));
  for (const auto& item : items) list.emplace_back(convert(item));
  return list;
}

inline std::string Dump(const ReportJson& json) {
  return json.dump(-1, ' ', /*ensure_ascii=*/false,
                   ReportJson::error_handler_t::replace);
}

}  // namespace unmix::server

#endif  // UNMIX_SERVER_WEB_REPORT_JSON_H_
