#include "server/web/report.h"

#include "core/base/status_macros.h"
#include "proto/json.h"
#include "server/web/compound_data.h"
#include "server/web/factor_data.h"

namespace unmix::server {

absl::StatusOr<std::vector<ReportPart>> MakeReportParts(
    const v1::Job& job, const v1::Summary& summary,
    const std::vector<v1::JobEvent>& events, const Pictures& pictures,
    Context& context) {
  ReportJson result = {{"summary", ReportJson::parse(wire::ToJson(summary))},
                       {"labels", ReportJson::object()}};
  result["summary"].erase("solve_seconds");
  // As text, since a browser's numbers have only 53 bits.
  result["summary"]["seed"] = std::to_string(summary.seed());
  for (const auto& [key, value] : job.labels()) result["labels"][key] = value;
  std::vector<ReportPart> parts(1);
  if (pictures.chromatograms.empty()) {
    AddFactorData(events, pictures, result);
  } else {
    UNMIX_RETURN_IF_ERROR(
        AddCompoundData(events, pictures, context, result, parts));
  }
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  parts.front() = {"result", Dump(result)};
  return parts;
}

}  // namespace unmix::server
