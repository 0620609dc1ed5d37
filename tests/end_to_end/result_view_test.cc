#include "client/cli/result_view.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "client/cli/analyses.h"

namespace unmix::test {
namespace {

using ::testing::EndsWith;

TEST(ClosingOutput, SaysWhatWasLeftOutAndHowToKeepIt) {
  v1::Summary summary;
  v1::ResolveSummary& resolved = *summary.mutable_resolve();
  resolved.mutable_options()->set_min_quality(0.5);
  const cli::ResultView view;
  // As in a stored result of an earlier release.
  EXPECT_EQ(view.OfResolve(summary), "Found 0 compounds in 0 scans.\n");

  resolved.mutable_peaks()->set_doubtful_compounds(12);
  EXPECT_THAT(view.OfResolve(summary),
              EndsWith("\nLeft out 12 doubtful compounds, of quality under "
                       "0.5; --keep-doubtful keeps all.\n"));

  resolved.mutable_options()->set_keep_doubtful(true);
  EXPECT_THAT(
      view.OfResolve(summary),
      EndsWith("\nKept 12 doubtful compounds, of quality under 0.5.\n"));

  summary.mutable_identify()->mutable_peaks()->set_low_compounds(1);
  EXPECT_THAT(view.OfIdentify(summary),
              EndsWith("\nLeft out 1 low compound, under --min-height.\n"));
}

TEST(Commands, ThereIsOneForEachAnalysisOfTheApi) {
  const auto& analyses = *v1::Job::descriptor()->FindOneofByName("analysis");
  ASSERT_EQ(cli::AnalysisCommands().size(), analyses.field_count());
  for (int i = 0; i < analyses.field_count(); ++i) {
    v1::Job job;
    v1::Job::GetReflection()->MutableMessage(&job, analyses.field(i));
    ASSERT_NE(cli::CommandOf(job), nullptr) << analyses.field(i)->name();
    EXPECT_EQ(cli::CommandOf(job)->name, analyses.field(i)->name());
  }
  EXPECT_EQ(cli::CommandOf(v1::Job()), nullptr);
}

}  // namespace
}  // namespace unmix::test
