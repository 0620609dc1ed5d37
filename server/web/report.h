// server/web: a result's summary, events and pictures come in, and report.html
// goes out. compound_data.h, comparison_data.h and factor_data.h choose what is
// shown, as the messages of proto/report.proto. pages.h packs them into a page
// with the viewer, and also holds the console.

#ifndef UNMIX_SERVER_WEB_REPORT_H_
#define UNMIX_SERVER_WEB_REPORT_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "server/web/pages.h"
#include "server/web/pictures.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// The data of report.html, as proto/report.proto describes them. The
// same result gives the same bytes. Fails only if cancelled.
absl::StatusOr<std::vector<ReportPart>> MakeReportParts(
    const v1::Job& job, const v1::Summary& summary,
    const std::vector<v1::JobEvent>& events, const Pictures& pictures,
    Context& context);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_WEB_REPORT_H_
