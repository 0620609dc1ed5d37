// The two pages that client/web is built into. Each is one file, whose content
// security policy admits its own script and style and nothing else.

#ifndef UNMIX_SERVER_WEB_PAGES_H_
#define UNMIX_SERVER_WEB_PAGES_H_

#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace unmix::server {

// JSON for the viewer, deflated and in base64. So no text of a user's reaches
// the page's markup.
struct ReportPart {
  ReportPart() = default;
  ReportPart(std::string part_name, const std::string& json);

  // The part that a line of a report's page holds, if it holds one.
  static std::optional<ReportPart> InLine(absl::string_view line);

  // Empty if it is damaged.
  std::string Unpacked() const;

  std::string name;
  std::string packed;
};

void WriteReportPage(const std::vector<ReportPart>& parts, std::ostream& out);

struct ConsolePage {
  static const ConsolePage& Get();

  std::string html;
  std::string content_security_policy;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_WEB_PAGES_H_
