// Factors as events.

#ifndef UNMIX_SERVER_ANALYSES_FACTOR_RESULTS_H_
#define UNMIX_SERVER_ANALYSES_FACTOR_RESULTS_H_

#include <vector>

#include "core/analysis/factorize/factorize.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

void AddFactorEvents(const FactorTables& tables, Workspace& workspace);

// With the mean and standard deviation, if there were restarts, and the
// pictures of the fit.
void AddFactorEvents(const FactorizeResult& result, Workspace& workspace);

void ConvertComponents(
    const FactorizeResult& result,
    google::protobuf::RepeatedPtrField<v1::FactorizeSummary::Component>& out);

void ConvertRankCurve(
    const std::vector<RankChoice::Point>& curve,
    google::protobuf::RepeatedPtrField<v1::FactorizeSummary::RankPoint>& out);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_FACTOR_RESULTS_H_
