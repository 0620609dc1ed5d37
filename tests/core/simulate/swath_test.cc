#include "core/simulate/swath.h"

#include <cstddef>

#include "tests/core/support.h"

namespace unmix::test {
namespace {

TEST(Simulate, LabelsEveryCompoundAndIsTheSameOnAnyThreads) {
  const SwathOptions options = {
      .compounds = 40, .run_seconds = 60, .seed = 5, .instrument = {}};
  Context context;
  const SwathSimulation plain = Value(SimulateSwath(options, context));
  for (const LibraryRecord& record : plain.library)
    EXPECT_THAT(record.name, ::testing::StartsWith("Simulated "));
  TwoThreads threads;
  const SwathSimulation threaded = Value(SimulateSwath(options, threads));
  ASSERT_EQ(threaded.run.size(), plain.run.size());
  for (size_t i = 0; i < plain.run.size(); ++i)
    ASSERT_EQ(threaded.run[i].peaks, plain.run[i].peaks);
}

}  // namespace
}  // namespace unmix::test
