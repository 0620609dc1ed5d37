#include "core/io/limits.h"

#include <gtest/gtest.h>

namespace unmix::test {
namespace {

TEST(Limits, AnInputThatIsHeadingFarBeyondOneIsRefusedEarly) {
  EXPECT_FALSE(IsBeyond(1000, 1000, 1));
  EXPECT_TRUE(IsBeyond(1000, 1001, 1));
  EXPECT_FALSE(IsBeyond(1000, 10, 0.008));
  EXPECT_TRUE(IsBeyond(1000, 10, 0.004));
}

}  // namespace
}  // namespace unmix::test
