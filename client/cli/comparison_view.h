#ifndef UNMIX_CLIENT_CLI_COMPARISON_VIEW_H_
#define UNMIX_CLIENT_CLI_COMPARISON_VIEW_H_

#include <string>

#include "unmix/v1/jobs.pb.h"

namespace unmix::cli {

// What correction, filters and tests came to. Empty if the result has none.
std::string FormatComparison(const v1::Summary& whole);

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_COMPARISON_VIEW_H_
