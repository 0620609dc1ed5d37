// The one place where the server lists its analyses. Each adapter is defined in
// the file of its name.

#include "server/analyses/adapter.h"

namespace unmix::server {

extern const Adapter kBiclusterAdapter;
extern const Adapter kClassifyAdapter;
extern const Adapter kFactorizeAdapter;
extern const Adapter kIdentifyAdapter;
extern const Adapter kResolveAdapter;
extern const Adapter kSimulateAdapter;

// The compiler refuses this switch if the API has an analysis that it lacks.
const Adapter* AdapterOf(const v1::Job& job) {
  switch (job.analysis_case()) {
    case v1::Job::kBicluster:
      return &kBiclusterAdapter;
    case v1::Job::kClassify:
      return &kClassifyAdapter;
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
