#include "core/peaks/eics/eics.h"

#include "tests/core/signals.h"

namespace unmix::test {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Field;

TEST(Eics, FollowEachMassAndDropWhatDoesNotRecur) {
  EXPECT_THAT(RecordSignals({{200, 1e4}, {200.006, 1e4}}).eics,
              ElementsAre(Field(&Eic::mz, DoubleNear(200, 0.001)),
                          Field(&Eic::mz, DoubleNear(200.006, 0.001))));
}

}  // namespace
}  // namespace unmix::test
