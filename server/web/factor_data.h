#ifndef UNMIX_SERVER_WEB_FACTOR_DATA_H_
#define UNMIX_SERVER_WEB_FACTOR_DATA_H_

#include <vector>

#include "report.pb.h"
#include "server/web/pictures.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// Adds the factors to `result`, with whatever else there is of a matrix:
// clusters, convergence, residuals and the heat map. Does nothing without
// factors.
void AddFactorData(const std::vector<v1::JobEvent>& events,
                   const Pictures& pictures, report::Result& result);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_WEB_FACTOR_DATA_H_
