#ifndef UNMIX_PROTO_ANALYSIS_FIELD_H_
#define UNMIX_PROTO_ANALYSIS_FIELD_H_

#include "google/protobuf/descriptor.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::wire {

// The field that holds the job's request, and is named after its analysis. Null
// if the job has none that this release knows.
inline const google::protobuf::FieldDescriptor* AnalysisFieldOf(
    const v1::Job& job) {
  return v1::Job::descriptor()->FindFieldByNumber(job.analysis_case());
}

}  // namespace unmix::wire

#endif  // UNMIX_PROTO_ANALYSIS_FIELD_H_
