// The members of the biclusters, as a list and as files.

#ifndef UNMIX_CORE_ANALYSIS_BICLUSTER_BICLUSTER_EXPORTS_H_
#define UNMIX_CORE_ANALYSIS_BICLUSTER_BICLUSTER_EXPORTS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/analysis/bicluster/bicluster.h"
#include "core/io/exports/export_sink.h"

namespace unmix {

// A sample or a feature of a bicluster. It points into the result.
struct ScoredMember {
  bool is_sample = false;
  const std::string* name = nullptr;
  double score = 0;
};

// Its samples and then its features, each with the highest score first.
std::vector<ScoredMember> MembersOf(const BiclusterResult& result,
                                    size_t bicluster);

// Exports the factors and biclusters.tsv.
absl::Status ExportBiclusters(const BiclusterResult& result, ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_BICLUSTER_BICLUSTER_EXPORTS_H_
