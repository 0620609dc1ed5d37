// What the commands print for people.

#ifndef UNMIX_CLIENT_CLI_VIEWS_H_
#define UNMIX_CLIENT_CLI_VIEWS_H_

#include <string>
#include <vector>

#include "unmix/v1/files.pb.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::cli {

// Keeps of a job's events what a short account of its result needs.
class ResultView {
 public:
  void Add(const v1::JobEvent& event);
  std::string Format(const v1::Summary& summary) const;

 private:
  struct Component {
    double top_intensity = 0;
    std::string top_channel;
  };

  void AddFactors(const v1::FactorBlock& block);
  std::string FormatCompounds(const v1::IdentifySummary& summary) const;
  std::string FormatFactors(const v1::FactorizeSummary& summary) const;

  // The surest first.
  std::vector<v1::Compound> best_named_;
  std::vector<Component> components_;
};

// One line, or "" for a kind of event that this release does not know.
std::string FormatEvent(const v1::JobEvent& event);

std::string FormatList(const std::vector<v1::Job>& jobs);
std::string FormatList(const std::vector<v1::File>& files);

std::string FormatFileSummary(const v1::FileSummary& summary);

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_VIEWS_H_
