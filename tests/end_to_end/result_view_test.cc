#include "client/cli/result_view.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace unmix::test {
namespace {

using ::testing::EndsWith;

TEST(ClosingOutput, SaysWhatWasLeftOutAndHowToKeepIt) {
  v1::Summary summary;
  v1::ResolveSummary& resolved = *summary.mutable_resolve();
  resolved.mutable_options()->set_min_quality(0.5);
  const cli::ResultView view;
  // As in a stored result of an earlier release.
  EXPECT_EQ(view.Format(summary), "Found 0 compounds in 0 scans.\n");

  resolved.mutable_peaks()->set_doubtful_compounds(12);
  EXPECT_THAT(view.Format(summary),
              EndsWith("\nLeft out 12 doubtful compounds, of quality under "
                       "0.5; --keep-doubtful keeps all.\n"));

  resolved.mutable_options()->set_keep_doubtful(true);
  EXPECT_THAT(
      view.Format(summary),
      EndsWith("\nKept 12 doubtful compounds, of quality under 0.5.\n"));

  summary.mutable_identify()->mutable_peaks()->set_low_compounds(1);
  EXPECT_THAT(view.Format(summary),
              EndsWith("\nLeft out 1 low compound, under --min-height.\n"));
}

}  // namespace
}  // namespace unmix::test
