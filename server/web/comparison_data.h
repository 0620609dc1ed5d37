#ifndef UNMIX_SERVER_WEB_COMPARISON_DATA_H_
#define UNMIX_SERVER_WEB_COMPARISON_DATA_H_

#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/comparison/comparison.h"
#include "report.pb.h"
#include "server/web/pages.h"

namespace unmix::server {

// The rows' areas go into `parts`, which the viewer unpacks when it needs them.
absl::Status AddComparisonData(const Comparison& comparison, Context& context,
                               report::Comparison& out,
                               std::vector<ReportPart>& parts);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_WEB_COMPARISON_DATA_H_
