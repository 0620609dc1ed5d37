#include "server/base/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"

namespace unmix::server {
namespace {

bool log_as_json = false;

spdlog::logger& Logger() {
  static auto* const kLogger = new spdlog::logger(
      "unmixd", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  return *kLogger;
}

std::string TextLine(absl::string_view message, const LogFields& fields) {
  std::string line;
  for (const char c : message)
    line += absl::ascii_iscntrl(c) ? absl::StrFormat("\\x%02x", c)
                                   : std::string(1, c);
  for (const auto& [name, value] : fields) {
    if (value.empty()) continue;
    const std::string escaped = absl::Utf8SafeCHexEscape(value);
    const char* quote =
        escaped.find_first_of(" =\\") == std::string::npos ? "" : "\"";
    absl::StrAppend(&line, " ", name, "=", quote, escaped, quote);
  }
  return line;
}

void Log(spdlog::level::level_enum level, absl::string_view message,
         LogFields fields) {
  if (!Logger().should_log(level)) return;
  if (log_as_json)
    fields.insert(fields.begin(),
                  {{"level", level == spdlog::level::err ? "error" : "info"},
                   {"message", std::string(message)}});
  const std::string line =
      log_as_json ? JsonLine(fields) : TextLine(message, fields);
  Logger().log(level, spdlog::string_view_t(line));
}

}  // namespace

void LogInfo(absl::string_view message, const LogFields& fields) {
  Log(spdlog::level::info, message, fields);
}

void LogError(absl::string_view message, const LogFields& fields) {
  Log(spdlog::level::err, message, fields);
}

void LogErrorsOnly() { Logger().set_level(spdlog::level::err); }

void LogAsJson() {
  log_as_json = true;
  Logger().set_pattern("%v");
}

std::string JsonLine(const LogFields& fields) {
  nlohmann::ordered_json object = {
      {"time", absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::Now(),
                                absl::UTCTimeZone())}};
  for (const auto& [name, value] : fields) {
    if (!value.empty()) object[name] = value;
  }
  return object.dump(-1, ' ', /*ensure_ascii=*/false,
                     nlohmann::ordered_json::error_handler_t::replace);
}

}  // namespace unmix::server
