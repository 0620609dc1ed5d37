#include "core/analysis/bicluster/bicluster_exports.h"

#include <ostream>

#include "absl/strings/str_cat.h"
#include "core/analysis/factorize/factor_exports.h"
#include "core/base/status_macros.h"
#include "core/io/tables/csv_writer.h"

namespace unmix {

std::vector<ScoredMember> MembersOf(const BiclusterResult& result,
                                    size_t bicluster) {
  const auto& [amounts, spectra] = result.factors;
  std::vector<ScoredMember> members;
  for (const size_t row : result.biclusters[bicluster].samples.members)
    members.push_back(
        {true, &amounts.row_names[row], amounts.at(row, bicluster)});
  for (const size_t column : result.biclusters[bicluster].features.members)
    members.push_back(
        {false, &spectra.column_names[column], spectra.at(bicluster, column)});
  return members;
}

absl::Status ExportBiclusters(const BiclusterResult& result, ExportSink& sink) {
  UNMIX_RETURN_IF_ERROR(ExportFactors(result.factors, sink));
  return sink.AddExport("biclusters.tsv", [&](std::ostream& out) {
    WriteRow({"bicluster", "kind", "name", "score"}, '\t', out);
    for (size_t k = 0; k < result.biclusters.size(); ++k) {
      for (const ScoredMember& member : MembersOf(result, k))
        WriteRow({absl::StrCat(k + 1), member.is_sample ? "sample" : "feature",
                  *member.name, absl::StrCat(member.score)},
                 '\t', out);
    }
  });
}

}  // namespace unmix
