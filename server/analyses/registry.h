// The one place where the server lists its analyses. Each adapter is defined in
// the file of its name.

#ifndef UNMIX_SERVER_ANALYSES_REGISTRY_H_
#define UNMIX_SERVER_ANALYSES_REGISTRY_H_

#include "server/analyses/adapter.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

extern const Adapter kAnnotateAdapter;
extern const Adapter kBiclusterAdapter;
extern const Adapter kClassifyAdapter;
extern const Adapter kCompareAdapter;
extern const Adapter kFactorizeAdapter;
extern const Adapter kIdentifyAdapter;
extern const Adapter kResolveAdapter;
extern const Adapter kSimulateAdapter;

// Null if the job has no analysis. The compiler refuses this switch if the API
// has one that it lacks.
inline const Adapter* AdapterOf(const v1::Job& job) {
  switch (job.analysis_case()) {
    case v1::Job::kAnnotate:
      return &kAnnotateAdapter;
    case v1::Job::kBicluster:
      return &kBiclusterAdapter;
    case v1::Job::kClassify:
      return &kClassifyAdapter;
    case v1::Job::kCompare:
      return &kCompareAdapter;
    case v1::Job::kFactorize:
      return &kFactorizeAdapter;
    case v1::Job::kIdentify:
      return &kIdentifyAdapter;
    case v1::Job::kResolve:
      return &kResolveAdapter;
    case v1::Job::kSimulate:
      return &kSimulateAdapter;
    case v1::Job::ANALYSIS_NOT_SET:
      break;
  }
  return nullptr;
}

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_REGISTRY_H_
