#include "server/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <memory>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"

namespace unmix::server {
namespace {

spdlog::logger& Logger() {
  static auto* const kLogger = new spdlog::logger(
      "unmixd", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  return *kLogger;
}

void Log(spdlog::level::level_enum level, absl::string_view message) {
  std::string line;
  for (const char c : message)
    line += absl::ascii_iscntrl(c) ? absl::StrFormat("\\x%02x", c)
                                   : std::string(1, c);
  Logger().log(level, spdlog::string_view_t(line));
}

}  // namespace

void LogInfo(absl::string_view message) { Log(spdlog::level::info, message); }

void LogError(absl::string_view message) { Log(spdlog::level::err, message); }

void LogErrorsOnly() { Logger().set_level(spdlog::level::err); }

}  // namespace unmix::server
