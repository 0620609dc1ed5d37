#ifndef UNMIX_SERVER_WEB_COMPOUND_DATA_H_
#define UNMIX_SERVER_WEB_COMPOUND_DATA_H_

#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "report.pb.h"
#include "server/web/pages.h"
#include "server/web/pictures.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// Adds the chromatograms and the table to `result`. What is shown of one chosen
// compound goes into `parts`, which the viewer unpacks when it needs them.
absl::Status AddCompoundData(const std::vector<v1::JobEvent>& events,
                             const Pictures& pictures, Context& context,
                             report::Result& result,
                             std::vector<ReportPart>& parts);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_WEB_COMPOUND_DATA_H_
