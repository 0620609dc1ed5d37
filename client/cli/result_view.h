#ifndef UNMIX_CLIENT_CLI_RESULT_VIEW_H_
#define UNMIX_CLIENT_CLI_RESULT_VIEW_H_

#include <map>
#include <string>
#include <vector>

#include "unmix/v1/jobs.pb.h"

namespace unmix::cli {

// Keeps of a job's events what a short account of its result needs.
class ResultView {
 public:
  void Add(const v1::JobEvent& event);

  // The account of each analysis; see AnalysisCommand.
  std::string OfIdentify(const v1::Summary& whole) const;
  std::string OfResolve(const v1::Summary& whole) const;
  std::string OfFactorize(const v1::Summary& whole) const;
  std::string OfClassify(const v1::Summary& whole) const;
  std::string OfBicluster(const v1::Summary& whole) const;
  std::string OfAnnotate(const v1::Summary& whole) const;
  std::string OfCompare(const v1::Summary& whole) const;
  std::string OfSimulate(const v1::Summary& whole) const;

 private:
  // A cluster or a bicluster.
  struct Set {
    int samples = 0;
    double silhouette_sum = 0;
    std::vector<std::string> first_samples;
    std::vector<std::string> first_features;
  };

  void AddCompound(const v1::Compound& compound);
  std::string FormatCompounds(int64_t named) const;
  std::string Format(const v1::IdentifySummary& summary) const;
  std::string Format(const v1::ResolveSummary& summary) const;

  // The surest names first, and then the highest peaks.
  std::vector<v1::Compound> best_;
  // By number.
  std::map<int, Set> sets_;
};

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_RESULT_VIEW_H_
