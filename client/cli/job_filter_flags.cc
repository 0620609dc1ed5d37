#include "client/cli/job_filter_flags.h"

#include <functional>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/time/time.h"
#include "client/cpp/text.h"

namespace unmix::cli {
namespace {

void AddTimeFlag(CLI::App& parser, const char* flag, const char* help,
                 const std::function<google::protobuf::Timestamp*()>& field) {
  const auto set = [flag, field](const std::string& text) {
    for (const char* format :
         {"%Y-%m-%d", "%Y-%m-%d %H:%M", absl::RFC3339_sec}) {
      absl::Time time;
      if (std::string error;
          absl::ParseTime(format, text, absl::LocalTimeZone(), &time, &error)) {
        field()->set_seconds(absl::ToUnixSeconds(time));
        return;
      }
    }
    throw CLI::ValidationError(
        flag, "write the time as 2026-05-01 or as \"2026-05-01 08:00\"");
  };
  parser.add_option_function<std::string>(flag, set, help)->type_name("TIME");
}

}  // namespace

void AddJobFilterFlags(CLI::App& parser, v1::ListJobsRequest& filters) {
  const auto add_labels = [&filters](const std::vector<std::string>& labels) {
    for (const std::string& label : labels)
      filters.add_label(client::Printable(label));
  };
  parser
      .add_option_function<std::vector<std::string>>(
          "--label", add_labels, "Only jobs with this label. May be repeated.")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  const auto set_state = [&filters](const std::string& text) {
    v1::Job::State state = {};
    if (!v1::Job::State_Parse(absl::AsciiStrToUpper(text), &state))
      throw CLI::ValidationError(
          "--state",
          "it must be queued, running, succeeded, failed or cancelled");
    filters.set_state(state);
  };
  parser
      .add_option_function<std::string>(
          "--state", set_state,
          "Only jobs that are queued, running, succeeded, failed or cancelled.")
      ->type_name("NAME");
  parser
      .add_option_function<std::string>(
          "--analysis",
          [&filters](const std::string& name) {
            filters.set_analysis(client::Printable(name));
          },
          "Only jobs of this analysis, such as identify.")
      ->type_name("NAME");
  AddTimeFlag(
      parser, "--since",
      "Only jobs created at this local time or later, as in 2026-05-01.",
      [&filters] { return filters.mutable_since(); });
  AddTimeFlag(parser, "--before", "Only jobs created before this time.",
              [&filters] { return filters.mutable_before(); });
}

}  // namespace unmix::cli
