#include "server/web/report.h"

#include "core/base/status_macros.h"
#include "server/web/comparison_data.h"
#include "server/web/compound_data.h"
#include "server/web/factor_data.h"
#include "server/web/report_json.h"

namespace unmix::server {

absl::StatusOr<std::vector<ReportPart>> MakeReportParts(
    const v1::Job& job, const v1::Summary& summary,
    const std::vector<v1::JobEvent>& events, const Pictures& pictures,
    Context& context) {
  report::Result result;
  *result.mutable_summary() = summary;
  *result.mutable_labels() = job.labels();
  std::vector<ReportPart> parts(1);
  if (pictures.chromatograms.empty()) {
    AddFactorData(events, pictures, result);
  } else {
    UNMIX_RETURN_IF_ERROR(
        AddCompoundData(events, pictures, context, result, parts));
  }
  if (pictures.comparison)
    UNMIX_RETURN_IF_ERROR(AddComparisonData(
        *pictures.comparison, context, *result.mutable_comparison(), parts));
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  parts.front() = {"result", ReportJson(result)};
  return parts;
}

}  // namespace unmix::server
