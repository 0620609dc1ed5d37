#include "server/store/job_filter.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/errors.h"
#include "proto/analysis_field.h"
#include "server/base/errors.h"

namespace unmix::server {

absl::Status CheckFilters(const v1::ListJobsRequest& request) {
  for (const std::string& label : request.label()) {
    if (!absl::StrContains(label, '='))
      return ApiError(
          v1::INVALID_REQUEST,
          absl::StrCat("label is ", Quoted(label), " but must be KEY=VALUE."));
  }
  const auto& choice = *v1::Job::descriptor()->FindOneofByName("analysis");
  std::vector<std::string> analyses;
  analyses.reserve(choice.field_count());
  for (int i = 0; i < choice.field_count(); ++i)
    analyses.push_back(choice.field(i)->name());
  if (request.analysis().empty() ||
      std::ranges::count(analyses, request.analysis()) > 0)
    return absl::OkStatus();
  return ApiError(
      v1::INVALID_REQUEST,
      absl::StrCat("analysis is ", Quoted(request.analysis()),
                   " but must be one of ", absl::StrJoin(analyses, ", "), "."));
}

bool PassesFilters(const v1::Job& job, const v1::ListJobsRequest& request) {
  const auto created_before = [&](const google::protobuf::Timestamp& time) {
    return std::pair(job.create_time().seconds(), job.create_time().nanos()) <
           std::pair(time.seconds(), time.nanos());
  };
  const auto has = [&](const std::string& wanted) {
    return std::any_of(
        job.labels().begin(), job.labels().end(), [&](const auto& label) {
          return absl::StrCat(label.first, "=", label.second) == wanted;
        });
  };
  const auto* analysis = wire::AnalysisFieldOf(job);
  return std::ranges::all_of(request.label(), has) &&
         (request.state() == v1::Job::STATE_UNSPECIFIED ||
          request.state() == job.state()) &&
         (request.analysis().empty() ||
          (analysis != nullptr && analysis->name() == request.analysis())) &&
         !(request.has_since() && created_before(request.since())) &&
         (!request.has_before() || created_before(request.before()));
}

}  // namespace unmix::server
