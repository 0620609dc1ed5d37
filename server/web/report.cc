#include "server/web/report.h"

#include <nlohmann/json.hpp>
#include <utility>

#include "core/base/status_macros.h"
#include "proto/json.h"
#include "server/web/compound_data.h"
#include "server/web/factor_data.h"

namespace unmix::server {
namespace {

JsonText SummaryJson(const v1::Summary& summary) {
  auto json = nlohmann::ordered_json::parse(wire::ToJson(summary));
  json.erase("solve_seconds");
  // As text, since a browser's numbers have only 53 bits.
  json["seed"] = std::to_string(summary.seed());
  return JsonText::Verbatim(json.dump());
}

JsonText JobLabelsJson(const v1::Job& job) {
  nlohmann::json json = nlohmann::json::object();
  for (const auto& [key, value] : job.labels()) json[key] = value;
  return JsonText::Verbatim(json.dump());
}

}  // namespace

absl::StatusOr<std::vector<ReportPart>> MakeReportParts(
    const v1::Job& job, const v1::Summary& summary,
    const std::vector<v1::JobEvent>& events, const Pictures& pictures,
    Context& context) {
  JsonObject result = {{"summary", SummaryJson(summary)},
                       {"labels", JobLabelsJson(job)}};
  std::vector<ReportPart> parts(1);
  if (pictures.chromatograms.empty()) {
    AddFactorData(events, pictures, result);
  } else {
    UNMIX_RETURN_IF_ERROR(
        AddCompoundData(events, pictures, context, result, parts));
  }
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  parts.front() = {"result", std::move(result).Close().text};
  return parts;
}

}  // namespace unmix::server
